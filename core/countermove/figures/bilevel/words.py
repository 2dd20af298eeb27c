"""The answer as a sentence, key figures and tables."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

from countermove.figures.bilevel.geometry import Plane
from countermove.figures.story import KeyFigure, Story
from countermove.problems.bilevel import Plan, Program, Settings, program_of
from countermove.problems.bilevel.evaluation import standing_of
from countermove.problems.bilevel.formats.printer import row_text
from countermove.problems.bilevel.interdiction import Interdiction, interdiction_of
from countermove.problems.bilevel.program import Variable
from countermove.solving import Solved
from countermove.solving.plans import is_given
from countermove.tables import Cell, Table
from countermove.text import (
    Names,
    count,
    counted,
    headline,
    listing,
    names_all,
    percent,
    precise,
    shorten,
)
from countermove.tolerance import same

_MOST_SPELLED_OUT, _MOST_ITEMS_NAMED = 3, 4
_LONGEST_AIM = 24
_NO_OPTIMUM = {
    "infeasible": "The leader has no allowed decision: the model is infeasible.",
    "unbounded": "Even after the follower's reply, the leader can gain without end: the model is unbounded.",
}


def aim_name(program: Program, player: Literal["leader", "follower"]) -> str:
    return f"{player.capitalize()}'s {shorten(getattr(program, player).objective.name, 24) or 'objective'}"


def row_label(program: Program, position: int) -> str:
    leading = len(program.leader.rows)
    unnamed = f"leader {position + 1}" if position < leading else f"follower {position - leading + 1}"
    return program.rows[position].name or unnamed


def _values(variables: Sequence[Variable], values: Sequence[float], unnamed: str = "") -> Names:
    """Of more than a few, only those that are not zero."""
    pairs = list(zip(variables, values, strict=True))
    if len(pairs) > 1 and all(each.is_binary for each in variables):
        chosen = [each.name for each, value in pairs if value]
        return Names(chosen, unnamed if chosen else "no to all", "yes to ")
    if len(pairs) > _MOST_SPELLED_OUT:
        pairs = [pair for pair in pairs if pair[1]]
    parts = [f"{each.name} = {precise(value)}" for each, value in pairs]
    return Names(parts, unnamed if parts else "everything at 0")


def values_in_words(variables: Sequence[Variable], values: Sequence[float]) -> str:
    """The first few that are not zero."""
    found = _values(variables, values)
    size = len(found.labels)
    return found.said(size if size <= _MOST_SPELLED_OUT else _MOST_SPELLED_OUT - 1)


def _leaders_aim(program: Program) -> str:
    name = program.leader.objective.name
    return f"the leader's {name if 0 < len(name) <= _LONGEST_AIM else 'objective'}"


def is_spelled_out(solved: Solved[Settings, Plan], plan: Plan) -> bool:
    """Whether the headline has all of the move and the reply that is not zero."""
    program = program_of(solved.settings.text)
    if game := interdiction_of(program):
        names = [item.name for item in (*game.blocked(plan.point), *game.taken(plan.point))]
    else:
        sides = ((program.leader.variables, plan.x), (program.follower.variables, plan.y))
        names = [name for side in sides for name in _values(*side).labels]
    return names_all(story(solved).sentence, names)


def independence_cost(program: Program, plan: Plan) -> float:
    """What the leader would gain by controlling the follower, which may be infinite."""
    aim = program.leader.objective
    if plan.centralised is None:
        return math.inf
    ideal, value = plan.centralised.value, aim.at(plan.point)
    scale = float(abs(program.gains) @ [abs(each) for each in plan.point])
    return 0.0 if same(ideal, value, 1e-9, scale=scale) else aim.sign * (ideal - value)


def story(solved: Solved[Settings, Plan]) -> Story:
    program, result, plan = program_of(solved.settings.text), solved.result, solved.result.decision
    question = "What should the leader do, if the follower then optimises for itself?"
    question = f"{program.title}: {question[0].lower()}{question[1:]}" if program.title else question
    if plan is None:
        return Story(question, _NO_OPTIMUM[result.status], assumptions=_assumptions(program))
    proved, game = result.status == "optimal", interdiction_of(program)
    called = "chosen move" if is_given(result) else "best move" if proved else "best move found"
    senses = {"max": "higher", "min": "lower"}
    own = KeyFigure(
        aim_name(program, "leader"),
        precise(result.value),
        f"After the reply. The leader wants it {senses[program.leader.objective.sense]}.",
    )
    if game is not None:
        sentence, figures = _blocking_sentence(program, game, plan, called), _blocking_figures(game, plan)
        return Story(question, sentence, (own, *figures), _assumptions(program))
    cost, ideal = independence_cost(program, plan), plan.centralised
    share = f" ({percent(cost / abs(ideal.value))})" if ideal and ideal.value and cost else ""
    caveat = ", at most" if not proved else ", at least" if ideal and not ideal.proved else ""
    figures = (
        KeyFigure(
            aim_name(program, "follower"),
            precise(plan.follower_value),
            f"The follower wants it {senses[program.follower.objective.sense]}.",
        ),
        _relaxed_figure(program) or _centralised_figure(plan),
        KeyFigure(
            f"Cost of independence{caveat}",
            "Not known" if _is_cost_unknown(plan, proved) else precise(cost) + share if ideal else "No limit",
            "What the leader loses because the follower decides for itself.",
        ),
    )
    return Story(
        question, _sentence(program, plan, cost, proved, called), (own, *figures), _assumptions(program)
    )


def _is_cost_unknown(plan: Plan, proved: bool) -> bool:
    """With neither end proved, their difference is no bound."""
    return not proved and plan.centralised is not None and not plan.centralised.proved


def _centralised_figure(plan: Plan) -> KeyFigure:
    ideal = plan.centralised
    return KeyFigure(
        "If the leader controlled both",
        precise(ideal.value) + ("" if ideal.proved else " or better") if ideal else "No limit",
        "The leader's best over all points that keep the rows, whatever the follower wants.",
    )


def _relaxed_figure(program: Program) -> KeyFigure | None:
    if not (program.is_planar and program.whole.any()):
        return None
    point = Plane(program).relaxed_optimum()
    return KeyFigure(
        "With fractions allowed",
        "No optimum" if point is None else precise(program.leader.objective.at(point)),
        "The leader's best if no variable had to be whole. It can be better or worse, so it is no bound.",
    )


def blocking_in_words(game: Interdiction, point: Sequence[float]) -> tuple[str, str]:
    """The items that are blocked at this point, and those that are taken."""
    blocked, taken = (
        listing([shorten(item.name, 20) for item in items], _MOST_ITEMS_NAMED, empty="nothing")
        for items in (game.blocked(point), game.taken(point))
    )
    return blocked, taken


def _blocking_sentence(program: Program, game: Interdiction, plan: Plan, best: str) -> str:
    blocked, taken = (
        counted([item.name for item in items], "item")
        for items in (game.blocked(plan.point), game.taken(plan.point))
    )
    value, name = program.leader.objective.at(plan.point), _leaders_aim(program)
    outcome = f"{name} is {precise(value)}"
    if plan.unblocked is not None and not same(plan.unblocked, value):
        verb = "falls" if value < plan.unblocked else "rises"
        outcome = f"{name} {verb} from {precise(plan.unblocked)} to {precise(value)}"
    return headline(
        f"The {best} blocks ",
        blocked,
        ": the follower takes ",
        replace(taken, in_part=False),
        f", and {outcome}.",
    )


def _blocking_figures(game: Interdiction, plan: Plan) -> tuple[KeyFigure, ...]:
    blocked, taken = game.blocked(plan.point), game.taken(plan.point)
    figures = []
    if plan.unblocked is not None:
        figures.append(KeyFigure("With nothing blocked", precise(plan.unblocked)))
    if game.budget is None:
        figures.append(KeyFigure("Items blocked", f"{len(blocked):,} of {len(game.items):,}"))
    else:
        spent = math.fsum(item.cost or 0.0 for item in blocked)
        figures.append(KeyFigure("Budget spent on blocking", f"{precise(spent)} of {precise(game.budget)}"))
    if game.capacity is None:
        figures.append(KeyFigure("Items taken", f"{len(taken):,} of {len(game.items):,}"))
    else:
        load = math.fsum((item.weight or 0.0) * plan.point[item.take] for item in taken)
        figures.append(KeyFigure("Follower's capacity used", f"{precise(load)} of {precise(game.capacity)}"))
    return tuple(figures)


def _sentence(program: Program, plan: Plan, cost: float, proved: bool, best: str) -> str:
    outcome = f"{_leaders_aim(program)} is {precise(program.leader.objective.at(plan.point))}"
    move, reply = _values(program.leader.variables, plan.x), _values(program.follower.variables, plan.y)

    def framed(names: Names, before: str, after: str, unnamed: str) -> Names:
        said = f"{before}{names.unnamed}{after}" if names.unnamed else unnamed
        return Names(names.labels, said, before + names.before, after)

    if not plan.x:
        picks = framed(reply, "The follower picks ", ", and ", "After the follower's choice, ")
        return headline("The leader has nothing to choose. ", picks, f"{outcome}.")
    answers = framed(reply, "the follower answers ", ", and ", "after the follower's reply, ")
    sentence = headline(framed(move, f"The {best} is ", ": ", ""), answers, f"{outcome}.")
    if sentence.startswith(f"The {best}"):
        return sentence
    loss = "costs it nothing" if cost == 0 else f"costs it {'' if proved else 'at most '}{precise(cost)}"
    ending = f"; the follower's independence {loss}" if plan.centralised and plan.centralised.proved else ""
    return f"After the {best} and the follower's reply, {outcome}{ending}."


def _assumptions(program: Program) -> tuple[str, ...]:
    sizes = (
        f"The {player} has {count(len(level.variables), 'variable')} and {count(len(level.rows), 'row')}."
        for player, level in (("leader", program.leader), ("follower", program.follower))
    )
    lines = (
        program.story,
        " ".join(sizes),
        _kinds_of_variable(program),
        "The follower sees the leader's move. Among equally good replies it picks the leader's favourite.",
        "The follower ignores the leader's rows; the leader must see that they hold."
        * bool(program.leader.rows),
        program.source and f"Source: {program.source}",
    )
    return tuple(filter(None, lines))


def _kinds_of_variable(program: Program) -> str:
    if program.is_yes_or_no:
        return "Every decision is yes or no."
    if not program.whole.any():
        return "Variables are continuous, and 0 or more, unless the model says otherwise."
    whole = "all" if program.whole.all() else f"{program.whole.sum():,} of them"
    return f"Variables are 0 or more unless the model says otherwise, and {whole} must be whole."


def tables(solved: Solved[Settings, Plan]) -> list[Table]:
    program, plan = program_of(solved.settings.text), solved.result.decision
    if plan is None:
        return []
    ideal, names = plan.centralised, program.names
    wished: Sequence[Cell] = ideal.x + ideal.y if ideal else [None] * len(names)
    decisions: list[list[Cell]] = [
        [name, "leader" if column < program.split else "follower", plan.point[column], wished[column]]
        for column, name in enumerate(names)
    ]
    columns = ("variable", "player", "value", "if the leader controlled both")
    return [
        Table("Decisions", columns, decisions, is_precise=True),
        *([rows_table(program, plan)] if program.rows else []),
    ]


def rows_table(program: Program, plan: Plan) -> Table:
    standing, leading = standing_of(program, plan.point), len(program.leader.rows)
    rows: list[list[Cell]] = [
        [
            row_label(program, position),
            "yes" if standing.binding[position] else "no",
            0.0 if standing.binding[position] else abs(row.rhs - float(standing.activity[position])),
            None if position < leading or not plan.prices else plan.prices[position - leading],
            row_text(row, program.names),
        ]
        for position, row in enumerate(program.rows)
    ]
    return Table("Rows", ("row", "binding", "room", "follower's price", "reads"), rows, is_precise=True)
