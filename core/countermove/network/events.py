"""Events, such as floods, that take out several sites or roads at once."""

from collections.abc import Sequence
from dataclasses import dataclass

from countermove.network.names import words_of

DAYS_IN_A_YEAR = 365
# In the headers of a table of events.
EVENT_WORDS = "event events scenario hazard disaster incident threat ereignis szenario evenement evento"
CHANCE_WORDS = "chance probability prob likelihood aep wahrscheinlichkeit probabilite probabilidad"

# The ids of a road's two ends.
Road = tuple[str, str]


@dataclass(frozen=True)
class Circle:
    """On the globe, x is the longitude, y the latitude and the radius in kilometres."""

    x: float
    y: float
    radius: float
    on_globe: bool = False


@dataclass(frozen=True)
class Event:
    """With `days`, `chance` is the chance in a year. Without, it is the share of the time.

    It names what it takes out, so it outlives changes to the network: a new site within a circle is hit too.
    """

    name: str
    chance: float
    days: float | None = None
    sites: tuple[str, ...] = ()
    roads: tuple[Road, ...] = ()
    circles: tuple[Circle, ...] = ()

    @property
    def share(self) -> float:
        """Of all the time, in which the event is in force."""
        return self.chance if self.days is None else self.chance * self.days / DAYS_IN_A_YEAR

    def __str__(self) -> str:
        return self.name


def heads_events(header: Sequence[str]) -> bool:
    """Whether the first column names events, and another gives their chances."""
    first, *others = (set(words_of(name)) for name in header or [""])
    is_chance = set(CHANCE_WORDS.split()).intersection
    return bool(first & set(EVENT_WORDS.split())) and not is_chance(first) and any(map(is_chance, others))


def event_rows(events: Sequence[Event]) -> tuple[dict[str, str | float], ...]:
    """The rows of a table that reads back as these events."""
    rows: list[dict[str, str | float]] = []
    has_days = any(event.days is not None for event in events)
    for event in events:
        # A share of the time is the same as that chance of a whole year.
        days = DAYS_IN_A_YEAR if event.days is None else event.days
        timing = {"chance": event.chance} | ({"days": days} if has_days else {})
        losses: list[dict[str, str | float]] = [{"site": site} for site in event.sites]
        losses += [{"source": source, "target": target} for source, target in event.roads]
        for circle in event.circles:
            east, north = ("longitude", "latitude") if circle.on_globe else ("x", "y")
            losses.append({east: circle.x, north: circle.y, "radius": circle.radius})
        rows += [{"event": event.name, **timing, **loss} for loss in losses]
    return tuple(rows)
