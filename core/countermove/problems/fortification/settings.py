"""What the user asks for."""

from dataclasses import dataclass

from countermove.network import Network
from countermove.network.events import DAYS_IN_A_YEAR, Event
from countermove.network.siting import siting_of
from countermove.notes import ASK, remedy
from countermove.problems.sites import KEEP, KEEP_HELP
from countermove.problems.units import IN_MONEY, UnitSettings, unit_of_distance
from countermove.solving import EXPERT, setting
from countermove.text import shorten

MUST_AND_NEVER = "Must and never"
ATTACK, CHANCE, EVENTS = "attack", "chance", "events"
SITES, ROADS = "sites", "roads"
TRAVEL, BEYOND = "travel", "beyond"
_AN_ATTACKER = (remedy(threat=ATTACK), " or ", remedy(compare_threats=True))
MUST, NEVER = remedy("Must be protected", must=ASK), remedy("Never protected", never=ASK)


def lists_capacities(network: Network) -> bool:
    return "capacity" in network.node_values or network.doubt_about("nodes", "capacity") is not None


def _penalty_unit(network: Network, settings: "Settings") -> tuple[str, float]:
    """Money for a unit of demand where there is a price, and else a distance."""
    unit, stretch = unit_of_distance(network, settings)
    if settings.price is None or not settings.price > 0:
        return unit, stretch
    return (
        f"{settings.currency} a {shorten(settings.demand_unit.strip(), 10) or 'unit'}",
        stretch * settings.price,
    )


def _most_to_protect(network: Network, settings: "Settings") -> int:
    return min(settings.facility_count - 1 if settings.targets == SITES else network.link_count, 20)


def _most_to_attack(network: Network, settings: "Settings") -> int:
    if settings.targets != SITES:
        return min(network.link_count, 6)
    return min(settings.facility_count - (settings.penalty is None), 12)


@dataclass(frozen=True)
class Settings(UnitSettings):
    facilities: tuple[str, ...] | None = setting(
        None, "Facilities", "Their ids.", blank="Placed for me", instead_of="open_count"
    )
    open_count: int = setting(
        10,
        "Facilities to open",
        "they go where normal service costs least.",
        "p",
        noun="the number of facilities",
        keyword="open",
        slider=lambda network, _: (1, min(len(siting_of(network).sites), 100), 1),
        when=lambda _, settings: settings.facilities is None,
    )
    keep: tuple[str, ...] = setting(
        (),
        KEEP.words,
        KEEP_HELP,
        fold=MUST_AND_NEVER,
        when=lambda _, settings: settings.facilities is None,
        needs=(remedy(open=ASK),),
    )
    protect: int = setting(
        3,
        "We protect",
        "these cannot be destroyed, and never fail.",
        "q",
        noun="the number protected",
        least=0,
        required=True,
        slider=lambda network, settings: (0, _most_to_protect(network, settings), 1),
        when=lambda _, settings: settings.protect_budget is None and settings.invest is None,
    )
    protect_budget: float | None = setting(
        None,
        "Our budget",
        "what the protected sites may cost together, by each one's cost to protect.",
        "B",
        least=0,
        **IN_MONEY,
        instead_of="protect",
        of_network=True,
        when=lambda _, settings: settings.protect_budget is not None and settings.invest is None,
    )
    invest: float | None = setting(
        None,
        "Our budget for everything",
        "what protecting, opening candidates and expanding may cost together.",
        "B",
        least=0,
        **IN_MONEY,
        instead_of="protect",
        of_network=True,
        when=lambda _, settings: settings.invest is not None,
    )
    targets: str = setting(
        SITES,
        "Targets",
        "What can be protected, and what an attacker may destroy. A cut closes a road both ways.",
        choices={SITES: "Sites", ROADS: "Roads", "both": "Sites and roads"},
        of_network=True,
        when=lambda _, settings: settings.targets != SITES,
    )
    must: tuple[str, ...] = setting(
        (),
        MUST.words,
        "Ids or names, and a road as a-b. They count against the number or the budget.",
        fold=MUST_AND_NEVER,
    )
    never: tuple[str, ...] = setting((), NEVER.words, "Ids or names, and a road as a-b.", fold=MUST_AND_NEVER)
    attack: int = setting(
        3,
        "The attacker destroys",
        "chosen after seeing our plan.",
        "r",
        noun="the number destroyed",
        least=0,
        slider=lambda network, settings: (0, _most_to_attack(network, settings), 1),
        when=lambda _, settings: settings.weighs(ATTACK) and settings.attack_budget is None,
        needs=_AN_ATTACKER,
    )
    attack_budget: float | None = setting(
        None,
        "The attacker's budget",
        "What the destroyed sites may cost together, by each one's cost to attack.",
        least=0,
        instead_of="attack",
        of_network=True,
        when=lambda _, settings: settings.weighs(ATTACK) and settings.attack_budget is not None,
        needs=_AN_ATTACKER,
    )
    events: tuple[Event, ...] = setting(
        (),
        "Events",
        "A table of floods and the like: each event's name, its chance, and the sites, roads or circle that "
        "it takes out. With a column of days, the chance is that in a year.",
        of_network=True,
        implies={"threat": EVENTS},
        when=lambda _, settings: settings.threat == EVENTS,
        needs=(remedy(threat=EVENTS),),
    )
    threat: str = setting(
        ATTACK,
        "What can go wrong",
        "Against an attacker the worst cost counts; against chance or events, the expected cost.",
        choices={ATTACK: "An attacker", CHANCE: "Chance", EVENTS: "Events"},
    )
    failure: float | None = setting(
        None,
        "Chance of failure",
        "That an unprotected site is down, if it has no value of its own. Sites fail independently.",
        least=0,
        most=1,
        blank="Each site's own",
        percent=True,
        step=0.05,
        when=lambda _, settings: settings.weighs(CHANCE),
        needs=(remedy(threat="chance"),),
    )
    outage_days: float | None = setting(
        None,
        "Days that an outage lasts",
        "With this, a chance of failure is that in a year. Without, it is the share of the time that a site "
        "is down.",
        least=0,
        noun="the days of an outage",
        most=DAYS_IN_A_YEAR,
        blank="Not given",
        of_network=True,
        when=lambda _, settings: settings.weighs(CHANCE),
        needs=(remedy(threat=CHANCE),),
    )
    within: float | None = setting(
        None,
        "Service standard",
        "A distance. Demand that is served from further, or not at all, is reported.",
        unit=unit_of_distance,
        about_words="In the data's unit.",
        of_network=True,
        least=0,
        step=10,
    )
    objective: str = setting(
        TRAVEL,
        "What counts",
        "Demand times distance, or only the demand beyond the service standard.",
        choices={TRAVEL: "Travel", BEYOND: "Demand beyond the standard"},
        of_network=True,
        when=lambda _, settings: settings.objective != TRAVEL,
    )
    penalty: float | None = setting(
        None,
        "Penalty for going unserved",
        "what a unit of unserved demand costs, as a distance. Nobody travels further. With a price, a page "
        "shows it in money.",
        "D",
        least=0,
        blank="All must be served",
        unit=_penalty_unit,
        about_words="In the data's unit. Default: all must be served.",
        of_network=True,
        step=10,
        fold=EXPERT,
    )
    ignore_capacities: bool = setting(
        False,
        "Ignore capacities",
        "Any site can then serve any amount.",
        of_network=True,
        fold=EXPERT,
        when=lambda network, _: lists_capacities(network),
    )
    compare_threats: bool = setting(
        False,
        "Compare the threats",
        "Also plan for the other threat, and cost both plans under both.",
        fold=EXPERT,
    )
    list_ties: bool = setting(False, "List the equally good plans")

    @property
    def facility_count(self) -> int:
        return self.open_count if self.facilities is None else len(self.facilities)

    @property
    def spending(self) -> tuple[str, float]:
        """The keyword that limits what we buy, and its value."""
        if self.invest is not None:
            return "invest", self.invest
        if self.protect_budget is not None:
            return "protect_budget", self.protect_budget
        return "protect", self.protect

    @property
    def must_serve_all(self) -> bool:
        """Whether nothing puts a cost on demand that goes unserved."""
        return self.penalty is None and self.objective != BEYOND

    def weighs(self, threat: str) -> bool:
        return self.threat == threat or self.compare_threats
