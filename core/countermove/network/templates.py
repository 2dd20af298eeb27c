"""For each problem, small filled-in tables to copy. All their figures are invented."""

from dataclasses import dataclass

from countermove.network.source import Purpose
from countermove.tables import Table


@dataclass(frozen=True)
class Template:
    # Their columns are named after their roles.
    tables: tuple[Table, ...]
    about: str
    purpose: Purpose
    # Roles that the problem can also read.
    more: tuple[str, ...] = ()

    @property
    def roles(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys((*(name for table in self.tables for name in table.columns), *self.more)))


def _table(title: str, header: str, *rows: tuple[str | float, ...]) -> Table:
    return Table(title, header.split(), rows)


_PAIRS = (("Ann", "Bob"), ("Ann", "Cem"), ("Bob", "Dia"), ("Cem", "Dia"), ("Dia", "Eve"), ("Eve", "Fay"))
_PEOPLE = ("Ann", "Bob", "Cem", "Dia", "Eve", "Fay")
_CUSTOMERS = _table(
    "Customers",
    "id latitude longitude demand",
    ("Leeds", 53.8, -1.55, 450),
    ("Bristol", 51.45, -2.6, 380),
    ("Norwich", 52.63, 1.3, 140),
    ("Newcastle", 54.97, -1.61, 260),
    ("Southampton", 50.9, -1.4, 210),
    ("Liverpool", 53.41, -2.98, 420),
)
_SITES = (
    ("Doncaster", 53.52, -1.13),
    ("Swindon", 51.56, -1.78),
    ("Luton", 51.88, -0.42),
    ("Wigan", 53.54, -2.63),
)
_FACILITIES = (
    "In place of coordinates: town names, x and y, roads (source, target, length), or a table of distances "
    "from customers to sites. Without sites, a facility may stand at any customer."
)
_OF_FACILITIES = ("source", "target", "length", "x", "y")
_INFLUENCE = (
    "A one-way link says that its source influences its target. Only those two columns are needed. "
    "A survey with a column for each friend will do too."
)

TEMPLATES = {
    "competitive": Template(
        (
            _table(
                "Links",
                "source target direction weight",
                *(
                    (*pair, "one-way", weight)
                    for pair, weight in zip(_PAIRS, (2, 1, 1, 1, 2, 1), strict=True)
                ),
            ),
            _table(
                "People",
                "id value leader_cost follower_cost positive_threshold negative_threshold",
                *((name, 1 + at % 3, 1 + at % 2, 2, 1 + at // 3, 2) for at, name in enumerate(_PEOPLE)),
            ),
        ),
        _INFLUENCE,
        "ties",
        ("nomination",),
    ),
    "influence": Template(
        (
            _table(
                "Links",
                "source target direction probability",
                *(
                    (*pair, "one-way", chance)
                    for pair, chance in zip(_PAIRS, (0.5, 0.3, 0.2, 0.4, 0.6, 0.1), strict=True)
                ),
            ),
            _table(
                "People",
                "id value cost",
                *((name, 10 + 5 * (at % 3), 1 + at % 2) for at, name in enumerate(_PEOPLE)),
            ),
        ),
        _INFLUENCE,
        "ties",
        ("weight", "nomination"),
    ),
    "fortification": Template(
        (
            _CUSTOMERS,
            _table(
                "Sites",
                "id latitude longitude protection_cost attack_cost failure",
                *((*site, 2 + at % 3, 1 + at % 2, (1 + at) / 50) for at, site in enumerate(_SITES)),
            ),
        ),
        _FACILITIES,
        "places",
        (*_OF_FACILITIES, "capacity", "opening_cost", "expansion_cost", "extra_capacity"),
    ),
    "backup": Template(
        (_CUSTOMERS, _table("Sites", "id latitude longitude", *_SITES)),
        _FACILITIES,
        "places",
        (*_OF_FACILITIES, "increase_cost", "decrease_cost", "max_increase", "max_decrease"),
    ),
}
