"""Options: plans kept under a name, to be scored under whatever the settings are today."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import count
from typing import Any

from countermove.errors import InputError
from countermove.solving.monitor import Stop
from countermove.solving.plans import Plans
from countermove.solving.problem import Solved
from countermove.solving.regret import reason_in
from countermove.solving.result import Status
from countermove.solving.sweeps import require_plan
from countermove.text import shorten

MOST_OPTIONS = 6
_LONGEST_NAME = 40


@dataclass(frozen=True)
class Option:
    """A plan with the network and the settings that it came from."""

    name: str
    solved: Solved[Any, Any]


def free_name(options: Sequence[Option], wanted: str = "") -> str:
    """The wanted name, tidied, and numbered if it is taken."""
    taken, wanted = {each.name for each in options}, shorten(" ".join(wanted.split()), _LONGEST_NAME)
    if wanted and wanted not in taken:
        return wanted
    names = (f"{wanted} ({at + 1})" if wanted else f"Option {at}" for at in count(1))
    return next(name for name in names if name not in taken)


def with_option(options: Sequence[Option], name: str, solved: Solved[Any, Any]) -> tuple[Option, ...]:
    require_room(options)
    return (*options, Option(free_name(options, name), solved))


def require_room(options: Sequence[Option]) -> None:
    if len(options) >= MOST_OPTIONS:
        raise InputError(f"There is room for {MOST_OPTIONS} options. Remove one first.", kind="too-many")


@dataclass(frozen=True)
class Rescored:
    """A plan under today's settings. If it breaks them, `broken` says how.

    It is then scored under the limits that it came with, such as its own budget, or else not at all.
    """

    solved: Solved[Any, Any] | None
    broken: str = ""


def rescored(
    plans: Plans[Any, Any], today: Solved[Any, Any], kept: Solved[Any, Any], stop: Stop | None = None
) -> Rescored:
    if kept.result.value is None:
        return Rescored(None, "It has no plan.")

    def under(settings: Any) -> Solved[Any, Any]:
        if (kept.network.fingerprint, plans.lean(kept.settings)) == (
            today.network.fingerprint,
            plans.lean(settings),
        ):
            return replace(kept, network=today.network)
        return plans.score(today.network, settings, kept.result.decision, today.result, stop)

    try:
        return Rescored(under(today.settings))
    except InputError as error:
        broken = reason_in(error)
    try:
        return Rescored(under(plans.with_limits(today.settings, kept.settings)), broken)
    except InputError:
        return Rescored(None, broken)


def picked(
    plans: Plans[Any, Any], today: Solved[Any, Any], plan: Any, stop: Stop | None = None
) -> Solved[Any, Any]:
    """A plan picked by hand, scored so that it can be kept. It may ignore the lists of must and never."""
    try:
        return plans.score(today.network, today.settings, plan, today.result, stop)
    except InputError as error:
        lists = {name: () for name in plans.limits if plans.problem.declared[name].lists_nodes}
        if all(not getattr(today.settings, name) for name in lists):
            raise InputError(reason_in(error), kind=error.note.kind) from None
    return plans.score(today.network, replace(today.settings, **lists), plan, today.result, stop)


@dataclass(frozen=True)
class WhyNot:
    """The best plan with a candidate that the answer lacks, or without one that it has."""

    item: str
    label: str
    is_wanted: bool
    # The status is that of the search among such plans. There is no `solved` if it found none.
    status: Status
    solved: Solved[Any, Any] | None


def candidate_named(plans: Plans[Any, Any], today: Solved[Any, Any], name: str) -> str:
    """Its id, from its id or its label."""
    candidates = plans.candidates(today)
    fitting = [
        each for each, label in candidates.items() if name.casefold() in (each.casefold(), label.casefold())
    ]
    if name in candidates or len(fitting) == 1:
        return name if name in candidates else fitting[0]
    network = today.network
    shown = shorten(network.labels_of([name])[0] if name in network.index else name)
    if not candidates:
        raise InputError(f'A plan here is not made of choices such as "{shown}". Compare options instead.')
    why = "fits several choices. Give its id" if fitting else "is not among the choices. Pick one that is"
    raise InputError(f'"{shown}" {why}, such as "{shorten(next(iter(candidates)))}".', kind="unknown-node")


def why_not(plans: Plans[Any, Any], today: Solved[Any, Any], name: str, stop: Stop | None = None) -> WhyNot:
    require_plan(today)
    item = candidate_named(plans, today, name)
    label, is_wanted = plans.candidates(today)[item], item not in plans.chosen(today)
    network, settings = plans.insisting(replace(today, settings=plans.lean(today.settings)), item, is_wanted)
    try:
        result = plans.solve(network, settings, today, stop)
    except InputError as error:
        start = f"No plan can {'have' if is_wanted else 'do without'} {shorten(label)}. "
        raise InputError(start, *error.note.parts, kind=error.note.kind) from None
    if result.value is None:
        return WhyNot(item, label, is_wanted, result.status, None)
    try:
        solved = plans.score(today.network, today.settings, result.decision, today.result, stop)
    except InputError:
        # Today's own lists rule it out.
        solved = plans.score(today.network, settings, result.decision, today.result, stop)
    return WhyNot(item, label, is_wanted, result.status, solved)


def is_same_plan(plans: Plans[Any, Any], one: Solved[Any, Any], other: Solved[Any, Any]) -> bool:
    """Under the same settings, on the same network."""
    return (
        (one.network.fingerprint, one.settings) == (other.network.fingerprint, other.settings)
        and None not in (one.result.value, other.result.value)
        and plans.identity(one) == plans.identity(other)
    )
