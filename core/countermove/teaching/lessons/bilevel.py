"""The follower's freedom costs the leader."""

from dataclasses import replace

from countermove.figures.bilevel.plane import plane_picture
from countermove.figures.bilevel.sides import sides
from countermove.figures.moves import Amount, Amounts
from countermove.network import Network
from countermove.problems.bilevel import PROBLEM, Settings, program_of
from countermove.problems.bilevel.gallery import example_text
from countermove.problems.bilevel.what_if import best_reply
from countermove.solving import Solved
from countermove.teaching.lessons.parts import Lesson, Note, Topic, proved
from countermove.text import number

SETTINGS = Settings(text=example_text("city-and-developer"))


def prepare(**_signals: object) -> Lesson:
    program = program_of(SETTINGS.text)
    plan, benefit, result = proved(PROBLEM, Network(), SETTINGS)
    wish = plan.centralised
    assert wish is not None
    naive = best_reply(SETTINGS, wish.x)
    assert naive.decision is not None and naive.value is not None
    offices, homes, weight = number(wish.x[0]), number(wish.y[0]), number(program.gains[1])
    solved = Solved(Network(), SETTINGS, result)
    rule = Amounts((Amount(program.names[0], 1.0, 4.0, 0.5),), tuple(half / 2 for half in range(2, 9)))
    side = replace(sides(solved)[0], prompt="Choose how many office blocks to license.", rule=rule)

    def worked_out(point: tuple[float, ...]) -> str:
        worth = program.leader.objective.at(point)
        return f"{weight} × {number(point[1])} − {number(point[0])} = {number(worth)}"

    return Lesson(
        solved,
        side,
        setting=(
            f"{program.story} Its benefit is {weight} for each block of homes, less 1 for each of offices. "
            f"If the city could decide both, it would have {offices} blocks of offices and {homes} of homes, "
            f"for {worked_out(wish.x + wish.y)}."
        ),
        board=side.board(solved),
        question="What is the most that the city can get, when the developer decides the homes?",
        guesses=(
            f"Still {number(wish.value)}, by licensing {offices} office blocks",
            "Less, whatever it licenses",
        ),
        right_guess=int(benefit < wish.value),
        moral="The follower's freedom costs the leader",
        why=(
            f"Given {offices} office blocks, the developer builds {number(naive.decision.y[0])} of homes, "
            f"not {homes}, and the benefit is {worked_out(naive.decision.point)}. The city can only choose "
            f"among the developer's replies. The best of them comes from {number(plan.x[0])} office blocks "
            f"and gives {worked_out(plan.point)}, which is {number(wish.value - benefit)} short of what "
            "command would give."
        ),
        exhibits=(("The city's wish is not among the developer's replies", plane_picture(program, result)),),
    )


NOTE = Note(
    "A leader chooses among the follower's best replies, not among all the points that the rules allow.",
    "Taking the best corner of the polygon, as in a linear program, and expecting the developer to go there.",
    (
        "Which one rule would you change to bring the developer's reply closer to the city's wish?",
        "How much should the city be willing to pay the developer to build what it wants?",
    ),
)
TOPIC = Topic("Leading, not commanding", "bilevel", None, prepare, NOTE)
