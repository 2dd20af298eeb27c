"""The follower's freedom costs the leader."""

from dataclasses import replace

import plotly.graph_objects as go

from core.bilevel import PROBLEM, Plan, Settings, program_of
from core.bilevel.gallery import example_text
from core.bilevel.what_if import best_reply
from core.network import Network
from core.solving import Solved
from core.text import number
from figures.bilevel.plane import board, plane_of, plane_picture
from figures.bilevel.sides import sides
from figures.moves import Amount, Amounts
from figures.style import RIVAL
from lessons.parts import Lesson, Topic, proved

SETTINGS = Settings(text=example_text("city-and-developer"))


def _board(plan: Plan) -> go.Figure:
    return board(plane_of(program_of(SETTINGS.text), plan))


def prepare(**_signals: object) -> Lesson:
    program = program_of(SETTINGS.text)
    plan, benefit, result = proved(PROBLEM, Network(), SETTINGS)
    wish = plan.centralised
    assert wish is not None
    naive = best_reply(SETTINGS, wish.x)
    assert naive.decision is not None and naive.value is not None
    offices, homes = number(wish.x[0]), number(wish.y[0])
    solved, rule = Solved(Network(), SETTINGS, result), Amounts((Amount(program.names[0], 1.0, 4.0, 0.5),))
    return Lesson(
        solved,
        replace(sides(solved)[0], prompt="Choose how many office blocks to license.", rule=rule),
        setting=(
            f"{program.story} If the city could decide both, it would have {offices} blocks of offices and "
            f"{homes} of homes, for a benefit of {number(wish.value)}."
        ),
        # The replies would give the answer away.
        board=_board(plan).update_traces(visible=False, selector={"line_color": RIVAL}),
        question="What is the most that the city can get, when the developer decides the homes?",
        guesses=(
            f"Still {number(wish.value)}, by licensing {offices} office blocks",
            "Less, whatever it licenses",
        ),
        right_guess=int(benefit < wish.value),
        moral="The follower's freedom costs the leader",
        why=(
            f"Given {offices} office blocks, the developer builds {number(naive.decision.y[0])} of homes, "
            f"not {homes}, and the benefit is {number(naive.value)}. The city can only choose among the "
            f"developer's replies. The best of them comes from {number(plan.x[0])} office blocks and gives "
            f"{number(benefit)}, which is {number(wish.value - benefit)} short of what command would give."
        ),
        exhibits=(("The city's wish is not among the developer's replies", plane_picture(program, result)),),
    )


TOPIC = Topic("Leading, not commanding", "bilevel", None, prepare)
