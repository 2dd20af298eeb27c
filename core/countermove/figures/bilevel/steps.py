"""A method's steps: the branch that it was considering, and why a bound moved."""

from collections.abc import Callable, Sequence

from countermove.figures.bilevel.decisions import Columns
from countermove.figures.bilevel.geometry import Plane
from countermove.figures.bilevel.items import ItemBars
from countermove.figures.bilevel.plane import board, replies, step_marks
from countermove.figures.bilevel.words import blocking_in_words, values_in_words
from countermove.figures.replay import Frame, Plot, Replay, Trace
from countermove.problems.bilevel import Plan, Program, Settings, program_of
from countermove.problems.bilevel.formats.printer import row_text
from countermove.problems.bilevel.interdiction import Interdiction, interdiction_of
from countermove.problems.bilevel.program import Row
from countermove.problems.bilevel.steps import StepData, moment_of
from countermove.solving import Solved, Step
from countermove.text import count, listing, precise, shorten

_CAPTIONS = {
    "relaxation": "Even if it chose the reply too, the leader could not beat {ceiling}.",
    "open": "If it chose the reply too, the leader could gain without end, so there is no bound yet.",
    "prices": "{where} the leader could get {bound}, but the follower would not reply so: {parts} left, "
    "with one more of its limits held tight.",
    "fraction": "{where} the leader could get {bound}, but only with a fraction: {parts} left beside it.",
    "closed": "{where} nothing beats the best plan, so that branch is closed.",
    "empty": "{where} no point is a reply that the leader's rows allow, so that branch is closed.",
    "found": "{where} the follower's best reply gives {value}, the best so far.",
    "reply": "{where} the leader could get {bound} with {move}, but the follower answers {answer}: "
    "{parts} left.",
    "cut": "Against the replies met so far, {move} looks good. The follower answers {answer}, for {tried}.",
    "item": "With {blocked} blocked and {undecided} undecided, the leader cannot beat {bound}.",
    "leaf": "Against {move}, the follower's best is {answer}, for {tried}.",
    "vertex": "The walk moves to a vertex of the follower's replies that gives {tried}{record}.",
    "generation": "This generation's best decision gives {tried}{record}.",
    "barren": "No decision in this generation is allowed.",
    "proved": "No branch is left that could beat {value}.",
}
# The kinds whose own words say why a bound is what it is.
_SELF_EXPLAINING = ("relaxation", "vertex", "generation", "proved")


def retrace(solved: Solved[Settings, Plan]) -> Replay:
    program, steps = program_of(solved.settings.text), solved.result.steps
    moments = [moment_of(program, step) for step in steps]
    game = interdiction_of(program)
    ground, marks = _painter(program, game, moments)
    frames = [
        Frame(marks(moment), _caption(program, game, moment, step, before))
        for moment, step, before in zip(moments, steps, (Step(""), *steps), strict=False)
    ]
    return Replay(ground, frames)


def _painter(
    program: Program, game: Interdiction | None, moments: Sequence[StepData]
) -> tuple[Plot | None, Callable[[StepData], list[Trace]]]:
    points = [point for moment in moments for point in (moment.point, moment.best) if point]
    if game is not None:
        bars = ItemBars(game, points)
        return bars.ground(), bars.step_marks
    if program.is_planar:
        plane = Plane(program, points)
        return board(plane, replies(plane)).ground, lambda moment: step_marks(plane, moment)
    columns = Columns(program, points)
    return columns.ground(), columns.step_marks


def _caption(program: Program, game: Interdiction | None, moment: StepData, step: Step, before: Step) -> str:
    side = "upper_bound" if program.leader.objective.sense == "max" else "lower_bound"
    ceiling, value, improved = getattr(step.at, side), step.at.value, step.at.value != before.at.value
    kind = _kind(moment, ceiling, improved)
    move, answer = _play_in_words(program, game, moment)
    decided = {(row.terms[0][0], row.rhs) for row in moment.region}
    blocked = [item.name for item in game.items if (item.block, item.blocked_at) in decided] if game else []
    caption = _CAPTIONS[kind].format(
        where=_where(program, moment.region),
        bound="as much as it likes" if moment.bound is None else precise(moment.bound),
        parts=f"{count(moment.parts, 'branch is', 'branches are')}" if moment.parts else "no branch is",
        move=move,
        answer=answer,
        blocked=listing(blocked, 4, empty="nothing"),
        undecided=count(program.split - len(moment.region), "item"),
        ceiling=precise(ceiling),
        value=precise(value),
        tried=precise(step.tried),
        record=", the best so far" if improved else "",
    )
    if moment.kind in _SELF_EXPLAINING:
        return caption
    if improved and kind != "found":
        caption += f" The best plan so far gives {precise(value)}."
    if ceiling != getattr(before.at, side):
        caption += f" No {'move' if kind == 'cut' else 'open branch'} can now beat {precise(ceiling)}."
    return caption


def _kind(moment: StepData, ceiling: float | None, improved: bool) -> str:
    if moment.kind == "closed":
        return "found" if moment.improved and improved else "closed" if moment.best else "empty"
    if moment.kind == "item" and moment.reply:
        return "leaf"
    if moment.kind == "generation" and not moment.point:
        return "barren"
    return "open" if moment.kind == "relaxation" and ceiling is None else moment.kind


def _play_in_words(program: Program, game: Interdiction | None, moment: StepData) -> tuple[str, str]:
    if not moment.reply:
        return "", ""
    x = moment.point[: program.split]
    if game is None:
        move = values_in_words(program.leader.variables, x)
        return move, values_in_words(program.follower.variables, moment.reply)
    blocked, taken = blocking_in_words(game, x + moment.reply)
    return f"blocking {blocked}", taken


def _where(program: Program, region: Sequence[Row]) -> str:
    if not region:
        return "Over all points"
    limits = [_limit_in_words(program, row) for row in region]
    if len(limits) > 4 or max(map(len, limits)) > 40:
        return f"In a branch with {count(len(limits), 'extra limit')}"
    return f"Where {listing(limits)},"


def _limit_in_words(program: Program, row: Row) -> str:
    if row.name:
        return f"{shorten(row.name, 20)} is tight"
    aim, relation = program.follower.objective, row.relation.replace("<=", "≤").replace(">=", "≥")
    if len(row.terms) > 1 and row.terms == aim.terms:
        name = shorten(aim.name, 12) or "objective"
        return f"the follower's {name} {relation} {precise(row.rhs + aim.constant)}"
    return row_text(row, program.names).replace(f" {row.relation} ", f" {relation} ")
