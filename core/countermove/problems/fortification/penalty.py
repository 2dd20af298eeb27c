"""A penalty to start a page with, and to offer where a question is refused for want of one."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache

import numpy as np

from countermove.errors import InputError
from countermove.network import Network
from countermove.network.siting import siting_of
from countermove.notes import remedy
from countermove.problems.fortification.settings import EVENTS, SITES, Settings, lists_capacities
from countermove.problems.units import SET_PENALTY
from countermove.text import number

_MOST_SITES_MEASURED = 16


def may_go_unserved(network: Network, settings: Settings) -> bool:
    """Whether the question is of a kind in which that is to be expected."""
    has_capacities = lists_capacities(network) and not settings.ignore_capacities
    has_events = settings.threat == EVENTS and bool(settings.events)
    return has_capacities or has_events or settings.targets != SITES


def default_penalty(network: Network, settings: Settings) -> float | None:
    """A page's, until the user sets one."""
    return usual_penalty(network) if may_go_unserved(network, settings) else None


@lru_cache(maxsize=4)
def usual_penalty(network: Network, facilities: tuple[str, ...] | None = None) -> float:
    """About twice the longest trip from a customer to a facility, judged by a spread of the facilities."""
    siting = siting_of(network)
    sites = siting.sites_named(facilities) if facilities else siting.sites
    distances = siting.distances(sites[:: len(sites) // _MOST_SITES_MEASURED + 1])[:, siting.customers]
    return float(f"{2 * distances.max(where=np.isfinite(distances), initial=0):.2g}") or 1.0


@contextmanager
def offering_a_penalty(network: Network, settings: Settings) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        if SET_PENALTY not in error.note.remedies or error.note.advice:
            raise
        penalty = usual_penalty(network, settings.facilities)
        offer = remedy(
            f"use a penalty of {number(penalty)}", penalty=int(penalty) if penalty >= 10 else penalty
        )
        raise InputError(error.note.advising("For about twice the longest trip, ", offer, ".")) from None
