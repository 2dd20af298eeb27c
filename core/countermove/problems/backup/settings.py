"""What the user asks for."""

from collections.abc import Set
from dataclasses import dataclass
from typing import Literal

from countermove.errors import InputError
from countermove.network import Network
from countermove.network.siting import siting_of
from countermove.notes import ASK, remedy
from countermove.problems.sites import KEEP, KEEP_HELP
from countermove.problems.units import IN_MONEY, UnitSettings, unit_of_distance
from countermove.solving import EXPERT, setting

Change = Literal["none", "weights", "lengths", "coordinates"]

_ON_NODES = (remedy(change="weights"), " or ", remedy(change="lengths"))
_IN_PLANE = (remedy(change="coordinates"), ", or use a table of x and y with no links")


def _on_nodes(_: Network, settings: "Settings") -> bool:
    return settings.change in ("weights", "lengths")


def _in_plane(network: Network, settings: "Settings") -> bool:
    is_plain = not (network.link_count or network.travel.rule) and network.coordinates() is not None
    return settings.change == "coordinates" or is_plain


def _counts(network: Network, settings: "Settings") -> tuple[int, int, int]:
    least = 2 if settings.failure and settings.penalty is None else 1
    return least, max(3, min(len(siting_of(network).sites), 30)), 1


@dataclass(frozen=True)
class Settings(UnitSettings):
    failure: float = setting(
        0.1,
        "Chance of failure",
        "the probability that a facility is out of service. A customer's two nearest never fail together.",
        "ρ",
        least=0,
        below=1,
        percent=True,
        required=True,
        slider=(0, 0.99, 0.01),
    )
    open_count: int = setting(
        2,
        "Facilities",
        "how many to open. Each customer uses the nearest, with the second nearest as its backup.",
        "P",
        least=1,
        noun="the number of facilities",
        keyword="open",
        slider=_counts,
        when=lambda _, settings: settings.change == "none",
    )
    keep: tuple[str, ...] = setting(
        (),
        KEEP.words,
        KEEP_HELP,
        fold=EXPERT,
        when=lambda _, settings: settings.change == "none",
        needs=(remedy(change="none"),),
    )
    change: Change = setting(
        "none",
        "Question",
        "Find the best places, or keep a pair of your own and change something else to suit it.",
        choices={
            "none": "Where should the facilities go?",
            "weights": "Which demands should change?",
            "lengths": "Which links should change?",
            "coordinates": "Where should customers move?",
        },
    )
    pair: tuple[str, ...] = setting((), "Your pair", "Where your two facilities stand.", when=_on_nodes)
    sites: tuple[tuple[float, ...], ...] = setting(
        (),
        "Your sites",
        "a facility in the plane; give two.",
        "X,Y",
        keyword="site",
        instead_of="pair",
        of_network=True,
        when=_in_plane,
        needs=_IN_PLANE,
    )
    budget: float | None = setting(
        None,
        "Budget",
        "spent on less travel to your pair. A unit of change costs 1, unless the tables say otherwise.",
        "B",
        **IN_MONEY,
        of_network=True,
        least=0,
        when=lambda _, settings: settings.change != "none",
        needs=(remedy(change=ASK),),
    )
    max_decrease: float = setting(
        1.0,
        "Largest decrease",
        "As a share of each present value, unless your table gives a limit.",
        least=0,
        most=1,
        percent=True,
        slider=(0, 1, 0.05),
        when=_on_nodes,
        needs=_ON_NODES,
    )
    max_increase: float | None = setting(
        None,
        "Largest increase",
        "As a multiple of each present value, unless your table gives a limit.",
        least=0,
        blank="No limit",
        step=0.5,
        fold=EXPERT,
        when=_on_nodes,
        needs=_ON_NODES,
    )
    penalty: float | None = setting(
        None,
        "Penalty for going unserved",
        "what a unit of demand costs without a facility, as a distance. Nobody travels further than this.",
        "D",
        least=0,
        most=1e15,
        blank="Everyone must be served",
        unit=unit_of_distance,
        about_words="In the data's unit. Default: all must be served.",
        of_network=True,
        step=10,
        fold=EXPERT,
        when=lambda _, settings: settings.change in ("none", "weights"),
        needs=(remedy(change="weights"), ", or no ", remedy(change=ASK)),
    )
    norm: float = setting(
        2.0,
        "Norm of distances",
        "1 follows a street grid, 2 is the straight line.",
        "p",
        least=1,
        fold=EXPERT,
        when=_in_plane,
        needs=_IN_PLANE,
    )

    @property
    def seeks_cheapest(self) -> bool:
        """Whether the value is the cost of a change, and not F."""
        return self.change in ("weights", "lengths") and self.budget is None


def complete(_: Network, settings: Settings, _given: Set[str]) -> Settings:
    """A page suggests a pair. A command or a notebook must name one."""
    pair, site, change = remedy(pair=ASK), remedy(site=ASK), remedy(change=settings.change)
    if settings.open_count != 2 and (settings.change != "none" or settings.pair or settings.sites):
        words = (
            pair,
            ", ",
            site,
            " and ",
            remedy(change=ASK),
            " are for two facilities. Drop them, or drop ",
        )
        raise InputError(*words, remedy(open=ASK), ".", kind="conflict")
    if settings.change in ("weights", "lengths") and not settings.pair:
        raise InputError(change, " needs your two nodes. Add ", pair, ".", kind="missing")
    if settings.change == "coordinates" and not settings.sites:
        raise InputError(change, " needs your two sites. Add ", site, " with each.", kind="missing")
    return settings
