"""Two runs on the same question: the better answer stands, with the tightest bounds of both."""

import math
from dataclasses import replace
from typing import Any

from countermove.notes import Note
from countermove.solving.problem import Problem, Solved
from countermove.solving.result import Result

_EARLIER_STANDS = Note.of("earlier-run", "The latest run found nothing better, so the earlier answer stands.")
_JOINED = Note.of("earlier-run", "The bounds are the tightest of two runs.")


def best_of(
    problem: Problem[Any, Any], earlier: Solved[Any, Any] | None, latest: Solved[Any, Any]
) -> Solved[Any, Any]:
    """What to show once `latest` has ended. It has the latest settings, whichever run answers them."""
    if earlier is None or not _ask_the_same(problem, earlier, latest):
        return latest
    old, new = earlier.result, latest.result
    if old.decision is not None and new.decision is not None:
        before, now = problem.premise(earlier), problem.premise(latest)
        if before != now:
            # Bounds that take different things as given cannot be joined.
            return latest if now < before else replace(latest, result=_noting(old, _EARLIER_STANDS))
    if new.status != "stopped":
        return latest
    if old.status != "stopped" or (new.decision is None and old.decision is not None):
        return replace(latest, result=_noting(old, _EARLIER_STANDS))
    return replace(latest, result=_joined(old, new))


def _ask_the_same(problem: Problem[Any, Any], one: Solved[Any, Any], other: Solved[Any, Any]) -> bool:
    return one.network.fingerprint == other.network.fingerprint and all(
        each.of(one.settings) == each.of(other.settings)
        for each in problem.declared.values()
        if each.shapes_question
    )


def _joined(old: Result[Any], new: Result[Any]) -> Result[Any]:
    lower = max((each.lower_bound for each in (old, new) if each.lower_bound is not None), default=None)
    upper = min((each.upper_bound for each in (old, new) if each.upper_bound is not None), default=None)

    def shortfall(result: Result[Any]) -> tuple[float, float]:
        """The worse value lies beyond the bound that the better one proves, whichever way the aim is.

        Where neither does, the longer run has seen more.
        """
        if result.value is None:
            return math.inf, -result.seconds
        below = 0.0 if lower is None else lower - result.value
        above = 0.0 if upper is None else result.value - upper
        return max(below, above, 0.0), -result.seconds

    best = min(new, old, key=shortfall)
    notes = [_EARLIER_STANDS] * (best is old)
    if (lower, upper) != (best.lower_bound, best.upper_bound):
        notes.append(_JOINED)
    return replace(_noting(best, *notes), lower_bound=lower, upper_bound=upper)


def _noting(result: Result[Any], *notes: Note) -> Result[Any]:
    return replace(result, notes=tuple(dict.fromkeys((*result.notes, *notes))))
