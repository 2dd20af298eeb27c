"""What the questions that follow an answer need to know of a problem's plans.

Options, sweeps and varied data are written once over this. A plan is our own part of a decision: what we
seed, protect, place or set, without the reply to it.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Generic

import numpy as np

from countermove.arrays import Floats
from countermove.network import Network
from countermove.network.distances import link_lengths, metric_of
from countermove.network.roles import COORDINATES, DISTANCE, NUMERIC_ROLES, Kind, title
from countermove.notes import Note
from countermove.solving.dials import Dial, dials_of
from countermove.solving.monitor import Stop
from countermove.solving.problem import Problem, Settings, Solved
from countermove.solving.result import Decision, Result

GIVEN = Note.of("given-plan", "This plan was chosen by you, and is not proved best.")
UNPROVED_REPLY = "reply-unproved"
NOTHING, TEMPTING = "Do nothing", "The tempting plan"
# The roles whose values stop at 1.
_SHARES = ("probability", "failure", "max_decrease")

# Gives so many random factors.
Factors = Callable[[int], Floats]


@dataclass(frozen=True)
class Span:
    """The values at which to try a dial: those listed or, if it `is_range`, any from first to last."""

    name: str
    values: tuple[float, ...]
    is_range: bool = False


@dataclass(frozen=True)
class Column:
    """Data that may be off. `scaled` gives the network and settings with each value times its own factor."""

    label: str
    scaled: Callable[[Factors], tuple[Network, Any]]


class Plans(ABC, Generic[Settings, Decision]):
    """A problem has one, which holds no state. Whatever takes a `Solved` meets only results with a value."""

    problem: Problem[Settings, Decision]
    # The settings that say which plans are allowed, and have no part in what a plan is worth.
    limits: tuple[str, ...] = ()
    # What to beware of when plans are compared.
    basis: str = ""

    @abstractmethod
    def higher_wins(self, settings: Settings) -> bool: ...

    @abstractmethod
    def score(
        self,
        network: Network,
        settings: Settings,
        plan: Decision,
        beside: Result[Decision],
        stop: Stop | None,
    ) -> Solved[Settings, Decision]:
        """The plan with the best reply to it, as `given`. InputError if it breaks the rules.

        `beside` answers the same question, and lends what the two can share. `rescore` must accept what is
        returned, so that it can be saved. Interrupted may be raised once `stop` is set.
        """

    @abstractmethod
    def chosen(self, solved: Solved[Settings, Decision]) -> dict[str, str]:
        """What the plan is made of: labels by id."""

    @abstractmethod
    def in_words(self, solved: Solved[Settings, Decision]) -> str:
        """Such as "protect Ulm and Kiel"."""

    def reply_in_words(self, solved: Solved[Settings, Decision]) -> str:
        """Such as "the attacker destroys Bonn". Empty where nobody replies."""
        return ""

    def identity(self, solved: Solved[Settings, Decision]) -> Hashable:
        """Equal for the same plan."""
        return frozenset(self.chosen(solved))

    def worth(self, solved: Solved[Settings, Decision]) -> float:
        """What plans are compared by."""
        assert solved.result.value is not None
        return solved.result.value

    def measure(self, settings: Settings) -> str:
        """What `worth` is called, if it is not the result's value."""
        return ""

    def budget(self, settings: Settings) -> str:
        """The dial that says how much we may buy, if there is one."""
        return ""

    def has_steps(self, settings: Settings) -> bool:
        """Whether that budget buys things whole, and a plan is allowed under any that pays for it."""
        return False

    def spent(self, solved: Solved[Settings, Decision]) -> float:
        """Of a budget that has steps."""
        raise NotImplementedError

    def with_limits(self, settings: Settings, lender: Settings) -> Settings:
        """With the `limits` that other settings have."""
        for each in map(self.problem.declared.__getitem__, self.limits):
            settings = each.put(settings, each.of(lender))
        return settings

    def lean(self, settings: Settings) -> Settings:
        """Without the extras that take time and do not change the plan."""
        return settings

    def solve(
        self, network: Network, settings: Settings, first: Solved[Settings, Decision], stop: Stop | None
    ) -> Result[Decision]:
        """A neighbour of the question that `first` answers, whose work it may reuse."""
        return self.problem.solve(network, settings, stop=stop)

    def candidates(self, solved: Solved[Settings, Decision]) -> Mapping[str, str]:
        """What one can ask "why not this one?" about: labels by id, as the picture's points have them."""
        return {}

    def insisting(
        self, solved: Solved[Settings, Decision], item: str, is_wanted: bool
    ) -> tuple[Network, Settings]:
        """The question of the best plan with a candidate, or without it."""
        settings: Any = solved.settings
        names = {item.casefold(), self.candidates(solved)[item].casefold()}
        must, never = (
            tuple(name for name in each if name.casefold() not in names)
            for each in (settings.must, settings.never)
        )
        must, never = ((*must, item), never) if is_wanted else (must, (*never, item))
        return solved.network, replace(settings, must=must, never=never)

    def ready_plans(self, solved: Solved[Settings, Decision]) -> dict[str, Callable[[Stop | None], Decision]]:
        """Plans worth comparing with, by name. Listing them is quick; making one may solve."""
        return {}

    def ready_sweeps(self, solved: Solved[Settings, Decision]) -> dict[str, tuple[Span, ...]]:
        """Sweeps worth making, by name. The first is against the budget, if there is one."""
        name = self.budget(solved.settings)
        if (dial := self.dials(solved.network, solved.settings).get(name)) is None:
            return {}
        low, high = dial.usual_range
        return {"What more would buy": (Span(name, (low if dial.is_whole else 0.0, high), is_range=True),)}

    def dials(self, network: Network, settings: Settings) -> dict[str, Dial]:
        return dials_of(self.problem, network, settings)

    def blanks(self, settings: Settings) -> Mapping[str, float | None]:
        """By role, what a blank stands for where the settings say so."""
        return {}

    def columns(self, network: Network, settings: Settings) -> dict[str, Column]:
        """By role, the data that the answer rests on."""
        found, blanks = {}, self.blanks(settings)
        for need in self.problem.needs(network, settings):
            if need == DISTANCE and metric_of(network) in ("links", "table"):
                found["length"] = column_of(network, settings, "links", "length", link_lengths(network))
            elif need.may_use_column and need.role in NUMERIC_ROLES and need.role not in COORDINATES:
                blank = blanks.get(need.role, 1.0 if need.default == "1" else None)
                read = network.link_column if need.kind == "links" else network.node_column
                values = read(need.role, np.nan if blank is None else blank)
                if np.isfinite(values).any():
                    found[need.role] = column_of(network, settings, need.kind, need.role, values)
        return found


def column_of(
    network: Network, settings: Any, kind: Kind, role: str, values: Floats, most: float = np.inf
) -> Column:
    """`values` are those in effect. The `settings` must take them from the role's column."""
    return Column(title(role), partial(_scaled, network, settings, kind, role, values, most))


def _scaled(
    network: Network, settings: Any, kind: Kind, role: str, values: Floats, most: float, factors: Factors
) -> tuple[Network, Any]:
    scaled = np.minimum(values * factors(len(values)), 1.0 if role in _SHARES else most)
    if kind == "links":
        return replace(network, link_values={**network.link_values, role: scaled}), settings
    return replace(network, node_values={**network.node_values, role: scaled}), settings


def as_arcs(network: Network, role: str, values: Floats) -> Network:
    """A link for each of the network's arcs, where the two directions have values of their own."""
    tails, heads, _ = network.arcs
    return replace(network, sources=tails, targets=heads, directed=True, link_values={role: values})


def given(
    network: Network, settings: Settings, decision: Decision, value: float, *notes: Note
) -> Solved[Settings, Decision]:
    """A plan that was scored, and not sought."""
    result = Result("heuristic", value, None, None, settings.method, 0.0, decision, notes=(GIVEN, *notes))
    return Solved(network, settings, result)


def is_given(result: Result[Any]) -> bool:
    return any(note.kind == GIVEN.kind for note in result.notes)


def is_reply_proved(result: Result[Any]) -> bool:
    return all(note.kind != UNPROVED_REPLY for note in result.notes)
