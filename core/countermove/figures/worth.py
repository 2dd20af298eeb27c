"""What a plan is worth, and how it stands against another, in the headline's unit. All plain text."""

import math
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from countermove.figures.display_unit import DisplayUnit
from countermove.solving import Solved
from countermove.solving.regret import gain_of
from countermove.text import number

if TYPE_CHECKING:
    from countermove.figures.story import View


def unit_of_worth(view: "View[Any, Any]", solved: Solved[Any, Any]) -> DisplayUnit:
    unit = view.display_unit_of(solved)
    title = view.plans.measure(solved.settings) or unit.title
    return replace(unit, title=title, write=unit.write_briefly or unit.write)


def noun_of(unit: DisplayUnit) -> str:
    """Such as "worst-case cost"."""
    noun = unit.title[:1].lower() + unit.title.partition(", ")[0][1:]
    return noun.replace("worst ", "worst-case ")


def share_in_words(share: float, is_limit: bool = False) -> str:
    """To two digits, so that nothing small reads as 0. A limit is rounded up."""
    shown = 100 * share
    if shown > 0:
        unit = min(1.0, 10.0 ** (math.floor(math.log10(shown)) - 1))
        shown = unit * (math.ceil(shown / unit - 1e-9) if is_limit else round(shown / unit))
    return f"{number(shown) if shown >= 0.001 or not shown else 'under 0.001'}\N{NO-BREAK SPACE}%"


def gap_between(unit: DisplayUnit, worth: float, other: float) -> str:
    """Such as "€12,000 (3 %)"."""
    gap = abs(worth - other)
    return unit.say(gap) + (f" ({share_in_words(gap / abs(other))})" if other else "")


def against(unit: DisplayUnit, worth: float, other: float, higher_wins: bool) -> str:
    """Such as "worse by €12,000 (3 %)"."""
    gain = gain_of(worth, other, higher_wins)
    if not gain:
        return "just as good"
    return f"{'better' if gain > 0 else 'worse'} by {gap_between(unit, worth, other)}"
