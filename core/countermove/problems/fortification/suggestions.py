"""The settings that a sample was made for, which a page starts it with."""

from collections.abc import Mapping
from functools import cache
from typing import Any

from countermove.network import Network
from countermove.paths import ROOT
from countermove.problems.fortification.settings import EVENTS, ROADS
from countermove.reading.events import events_from
from countermove.reading.samples import SAMPLES

# The settings that only a sample fits, in the order in which they are fitted.
SUGGESTED = (
    *("threat", "events", "targets", "protect", "attack", "outage_days", "within"),
    *("price", "per", "demand_unit"),
)


def suggestions(network: Network) -> Mapping[str, Any]:
    if network.name == SAMPLES["river-valley"].title:
        return {"targets": ROADS, "protect": 1, "attack": 1}
    return _floods() if network.name == SAMPLES["romania-depots"].title else {}


@cache
def _floods() -> Mapping[str, Any]:
    return {
        "threat": EVENTS,
        "events": events_from(ROOT / "sample_data" / "romania-events.csv"),
        "targets": "both",
        "attack": 1,
        "outage_days": 30.0,
        "invest": 1_500_000.0,
        "within": 150.0,
        "penalty": 2500.0,
        "price": 0.08,
        "per": "week",
        "demand_unit": "tonne",
    }
