"""The numbers in a question that can be swept: its numeric settings, and any that a problem adds."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

from countermove.errors import InputError
from countermove.network import Network
from countermove.notes import ASK, remedy
from countermove.solving.problem import Problem
from countermove.solving.settings import Setting
from countermove.text import money, number, shorten, stated_amount

# A range is tried at no more values than this.
MOST_IN_A_RANGE = 20


@dataclass(frozen=True)
class Dial:
    """One number of a question. `setting` gives its label, its kind and its allowed range."""

    setting: Setting
    now: float | None
    # The settings with the dial turned to a value.
    put: Callable[[Any, float], Any]
    # Whether a page lists it. A command takes any.
    is_offered: bool = True
    unit: str = ""
    # How many of `unit` make one of the setting's own.
    stretch: float = 1.0
    is_money: bool = False
    # The ends and the step of its slider, if it has one.
    slider: tuple[float, float, float] | None = None
    # The solver takes budgets that differ by less than this share for the same.
    resolution: float = 1e-8

    @property
    def label(self) -> str:
        return self.setting.label

    @property
    def name(self) -> str:
        """Away from its control, such as on an axis."""
        return self.setting.noun.removeprefix("the ").capitalize() or self.label

    @property
    def called(self) -> str:
        return self.setting.called

    @property
    def is_whole(self) -> bool:
        return self.setting.kind is int

    @property
    def factor(self) -> float:
        """From a value to the number that is shown under `title`."""
        return 100.0 if self.setting.percent else self.stretch

    @property
    def title(self) -> str:
        unit = "%" if self.setting.percent else self.unit
        return f"{self.name}, {unit}" if unit else self.name

    def say(self, value: float) -> str:
        if self.is_money:
            return money(stated_amount(value), self.unit)
        return f"{number(value * self.stretch)} {self.unit}" if self.unit else self.setting.in_words(value)

    def checked(self, value: float) -> float:
        if self.is_whole and not float(value).is_integer():
            words = f" is {value:g}. Use a whole number."
            raise InputError(self.setting.mention(self.label), words, kind="bad-value")
        value = int(value) if self.is_whole else float(value)
        self.setting.check(value)
        return value

    @property
    def usual_range(self) -> tuple[float, float]:
        """Around the present value."""
        setting, now = self.setting, self.now
        least, most = self.slider[:2] if self.slider else (setting.least, setting.most)
        if self.is_whole:
            low, high = (now or 0) - 6, max((now or 0) + 3, 5)
        elif now:
            low, high = sorted((now / 2, 2 * now))
        else:
            low, high = 0, most if self.slider and most else 10 * setting.step
        if setting.below is not None:
            most = min(most or math.inf, 0.95 * setting.below)
        if setting.above is not None and low <= setting.above:
            low = setting.above + setting.step
        low, high = (low if least is None else max(low, least)), (high if most is None else min(high, most))
        return (low, high) if now is None else (min(low, now), max(high, now))

    def values_from(self, low: float, high: float, most: int = MOST_IN_A_RANGE) -> tuple[float, ...]:
        """The ends, the present value if it lies between them, and round values."""
        least_step = 1.0 if self.is_whole else self.slider[2] if self.slider else 0.0
        if not self.is_whole and high - low < 3 * least_step:
            least_step = 0.0
        rough = max((high - low) / (most - 1), least_step) * self.stretch
        values = [low, high, *([self.now] if self.now is not None and low < self.now < high else [])]
        if low < high:
            power = 10.0 ** math.floor(math.log10(rough))
            step = next(each * power for each in (1, 2, 5, 10) if each * power >= rough * (1 - 1e-9))
            step /= self.stretch
            values += [step * at for at in range(math.ceil(low / step), math.floor(high / step) + 1)]
        return tuple(map(self.checked, sorted({float(f"{each:.12g}") for each in values})))


def dials_of(problem: Problem[Any, Any], network: Network, settings: Any) -> dict[str, Dial]:
    """By keyword, each numeric setting that would have an effect."""
    found, declared = {}, problem.declared
    for each in declared.values():
        put = partial(_put, declared, each)
        if each.kind in (int, float) and each.when(network, put(settings, each.of(settings) or 1)):
            in_effect = bool(each.when(network, settings))
            slider = each.slider(network, settings) if callable(each.slider) else each.slider
            found[each.keyword or each.name] = Dial(
                each,
                each.of(settings) if in_effect else None,
                put,
                in_effect and each.shapes_question and each.name != "random_seed",
                *each.unit(network, settings),
                is_money=bool(each.is_money(network)),
                slider=slider,
            )
    return found


def _put(declared: Mapping[str, Setting], setting: Setting, settings: Any, value: float) -> Any:
    """An amount and the share that can stand for it exclude each other."""
    others = [each.name for each in declared.values() if each.per_cent_setting == setting.name]
    cleared = dict.fromkeys(filter(None, (setting.per_cent_setting, *others)))
    for name, each in {**cleared, **setting.implies, setting.name: value}.items():
        settings = declared[name].put(settings, each)
    return settings


def spelling_of(name: str) -> str:
    """Hyphens, spaces and underscores are the same in a name, and so are capitals."""
    return name.strip().casefold().replace("-", "_").replace(" ", "_")


def dial_named(problem: Problem[Any, Any], dials: Mapping[str, Dial], name: str) -> str:
    """The key among `dials` of a name as it was typed."""
    for key in sorted(dials, key=lambda key: key != name):
        if spelling_of(key) == spelling_of(name):
            return key
    setting = next((each for each in problem.declared.values() if each.keyword == spelling_of(name)), None)
    why = "there is no such setting"
    if setting is not None:
        why = "it has no effect here" if setting.kind in (int, float) else "it is not a number"
    offered = [key.replace("_", "-") for key, dial in dials.items() if dial.is_offered] or list(dials)
    raise InputError(
        f'"{shorten(name)}" cannot be ',
        remedy("swept", sweep=ASK),
        f": {why}. Choose from: {', '.join(offered[:20])}.",
        kind="unknown-setting",
        name=name,
    )
