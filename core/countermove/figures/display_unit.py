"""A solver's values in the unit of the headline, for the status line, the bounds chart and the proof."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from countermove.solving import Result, TracePoint
from countermove.solving.result import Decision
from countermove.text import number

_Bounded = TypeVar("_Bounded", Result[Any], TracePoint)


@dataclass(frozen=True)
class DisplayUnit:
    """A value times `factor` is in the headline's unit. `write` puts such a product into words."""

    title: str = "Value"
    factor: float = 1.0
    write: Callable[[float], str] = number
    # Follows an amount in a sentence, such as " a year".
    span: str = ""
    # As the headline rounds it, where `write` keeps more digits to tell bounds apart.
    write_briefly: Callable[[float], str] | None = None

    def say(self, value: float | None) -> str:
        """One of the solver's own values, in words."""
        return "–" if value is None else self.write(value * self.factor)

    def shown(self, result: Result[Decision]) -> Result[Decision]:
        """For charts and tables only: the copy's value is no longer that of its decision."""
        if self.factor == 1:
            return result
        steps = (
            replace(step, tried=self._times(step.tried), at=self._scaled(step.at)) for step in result.steps
        )
        return replace(self._scaled(result), trace=tuple(map(self._scaled, result.trace)), steps=tuple(steps))

    def _scaled(self, item: _Bounded) -> _Bounded:
        value, lower, upper = map(self._times, (item.value, item.lower_bound, item.upper_bound))
        return replace(item, value=value, lower_bound=lower, upper_bound=upper)

    def _times(self, value: float | None) -> float | None:
        return None if value is None else value * self.factor
