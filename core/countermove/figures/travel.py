"""Demand times distance in the user's terms: money if it has a price, and the average trip beside it."""

from collections.abc import Callable
from dataclasses import dataclass

from countermove.figures.display_unit import DisplayUnit
from countermove.figures.story import KeyFigure
from countermove.network import Network
from countermove.network.siting import siting_of
from countermove.problems.units import UnitSettings, unit_of_distance, unit_of_money
from countermove.text import money, rounded_amount, shorten, stated_amount

_SPACE = "\N{NO-BREAK SPACE}"
_LONGEST_NAME = 16
# Enough to tell apart bounds that are 0.1 % apart.
_BOUND_DIGITS = 4


@dataclass(frozen=True)
class TravelWording:
    """Its methods take a `cost` as the solvers count it: demand times distance, in the data's units."""

    settings: UnitSettings
    unit: str
    # How many of `unit` make one of the data's.
    stretch: float
    demand: float
    # Of budgets and purchases, if it is known.
    currency: str

    @property
    def factor(self) -> float:
        """From a cost to the number that is shown."""
        return self.stretch * (self.settings.price or 1.0)

    @property
    def trip_factor(self) -> float:
        """From a cost to the average trip."""
        return self.stretch / (self.demand or 1.0)

    @property
    def is_money(self) -> bool:
        return self.settings.price is not None

    @property
    def noun(self) -> str:
        return "cost" if self.is_money else "travel"

    @property
    def span(self) -> str:
        """Such as " a year"."""
        return "" if self.settings.per == "once" else f" a {self.settings.per}"

    @property
    def haul(self) -> str:
        """The unit of demand times distance, such as "tonne-km"."""
        demand = _name(self.settings.demand_unit)
        return f"{demand}-{self.unit or 'units'}" if demand else self.unit

    def total(self, cost: float) -> str:
        """For a sentence: "€1.2 million a year", or "3.4 billion tonne-km"."""
        return self.brief(cost) + self.span

    def brief(self, cost: float) -> str:
        """The total without its span of time, where room is short."""
        return self._write_briefly(cost * self.factor)

    def money(self, amount: float, write: Callable[[float], str] = stated_amount) -> str:
        """A budget, or what a purchase costs."""
        return money(write(amount), self.currency)

    def distance(self, length: float) -> str:
        return f"{rounded_amount(length * self.stretch)}{_SPACE}{self.unit}".rstrip(_SPACE)

    def trip(self, cost: float) -> str:
        """The average, per unit of demand."""
        return self.distance(cost / self.demand if self.demand else 0.0)

    def figure(self, label: str, cost: float, about: str = "") -> KeyFigure:
        """A total, with the average trip beside it."""
        about = f"{about} Demand times distance{', at your price' if self.is_money else ''}.".strip()
        return KeyFigure(label + self.span, self.brief(cost), f"{about} Average trip: {self.trip(cost)}.")

    @property
    def total_unit(self) -> str:
        """Of a cost times `factor`, without its span of time."""
        return _name(self.settings.currency) if self.is_money else self.haul

    def title(self, name: str) -> str:
        """For an axis or a column: "Worst cost, € a year"."""
        unit = (self.total_unit + self.span).strip()
        return f"{name}, {unit}" if unit else name

    def distance_title(self, name: str) -> str:
        """For an axis or a column of distances times `stretch`."""
        return f"{name}, {self.unit}" if self.unit else name

    def display_unit(self, name: str, factor: float = 1.0) -> DisplayUnit:
        """For a solver whose values times `factor` are costs."""
        return DisplayUnit(
            self.title(name), factor * self.factor, self._write_bound, self.span, self._write_briefly
        )

    @property
    def assumptions(self) -> tuple[str, ...]:
        if self.settings.price is None:
            return ()
        demand = _name(self.settings.demand_unit) or "unit of demand"
        unit = self.unit.replace("miles", "mile")
        way = f"1{_SPACE}{unit}" if unit else "one unit of distance"
        return (f"Taking one {demand} over {way} costs {self._write(self.settings.price, 6)}.",)

    def _write_briefly(self, shown: float) -> str:
        return self._write(shown, 3)

    def _write_bound(self, shown: float) -> str:
        return self._write(shown, _BOUND_DIGITS)

    def _write(self, shown: float, digits: int) -> str:
        if not self.is_money:
            return f"{rounded_amount(shown, digits)} {self.haul}".rstrip()
        amount = money(rounded_amount(abs(shown), digits), _name(self.settings.currency))
        return f"{'−' if shown < 0 else ''}{amount}"


def _name(typed: str) -> str:
    return shorten(" ".join(typed.split()), _LONGEST_NAME)


def wording_of(network: Network, settings: UnitSettings) -> TravelWording:
    unit, stretch = unit_of_distance(network, settings)
    demand, (currency, _) = float(siting_of(network).demands.sum()), unit_of_money(network, settings)
    return TravelWording(settings, _name(unit), stretch, demand, currency)
