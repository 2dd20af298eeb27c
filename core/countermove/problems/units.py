"""The user's names for demand and distance, and their price. They change the wording, never the answer."""

from dataclasses import dataclass
from typing import Any

from countermove.errors import InputError
from countermove.network import Network
from countermove.network import distances as measured
from countermove.network.currency import currency_of
from countermove.notes import ASK, remedy
from countermove.solving import SolverSettings, setting
from countermove.text import shorten

UNITS = "Units and price"
_COSTS = ("protection_cost", "road_protection_cost", "opening_cost", "expansion_cost", "decrease_cost")
SET_PENALTY = remedy("set a penalty for unserved demand", penalty=ASK)


def _is_priced(_: Network, settings: "UnitSettings") -> bool:
    return settings.price is not None


@dataclass(frozen=True)
class UnitSettings(SolverSettings):
    """The base of the settings of a problem whose cost is demand times distance."""

    demand_unit: str = setting(
        "", "Unit of demand", "One of them, such as tonne or patient.", fold=UNITS, shapes_question=False
    )
    distance_unit: str = setting(
        "",
        "Unit of distance",
        "Such as km or min. Data that states its own is converted to km, m, miles or ft, or else keeps it.",
        of_network=lambda network: not stated_unit(network),
        fold=UNITS,
        shapes_question=False,
    )
    price: float | None = setting(
        None,
        "Price of travel",
        "For one unit of demand over one unit of distance. Totals are then in money.",
        above=0,
        most=1e12,
        step=0.05,
        fold=UNITS,
        shapes_question=False,
    )
    currency: str = setting(
        "€",
        "Currency",
        "A sign or a code, such as $ or CHF.",
        fold=UNITS,
        shapes_question=False,
        when=_is_priced,
        needs=(remedy(price=ASK),),
    )
    per: str = setting(
        "once",
        "Demand is per",
        "Totals are for this span of time.",
        choices={
            "once": "No set period",
            "day": "Day",
            "week": "Week",
            "month": "Month",
            "year": "Year",
        },
        fold=UNITS,
        shapes_question=False,
    )


def stated_unit(network: Network) -> str:
    """The data's own unit of distance, such as "km" or "min", or "" if it does not say."""
    try:
        is_linked = measured.metric_of(network) in ("links", "table")
    except InputError:
        # Controls ask before the data is checked.
        return ""
    if is_linked and (measured.length_role(network) or network.travel.blank_length is not None):
        unit = network.travel.unit
        return unit if unit in (*measured.KILOMETRES, "min", "h", "s") else ""
    return "km" if measured.placing_pair(network) == ("longitude", "latitude") else ""


def unit_of_distance(network: Network, settings: UnitSettings) -> tuple[str, float]:
    """The unit to show, and how many of it make one of the data's. Kilometres are never renamed miles."""
    stated, named = stated_unit(network), settings.distance_unit.strip()
    known = _SPELLINGS.get(named.lower().removesuffix("s"))
    if stated in measured.KILOMETRES and known:
        return known, measured.KILOMETRES[stated] / measured.KILOMETRES[known]
    return stated or named, 1.0


def unit_of_money(network: Network, settings: UnitSettings) -> tuple[str, float]:
    """Costs are taken to be in the currency of the price, or else in that which their columns name."""
    if settings.price is None:
        return currency_of(network, *_COSTS), 1.0
    return shorten(" ".join(settings.currency.split()), 16), 1.0


# For the declaration of a sum of money.
IN_MONEY: dict[str, Any] = {"unit": unit_of_money, "is_money": lambda _network: True}


_SPELLINGS = {
    spelling: unit
    for unit, spellings in {
        "km": ("km", "kilometre", "kilometer"),
        "m": ("m", "metre", "meter"),
        "miles": ("mi", "mile"),
        "ft": ("ft", "foot", "feet"),
        "nautical miles": ("nmi", "nautical mile"),
    }.items()
    for spelling in spellings
}
