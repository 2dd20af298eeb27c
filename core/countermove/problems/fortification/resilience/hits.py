"""What each event takes out of a network."""

import math
from collections.abc import Sequence

import numpy as np

from countermove.arrays import Ints
from countermove.errors import InputError
from countermove.network.distances import great_circle
from countermove.network.events import Circle, Event
from countermove.network.siting import siting_of
from countermove.notes import ASK, Note, remedy
from countermove.problems.fortification.budget import TOLERANCE
from countermove.problems.fortification.resilience.assets import Assets, Down
from countermove.problems.seeds import nodes_named
from countermove.problems.sites import sites_called
from countermove.text import listing, number, percent, shorten

_AN_ATTACKER = remedy("plan against an attacker", threat="attack")


def hits_of(assets: Assets, events: Sequence[Event]) -> tuple[tuple[Down, ...], list[Note]]:
    """A site that is no facility and no candidate is passed over."""
    if not events:
        parts = ("There are no events. ", remedy("Add some", events=ASK), ", or ")
        raise InputError(*parts, _AN_ATTACKER, ".", kind="missing")
    try:
        hits = checked_hits(assets, events)
    except InputError as error:
        raise InputError(error.note.advising("Or ", _AN_ATTACKER, ".")) from None
    idle = [f'"{event.name}"' for event, hit in zip(events, hits, strict=True) if not hit]
    words = f"No facility is in the way of {listing(idle)}."
    return hits, [Note.of("idle-events", words, count=len(idle))] * bool(idle)


def checked_hits(assets: Assets, events: Sequence[Event]) -> tuple[Down, ...]:
    _check_timing(events)
    return tuple(_hit_by(assets, event) for event in events)


def _check_timing(events: Sequence[Event]) -> None:
    for event in events:
        if not (0 <= event.chance <= 1 and 0 <= (event.days or 0) < math.inf):
            words = f'The event "{shorten(event.name)}" needs a chance from 0 to 1, and days of 0 or more.'
            raise InputError(f"{words} Correct it.", kind="bad-events")
    if (total := math.fsum(event.share for event in events)) > 1 + TOLERANCE:
        advice = "Lower their chances or their days."
        if all(event.days is None for event in events):
            advice = 'If these are chances in a year, add a column "days" that says how long each lasts.'
        raise InputError(
            f"The events are in force for {percent(total, 1)} of the time. They do not overlap, so their "
            f"shares must sum to at most 1, not {number(total, 3)}. {advice}",
            kind="bad-events",
        )


def _hit_by(assets: Assets, event: Event) -> Down:
    network, where = assets.network, f'The event "{shorten(event.name)}"'
    hit = {assets.site_at.get(node, -1) for node in sites_called(network, event.sites, where).tolist()}
    for circle in event.circles:
        hit.update(_within(assets, circle, where).tolist())
    if event.roads and siting_of(network).metric != "links":
        words = f"{where} cuts a road, but trips here follow no roads. Load the roads, or take that row out."
        raise InputError(words, kind="bad-events")
    for road in event.roads:
        ends = np.array(nodes_named(network, road, where))
        if (asset := int(assets.roads_between(ends[:1], ends[1:])[0])) < 0:
            first, second = map(shorten, road)
            words = f'{where} cuts a road from "{first}" to "{second}", but no road joins them. Correct it.'
            raise InputError(words, kind="bad-events")
        hit.add(asset)
    return tuple(sorted(hit - {-1}))


def _within(assets: Assets, circle: Circle, where: str) -> Ints:
    names = ("longitude", "latitude") if circle.on_globe else ("x", "y")
    points, centre = assets.network.points(*names)[assets.sites], np.array([circle.x, circle.y])
    for site in np.flatnonzero(np.isnan(points).any(axis=1)).tolist():
        raise InputError(
            f'{where} has a centre in {" and ".join(names)}, which "{shorten(assets.label(site))}" lacks. '
            "Give the centre and the sites coordinates of the same kind, or name the sites that it hits.",
            kind="bad-events",
        )
    away = great_circle(points, centre) if circle.on_globe else np.hypot(*(points - centre).T)
    return np.flatnonzero(away <= circle.radius * (1 + 1e-12))
