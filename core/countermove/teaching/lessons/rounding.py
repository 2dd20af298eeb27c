"""Rounding the relaxed answer fails, because whole numbers change what the follower can do."""

from dataclasses import replace

from countermove.figures.bilevel.geometry import Plane
from countermove.figures.bilevel.plane import board, mark, open_board, relaxed_mark, replies
from countermove.figures.bilevel.sides import sides
from countermove.figures.moves import Amount, Amounts
from countermove.figures.style import OURS
from countermove.network import Network
from countermove.problems.bilevel import PROBLEM, Settings, program_of
from countermove.problems.bilevel.gallery import example_text
from countermove.solving import Solved
from countermove.teaching.lessons.parts import Lesson, Note, Topic, proved
from countermove.text import number

SETTINGS = Settings(text=example_text("moore-bard"))


def prepare(**_signals: object) -> Lesson:
    program = program_of(SETTINGS.text)
    plan, best, result = proved(PROBLEM, Network(), SETTINGS)
    whole, fractional, aim = Plane(program), Plane(program.relaxed()), program.leader.objective
    relaxed, slipped = whole.relaxed_optimum(), fractional.reply(plan.x[0]).y
    assert relaxed is not None and slipped is not None
    moves = tuple(x for x in whole.stops() if not whole.reply(x).fault)
    rounded = round(relaxed[0]), round(relaxed[1])
    promised, (x, y) = number(aim.at(rounded)), map(number, plan.point)
    solved = Solved(Network(), SETTINGS, result)
    rule = Amounts((Amount("x", moves[0], moves[-1], whole=True, start=rounded[0]),), moves)

    def worked_out(point: tuple[float, ...]) -> str:
        return (
            f"{number(point[0])} + {number(program.gains[1])} × {number(point[1])} = {number(aim.at(point))}"
        )

    return Lesson(
        solved,
        replace(sides(solved)[0], prompt="Choose x, now that both x and y must be whole.", rule=rule),
        setting=(
            f"You choose x, and want x + {number(program.gains[1])} y as high as can be. The follower then "
            f"chooses the lowest y in the polygon. With fractions allowed, your best move is "
            f"x = {rounded[0]}. The follower answers y = {rounded[1]}, and you get {worked_out(rounded)}."
        ),
        board=open_board(whole, [relaxed_mark(program, relaxed)]),
        question="Now both must choose whole numbers: only the dots. What is the most that you can get?",
        guesses=(
            f"Still {promised}: that answer is whole already",
            f"Less than {promised}",
            f"More than {promised}",
        ),
        right_guess=0 if best == aim.at(rounded) else 1 + (best > aim.at(rounded)),
        moral="Rounding the relaxed answer fails",
        why=(
            f"Whole numbers bind the follower too. At x = {x} it could slip down to y = {number(slipped)}, "
            f"which left you {worked_out((plan.x[0], slipped))}. Now it must stop at y = {y}, and you get "
            f"{worked_out(plan.point)}. So the relaxed value is no bound, and the best whole move is "
            f"{number(abs(plan.x[0] - rounded[0]))} steps from the relaxed one, where no rounding would look."
        ),
        exhibits=(
            (
                "With fractions, the follower keeps to the floor",
                board(fractional, [*replies(fractional), relaxed_mark(program, relaxed)]),
            ),
            (
                "With whole numbers, it must stop at the lowest dot",
                board(whole, [*replies(whole), mark(program, plan.point, "Optimum", OURS, "star", 20)]),
            ),
        ),
    )


NOTE = Note(
    "Fractions free the follower as well as the leader, so they give neither an answer nor a bound.",
    "Carrying over the rule from integer programming: if the relaxed answer is whole, it is optimal.",
    (
        "Which relaxation does give a bound? The Proof view starts from it.",
        "Can you change the leader's objective so that whole numbers leave it worse off than fractions do?",
    ),
)
TOPIC = Topic("Why rounding fails", "bilevel", None, prepare, NOTE)
