"""The answer as a sentence, key figures and tables."""

import math
from collections.abc import Sequence
from typing import Literal

from core.bilevel import Plan, Program, Settings, program_of
from core.bilevel.evaluation import standing_of
from core.bilevel.formats.printer import row_text
from core.solving import Solved
from core.tables import Cell, Table
from core.text import count, listing, number, percent, shorten
from core.tolerance import same
from figures.story import KeyFigure, Story

_MOST_SPELLED_OUT, _MOST_IN_A_SENTENCE = 3, 4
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


def values_in_words(names: Sequence[str], values: Sequence[float]) -> str:
    """The first few that are not zero."""
    pairs = list(zip(names, values, strict=True))
    if len(pairs) > _MOST_SPELLED_OUT:
        pairs = [pair for pair in pairs if pair[1]]
    parts = [f"{shorten(name, 20)} = {number(value)}" for name, value in pairs]
    return listing(parts, _MOST_SPELLED_OUT, empty="everything at 0")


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
    cost, ideal, proved = independence_cost(program, plan), plan.centralised, result.status == "optimal"
    share = f" ({percent(cost / abs(ideal.value))})" if ideal and ideal.value and cost else ""
    senses = {"max": "higher", "min": "lower"}
    return Story(
        question,
        _sentence(program, plan, cost, proved),
        (
            KeyFigure(
                aim_name(program, "leader"),
                number(result.value),
                f"After the reply. The leader wants it {senses[program.leader.objective.sense]}.",
            ),
            KeyFigure(
                aim_name(program, "follower"),
                number(plan.follower_value),
                f"The follower wants it {senses[program.follower.objective.sense]}.",
            ),
            KeyFigure(
                "If the leader controlled both",
                number(ideal.value) if ideal else "No limit",
                "The leader's best over all points that keep the rows, whatever the follower wants.",
            ),
            KeyFigure(
                "Cost of independence" if proved else "Cost of independence, at most",
                number(cost) + share if ideal else "No limit",
                "What the leader loses because the follower decides for itself.",
            ),
        ),
        _assumptions(program),
    )


def _sentence(program: Program, plan: Plan, cost: float, proved: bool) -> str:
    aim = program.leader.objective
    outcome = f"the leader's {shorten(aim.name, 24) or 'objective'} is {number(aim.at(plan.point))}"
    best = "best move" if proved else "best move found"
    reply = values_in_words(plan.y_names, plan.y)
    if not plan.x:
        return f"The leader has nothing to choose. The follower picks {reply}, and {outcome}."
    if len(plan.point) <= _MOST_IN_A_SENTENCE:
        move = values_in_words(plan.x_names, plan.x)
        return f"The {best} is {move}: the follower answers {reply}, and {outcome}."
    loss = "costs it nothing" if cost == 0 else f"costs it {'' if proved else 'at most '}{number(cost)}"
    ending = f"; the follower's independence {loss}" if cost < math.inf else ""
    return f"After the {best} and the follower's reply, {outcome}{ending}."


def _assumptions(program: Program) -> tuple[str, ...]:
    sizes = (
        f"The {player} has {count(len(level.variables), 'variable')} and {count(len(level.rows), 'row')}."
        for player, level in (("leader", program.leader), ("follower", program.follower))
    )
    lines = (
        program.story,
        " ".join(sizes),
        "Variables are continuous, and 0 or more, unless the model says otherwise.",
        f"{count(int(program.whole.sum()), 'variable')} must be whole." * bool(program.whole.any()),
        "The follower sees the leader's move. Among equally good replies it picks the leader's favourite.",
        "The follower ignores the leader's rows; the leader must see that they hold."
        * bool(program.leader.rows),
        program.source and f"Source: {program.source}",
    )
    return tuple(filter(None, lines))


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
    return [Table("Decisions", columns, decisions), *([rows_table(program, plan)] if program.rows else [])]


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
    return Table("Rows", ("row", "binding", "room", "follower's price", "reads"), rows)
