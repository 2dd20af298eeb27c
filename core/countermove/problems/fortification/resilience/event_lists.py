"""Making and changing a list of events, as a page does."""

from collections.abc import Sequence

import numpy as np

from countermove.network import Network
from countermove.network.columns import group_columns, node_texts
from countermove.network.events import Event
from countermove.network.siting import siting_of
from countermove.problems.fortification.resilience.assets import Assets
from countermove.problems.fortification.resilience.hits import checked_hits

# What a new event has until the user says otherwise: its chance in a year, and its days.
USUAL_CHANCE, USUAL_DAYS = 0.1, 30.0
_EXAMPLE = "Example: "


def example_event(network: Network, site: str) -> Event:
    """It gives the page something to show until there is a real one."""
    return Event(f"{_EXAMPLE}{network.labels_of([site])[0]} is down", USUAL_CHANCE, USUAL_DAYS, (site,))


def is_example(events: Sequence[Event]) -> bool:
    """Whether there is only the example, as it was made."""
    timings = [(event.name.startswith(_EXAMPLE), event.chance, event.days) for event in events]
    return timings == [(True, USUAL_CHANCE, USUAL_DAYS)]


def with_added(events: Sequence[Event], new: Sequence[Event]) -> tuple[Event, ...]:
    """A new event takes the place of one with its name, and of the example."""
    return tuple({event.name: event for event in (*(() if is_example(events) else events), *new)}.values())


def unused_name(events: Sequence[Event]) -> str:
    taken = {event.name for event in events}
    return next(name for at in range(1, len(taken) + 2) if (name := f"Event {at}") not in taken)


def region_columns(network: Network) -> list[str]:
    """The columns that sort sites into groups."""
    return [name for name in group_columns(network) if _regions(network, name)]


def _regions(network: Network, column: str) -> dict[str, list[str]]:
    """The ids of the sites in each. Spellings that differ only in case or spaces are one region."""
    texts, regions, names = node_texts(network, column), dict[str, list[str]](), dict[str, str]()
    for site in siting_of(network).sites.tolist():
        if name := " ".join(texts[site].split()):
            regions.setdefault(names.setdefault(name.casefold(), name), []).append(network.ids[site])
    return regions


def events_by_region(network: Network, column: str, chance: float, days: float | None) -> list[Event]:
    """For each region an event that takes out all its sites."""
    return [
        Event(f"{column} {name}" if name.isdecimal() else name, chance, days, tuple(sites))
        for name, sites in _regions(network, column).items()
    ]


def losses_of(network: Network, events: Sequence[Event]) -> list[list[str]]:
    """For each event, the names of all the sites and roads in its way. It refuses events that are unsound."""
    assets = Assets(network, np.asarray(siting_of(network).sites))
    return [list(map(assets.label, hit)) for hit in checked_hits(assets, events)]
