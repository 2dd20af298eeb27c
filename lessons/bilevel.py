"""The follower's freedom costs the leader."""

import plotly.graph_objects as go

from core.bilevel import PROBLEM, Plan, Settings, program_of
from core.bilevel.gallery import example_text
from core.bilevel.what_if import best_reply
from core.network import Network
from core.text import number
from figures.bilevel.plane import board, mark, plane_of, plane_picture
from figures.style import RIVAL, YOURS
from lessons.parts import Amount, Lesson, Reply, Topic, proved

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
    return Lesson(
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
        move=Amount("Office blocks to license", 1.0, 4.0, 0.5),
        moral="The follower's freedom costs the leader",
        why=(
            f"Given {offices} office blocks, the developer builds {number(naive.decision.y[0])} of homes, "
            f"not {homes}, and the benefit is {number(naive.value)}. The city can only choose among the "
            f"developer's replies. The best of them comes from {number(plan.x[0])} office blocks and gives "
            f"{number(benefit)}, which is {number(wish.value - benefit)} short of what command would give."
        ),
        exhibits=(("The city's wish is not among the developer's replies", plane_picture(program, result)),),
    )


def play(move: float, **_signals: object) -> Reply:
    plan, benefit, _ = proved(PROBLEM, Network(), SETTINGS)
    reply, picture = best_reply(SETTINGS, (move,)), _board(plan)
    assert reply.decision is not None and reply.value is not None
    homes = number(reply.decision.y[0])
    text = f"You license {number(move)} blocks of offices. The developer builds {homes} of homes."
    picture.add_trace(mark(program_of(SETTINGS.text), reply.decision.point, "Your move", YOURS, "star", 20))
    return Reply(text, picture, "Benefit", reply.value, benefit, higher_wins=True)


TOPIC = Topic("Leading, not commanding", "bilevel", prepare, play)
