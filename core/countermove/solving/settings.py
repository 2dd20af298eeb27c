"""A setting is declared once. Its keyword, control, link parameter, line in a report and check follow."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields, is_dataclass, replace
from functools import cache, reduce
from types import NoneType, UnionType
from typing import Any, Generic, ParamSpec, TypeVar, Union, get_args, get_origin, get_type_hints

from countermove.errors import InputError
from countermove.network import Network
from countermove.notes import ASK, Part, remedy
from countermove.text import listing, money, number, shorten, stated_amount

EXPERT = "Expert settings"

# The low end, the high end and the step.
Slider = tuple[float, float, float]


@dataclass(frozen=True)
class Setting:
    """What is said of a field of a problem's settings. Callables take the network and the settings."""

    label: str
    help: str = ""
    # Its letter in the model.
    symbol: str = ""
    # What a sentence calls it, if its label would not do there.
    noun: str = ""
    # The range of a number, or of each number in a list.
    least: float | None = None
    above: float | None = None
    most: float | None = None
    below: float | None = None
    # The allowed values, with their titles.
    choices: Mapping[str, str] | None = None
    # What None means, in words.
    blank: str = "None"
    percent: bool = False
    # For a value in the data's unit: the unit that a page or a report shows it in, and how many make one.
    unit: Callable[[Network, Any], tuple[str, float]] = lambda _network, _settings: ("", 1.0)
    # Whether it is a sum of money on this network. Its `unit` is then the currency, and it can be typed.
    is_money: Callable[[Network], object] = lambda _network: False
    # Whether it has any effect. If not, it has no control and no line in a report.
    when: Callable[[Network, Any], object] = lambda _network, _settings: True
    # Whether a value means something on one network only, being in its units or about its columns. Another
    # network then starts afresh. A list of nodes always does.
    of_network: bool | Callable[[Network], object] = False
    # False if another value leaves the question the same, as a time limit or the name of a unit does.
    shapes_question: bool = True

    # What a function or a command calls it. By default the field's name; None if they get it another way.
    keyword: str | None = ""
    # Words that the keyword takes in place of a value, each with the settings that it stands for.
    words: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    # The setting that gets the value in its place if that is written in per cent, such as "40%".
    per_cent_setting: str = ""
    # For a command's help: those words, and what holds if the keyword is left out.
    about_words: str = ""
    # The other settings that giving it a value stands for.
    implies: Mapping[str, Any] = field(default_factory=dict)
    required: bool = False
    # The setting that this one replaces: only one of the two may be given.
    instead_of: str = ""
    # What makes `when` true. If this is given, the keyword is refused while it would have no effect.
    needs: tuple[Part, ...] = ()

    # A number gets a slider if it has one, else a box that moves by `step`.
    slider: Slider | Callable[[Network, Any], Slider] | None = None
    step: float = 1
    # The folded part of the sidebar that holds its control, if any.
    fold: str = ""

    # Filled in from the field. The path leads through any nested settings.
    path: tuple[str, ...] = ()
    kind: Any = None
    default: Any = None

    @property
    def name(self) -> str:
        return self.path[-1]

    @property
    def called(self) -> str:
        """Within a sentence, such as "our budget" or "the chance of failure"."""
        words = self.label[:1].lower() + self.label[1:]
        return self.noun or (words if words.startswith(("our ", "the ")) else f"the {words}")

    @property
    def about(self) -> str:
        return ": ".join(filter(None, (self.symbol, self.help)))

    @property
    def lists_nodes(self) -> bool:
        return bool(self.kind == tuple[str, ...])

    def belongs_to(self, network: Network) -> bool:
        applies = self.of_network(network) if callable(self.of_network) else self.of_network
        return bool(applies or self.lists_nodes)

    @property
    def takes_per_cent(self) -> bool:
        return self.percent or bool(self.per_cent_setting)

    def of(self, settings: Any) -> Any:
        return reduce(getattr, self.path, settings)

    def put(self, settings: Any, value: Any) -> Any:
        for depth in reversed(range(len(self.path))):
            value = replace(reduce(getattr, self.path[:depth], settings), **{self.path[depth]: value})
        return value

    def in_words(self, value: Any) -> str:
        if value is None:
            return self.blank
        if isinstance(value, bool):
            return "On" if value else "Off"
        if isinstance(value, tuple):
            return listing([self.in_words(each) for each in value], most=8, empty="None")
        if isinstance(value, str):
            return (self.choices or {}).get(value, value)
        if is_dataclass(value):
            return str(value)
        return f"{number(100 * value, 4)}\N{NO-BREAK SPACE}%" if self.percent else number(value, 6)

    def shown(self, network: Network, settings: Any) -> str:
        """Its value in words, in the unit that the user asked for."""
        value, (unit, stretch) = self.of(settings), self.unit(network, settings)
        if value is not None and self.is_money(network):
            return money(stated_amount(value, 6), unit)
        return self.in_words(value) if value is None or not unit else f"{number(value * stretch)} {unit}"

    def mention(self, words: str = "") -> Part:
        """For a note that points to this setting."""
        return remedy(words, **{self.keyword: ASK}) if self.keyword else words

    def check(self, value: Any) -> None:
        def refusal(words: str) -> InputError:
            return InputError(self.mention(self.label), words, kind="bad-value", setting=self.name)

        if isinstance(value, str) and self.choices and value not in self.choices:
            raise refusal(f' is "{shorten(value)}". Choose from: {", ".join(self.choices)}.')
        for each in value if isinstance(value, tuple) else (value,):
            if isinstance(each, int | float) and not self._allows(each):
                verb = "includes" if isinstance(value, tuple) else "is"
                shown = each if isinstance(each, int) else f"{each:g}"
                sign = ", which is negative" if each < 0 else ""
                raise refusal(f" {verb} {shown}{sign}. Use {self._range_in_words()}.")

    def _allows(self, value: float) -> bool:
        return (
            -math.inf < value < math.inf
            and (self.least is None or value >= self.least)
            and (self.above is None or value > self.above)
            and (self.most is None or value <= self.most)
            and (self.below is None or value < self.below)
        )

    def _range_in_words(self) -> str:
        noun = "a whole number" if self.kind is int else "a finite number"
        if self.least is not None and self.most is not None:
            return f"{noun} between {number(self.least, 6)} and {number(self.most, 6)}"
        limits = {"of {} or more": self.least, "above {}": self.above}
        limits |= {"at most {}": self.most, "below {}": self.below}
        said = [words.format(number(limit, 6)) for words, limit in limits.items() if limit is not None]
        return f"{noun} {' and '.join(said)}".strip()


_Arguments = ParamSpec("_Arguments")
_Value = TypeVar("_Value")


class _Declare(Generic[_Arguments]):
    """`setting(default, ...)` makes a dataclass field. The other arguments are those of `Setting`."""

    def __init__(self, describe: Callable[_Arguments, Setting]) -> None:
        self._describe = describe

    def __call__(self, default: _Value, /, *words: _Arguments.args, **options: _Arguments.kwargs) -> _Value:
        return field(default=default, metadata={"setting": self._describe(*words, **options)})


setting = _Declare(Setting)


@dataclass(frozen=True)
class SolverSettings:
    """The base of each problem's settings: frozen, hashable and made of JSON values and tuples.

    The defaults are the command's. A page opens with its problem's example.
    """

    method: str = setting("exact", "Method", fold=EXPERT)
    time_limit: float | None = setting(
        None,
        "Time limit in seconds",
        "The best answer so far is kept.",
        above=0,
        step=10,
        fold=EXPERT,
        shapes_question=False,
    )
    random_seed: int = setting(
        0, "Random seed", "The same seed gives the same result.", least=0, most=2**32 - 1, fold=EXPERT
    )

    def check(self) -> None:
        """Refuse a value outside its declared range. Call it where the instance is built."""
        for each in declared(self.__class__).values():
            each.check(each.of(self))


@cache
def _declared_in(kind: Any, path: tuple[str, ...]) -> dict[str, Setting]:
    found: dict[str, Setting] = {}
    hints = get_type_hints(kind)
    for each in fields(kind):
        hint = hints[each.name]
        if is_dataclass(hints[each.name]):
            found |= _declared_in(hint, (*path, each.name))
            continue
        if get_origin(hint) in (Union, UnionType):
            (hint,) = set(get_args(hint)) - {NoneType}
        said: Setting = each.metadata["setting"]
        keyword = each.name if said.keyword == "" else said.keyword
        found[each.name] = replace(
            said, keyword=keyword, path=(*path, each.name), kind=hint, default=each.default
        )
    return found


def declared(kind: Any) -> dict[str, Setting]:
    """A problem's settings by name, in order, with those of every solver last."""
    found, shared = _declared_in(kind, ()), _declared_in(SolverSettings, ())
    return dict(sorted(found.items(), key=lambda item: item[0] in shared))
