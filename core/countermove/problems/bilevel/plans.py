"""The leader's move as a plan, for options, sweeps and varied data. A row's right side can be swept."""

import math
from collections.abc import Callable, Hashable, Mapping
from dataclasses import replace
from functools import partial

from countermove.errors import InputError
from countermove.network import Network
from countermove.notes import Note
from countermove.problems.bilevel.evaluation import Plan
from countermove.problems.bilevel.formats import to_text
from countermove.problems.bilevel.interdiction import interdiction_of
from countermove.problems.bilevel.problem import PROBLEM
from countermove.problems.bilevel.program import LARGEST, Program, Row, terms_of
from countermove.problems.bilevel.settings import Settings, program_of
from countermove.problems.bilevel.what_if import best_reply
from countermove.solving import Interrupted, Result, Solved, Stop
from countermove.solving.dials import Dial
from countermove.solving.plans import NOTHING, UNPROVED_REPLY, Column, Factors, Plans, given
from countermove.solving.settings import Setting
from countermove.text import listing, precise, shorten

Answer = Solved[Settings, Plan]
_UNPROVED = Note.of(
    UNPROVED_REPLY, "The follower may have an equally good reply that suits the leader better."
)
# Well above the tolerance to which rows are kept.
_RESOLUTION = 1e-5


def _parts(solved: Answer) -> tuple[Program, Plan]:
    assert solved.result.decision is not None
    return program_of(solved.settings.text), solved.result.decision


def move_of(program: Program, x: tuple[float, ...]) -> Plan:
    """A plan that is yet to meet the reply."""
    return Plan(program.names[: program.split], x, (), (), 0.0, ())


class BilevelPlans(Plans[Settings, Plan]):
    problem = PROBLEM

    def higher_wins(self, settings: Settings) -> bool:
        return program_of(settings.text).leader.objective.sense == "max"

    def score(
        self, network: Network, settings: Settings, plan: Plan, beside: Result[Plan], stop: Stop | None
    ) -> Answer:
        program, values = program_of(settings.text), dict(zip(plan.x_names, plan.x, strict=True))
        if values.keys() != set(names := program.names[: program.split]):
            raise InputError("The plan is for a model in which the leader has other variables.")
        reply = best_reply(settings, tuple(values[name] for name in names), stop=stop)
        if reply.status == "unbounded":
            raise InputError("After this move the leader could gain without end, so it has no score.")
        if reply.status == "infeasible":
            raise InputError(reply.notes[0])
        if reply.decision is None or reply.value is None:
            raise Interrupted
        # What the leader could do in control of both is a fact of the model, whatever the move.
        decision = reply.decision
        if (best := beside.decision) is not None:
            decision = replace(decision, centralised=best.centralised, unblocked=best.unblocked)
        return given(network, settings, decision, reply.value, *[_UNPROVED] * (reply.status != "optimal"))

    def chosen(self, solved: Answer) -> dict[str, str]:
        program, plan = _parts(solved)
        if game := interdiction_of(program):
            return {item.name: item.name for item in game.blocked(plan.point)}
        return {name: name for name, value in zip(plan.x_names, plan.x, strict=True) if value}

    def identity(self, solved: Answer) -> Hashable:
        _, plan = _parts(solved)
        return frozenset(zip(plan.x_names, plan.x, strict=True))

    def in_words(self, solved: Answer) -> str:
        program, plan = _parts(solved)
        if interdiction_of(program):
            return f"block {listing(list(self.chosen(solved)), empty='nothing')}"
        return _setting(program, plan.x_names, plan.x, "choose", "set")

    def reply_in_words(self, solved: Answer) -> str:
        program, plan = _parts(solved)
        if game := interdiction_of(program):
            taken = [item.name for item in game.taken(plan.point)]
            return f"the follower takes {listing(taken, empty='nothing')}"
        return f"the follower {_setting(program, plan.y_names, plan.y, 'chooses', 'sets')}"

    def budget(self, settings: Settings) -> str:
        """The leader's one row, if it limits spending on the leader's own variables."""
        program = program_of(settings.text)
        if len(program.leader.rows) != 1:
            return ""
        (row,) = program.leader.rows
        is_spending = all(column < program.split and cost > 0 for column, cost in row.terms)
        is_budget = row.relation == "<=" and row.rhs >= 0 and bool(row.terms) and is_spending
        return _row_names(program)[0] if is_budget else ""

    def has_steps(self, settings: Settings) -> bool:
        program = program_of(settings.text)
        return bool(self.budget(settings)) and all(
            program.whole[at] for at, _ in program.leader.rows[0].terms
        )

    def spent(self, solved: Answer) -> float:
        program, plan = _parts(solved)
        return math.fsum(cost * plan.x[column] for column, cost in program.leader.rows[0].terms)

    def with_limits(self, settings: Settings, lender: Settings) -> Settings:
        if not self.budget(settings) or self.budget(settings) != self.budget(lender):
            return settings
        return _with_limit(0, settings, program_of(lender.text).leader.rows[0].rhs)

    def candidates(self, solved: Answer) -> Mapping[str, str]:
        program = program_of(solved.settings.text)
        if game := interdiction_of(program):
            return {item.name: item.name for item in game.items if item.block is not None}
        return {each.name: each.name for each in program.leader.variables if each.is_binary}

    def insisting(self, solved: Answer, item: str, is_wanted: bool) -> tuple[Network, Settings]:
        """By a row of the leader's, which leaves the model's shape as it is."""
        program = program_of(solved.settings.text)
        if game := interdiction_of(program):
            (blocked,) = (each for each in game.items if each.name == item)
            assert blocked.block is not None
            column, value = blocked.block, float(blocked.blocked_at == is_wanted)
        else:
            column, value = program.names.index(item), float(is_wanted)
        leader = replace(program.leader, rows=(*program.leader.rows, Row(((column, 1.0),), "=", value)))
        return solved.network, replace(solved.settings, text=to_text(replace(program, leader=leader)))

    def ready_plans(self, solved: Answer) -> dict[str, Callable[[Stop | None], Plan]]:
        program = program_of(solved.settings.text)
        game = interdiction_of(program)
        idle = tuple(map(float, game.move(()))) if game else (0.0,) * program.split
        return {NOTHING: lambda _: move_of(program, idle)} if program.split else {}

    def dials(self, network: Network, settings: Settings) -> dict[str, Dial]:
        program, rows = program_of(settings.text), {}
        offered, budget = _offered_rows(program), self.budget(settings)
        for position, (name, row) in enumerate(zip(_row_names(program), program.rows, strict=True)):
            label = f"Limit on {shorten(name, 24)}" if row.name else f"Limit in {name}"
            label = "Budget" if name == budget and row.name.lower() in ("", "budget") else label
            setting = Setting(label, least=-LARGEST, most=LARGEST, keyword=None, path=(name,), kind=float)
            is_offered = position in offered or name == budget
            rows[name] = Dial(
                setting, row.rhs, partial(_with_limit, position), is_offered, resolution=_RESOLUTION
            )
        return rows | {
            name: dial for name, dial in super().dials(network, settings).items() if name not in rows
        }

    def columns(self, network: Network, settings: Settings) -> dict[str, Column]:
        program = program_of(settings.text)

        def objective(player: str, factors: Factors) -> tuple[Network, Settings]:
            level = getattr(program, player)
            terms = level.objective.terms
            scaled = terms_of(
                (at, value * by) for (at, value), by in zip(terms, factors(len(terms)), strict=True)
            )
            level = replace(level, objective=replace(level.objective, terms=scaled))
            return network, replace(settings, text=to_text(replace(program, **{player: level})))

        def limits(factors: Factors) -> tuple[Network, Settings]:
            offered = _offered_rows(program)
            values = {
                at: program.rows[at].rhs * by for at, by in zip(offered, factors(len(offered)), strict=True)
            }
            return network, replace(settings, text=to_text(_with_limits(program, values)))

        found = {
            f"{player}_objective": Column(f"The {player}'s objective", partial(objective, player))
            for player in ("leader", "follower")
        }
        return found | ({"limits": Column("The rows' limits", limits)} if program.rows else {})


def _setting(program: Program, names: tuple[str, ...], values: tuple[float, ...], pick: str, put: str) -> str:
    """The variables that are not 0, after the verb that suits them."""
    pairs = [(name, value) for name, value in zip(names, values, strict=True) if value or len(names) == 1]
    if len(names) > 1 and all(each.is_binary for each in program.variables if each.name in names):
        return f"{pick} {listing([name for name, _ in pairs], empty='nothing')}"
    parts = [f"{shorten(name, 20)} = {precise(value)}" for name, value in pairs]
    return f"{put} {listing(parts, 4, empty='everything to 0')}"


def _row_names(program: Program) -> list[str]:
    """A row that has no name of its own, or shares it, goes by its player and its place."""
    places = [
        f"{player} row {at + 1}"
        for player, level in (("leader", program.leader), ("follower", program.follower))
        for at in range(len(level.rows))
    ]
    names = [row.name for row in program.rows]
    return [
        name if name and names.count(name) == 1 else place for name, place in zip(names, places, strict=True)
    ]


def _offered_rows(program: Program) -> list[int]:
    """Where some rows have names, the others only link the variables."""
    return [at for at, row in enumerate(program.rows) if row.name] or list(range(len(program.rows)))


def _with_limits(program: Program, values: Mapping[int, float]) -> Program:
    rows = [replace(row, rhs=float(values.get(at, row.rhs))) for at, row in enumerate(program.rows)]
    split = len(program.leader.rows)
    leader = replace(program.leader, rows=tuple(rows[:split]))
    return replace(program, leader=leader, follower=replace(program.follower, rows=tuple(rows[split:])))


def _with_limit(position: int, settings: Settings, value: float) -> Settings:
    return replace(settings, text=to_text(_with_limits(program_of(settings.text), {position: value})))


PLANS = BilevelPlans()
