"""Which settings get a slider, and where it can stand."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from countermove.errors import InputError
from countermove.solving import Solved
from countermove.solving.dials import Dial
from countermove.solving.plans import Plans, Span
from countermove.solving.settings import EXPERT
from countermove.solving.sweeps import Sweep, checked_spans, grid_of, require_plan

MOST_POSITIONS = 25
# The steps that a slider has at most, unless the user says otherwise. Whole numbers are rather all tried.
_USUAL_STEPS, _USUAL_WHOLE_STEPS = 8, 9


@dataclass(frozen=True)
class Slider:
    """Of the dial with this `name`."""

    name: str
    low: float
    high: float
    step: float

    def span(self, dial: Dial) -> Span:
        """Each step, the high end, and the present value if it lies between the ends."""
        if self.low > self.high or self.step <= 0:
            raise InputError(f'"{dial.label}" has no positions. Give the lowest first, and a step above 0.')
        steps = (self.high - self.low) / self.step
        if steps > MOST_POSITIONS - 1 + 1e-9:
            raise InputError(
                f'"{dial.label}" would have over {MOST_POSITIONS} positions. Take a longer step.',
                kind="too-many",
            )
        values = {_tidy(self.low + at * self.step) for at in range(math.ceil(steps - 1e-9))} | {self.high}
        if dial.now is not None and self.low <= dial.now <= self.high:
            values = {each for each in values if _tidy(each) != _tidy(dial.now)} | {dial.now}
        return Span(self.name, tuple(map(dial.checked, sorted(values))))


def _tidy(value: float) -> float:
    return float(f"{value:.12g}")


def usual_sliders(plans: Plans[Any, Any], solved: Solved[Any, Any]) -> dict[str, Slider]:
    """One for each dial that a page offers, the most telling first: the budget, then the threat."""
    dials = plans.dials(solved.network, solved.settings)
    ready = {
        spans[0].name: (spans[0].values[0], spans[0].values[-1])
        for spans in plans.ready_sweeps(solved).values()
        if len(spans) == 1 and spans[0].name in dials
    }
    offered = [name for name, dial in dials.items() if dial.is_offered]
    offered.sort(key=lambda name: (not dials[name].now, bool(dials[name].setting.fold)))
    return {
        name: _in_round_steps(name, dials[name], *ready.get(name, dials[name].usual_range))
        for name in (*ready, *offered)
    }


def usual_choice(usual: Mapping[str, Slider], dials: Mapping[str, Dial]) -> list[str]:
    """Up to two. A blank setting's slider could not show the present answer, and an expert's tells little."""
    telling = [name for name in usual if dials[name].now is not None and dials[name].setting.fold != EXPERT]
    return telling[:2] or list(usual)[:1]


def _in_round_steps(name: str, dial: Dial, low: float, high: float) -> Slider:
    if dial.is_whole or low >= high:
        return Slider(name, low, high, max(1, math.ceil((high - low) / _USUAL_WHOLE_STEPS)))
    least = dial.slider[2] if dial.slider and high - low >= 2 * dial.slider[2] else 0.0
    rough = max((high - low) / _USUAL_STEPS, least) * dial.factor
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(each * power for each in (1, 2, 5, 10) if each * power >= rough * (1 - 1e-9)) / dial.factor
    ends = [_tidy(step * math.ceil(low / step - 1e-9)), _tidy(step * math.floor(high / step + 1e-9))]
    ends += [] if dial.now is None else [dial.now]
    return Slider(name, min(ends), max(ends), _tidy(step))


def spans_for(plans: Plans[Any, Any], solved: Solved[Any, Any], swept: Sweep | None) -> tuple[Span, ...]:
    """The values of a sweep, if its settings still have an effect. Otherwise the usual sliders."""
    require_plan(solved)
    dials = plans.dials(solved.network, solved.settings)
    if swept is not None and swept.points and all(span.name in dials for span in swept.spans):
        grid = [point.at for point in swept.points] if swept.is_steps else grid_of(dials, swept.spans)
        sides = zip(swept.spans, zip(*grid, strict=True), strict=True)
        spans = [Span(span.name, tuple(sorted(set(values)))) for span, values in sides]
    else:
        usual = usual_sliders(plans, solved)
        spans = [usual[name].span(dials[name]) for name in usual_choice(usual, dials)]
    if not spans:
        raise InputError("This question has no number that a slider could change. Write a report instead.")
    return checked_spans(plans, solved.network, solved.settings, spans)
