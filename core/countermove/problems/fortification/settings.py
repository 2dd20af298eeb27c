"""What the user asks for."""

from dataclasses import dataclass

from countermove.network import Network
from countermove.network.siting import siting_of
from countermove.notes import ASK, remedy
from countermove.problems.sites import KEEP, KEEP_HELP
from countermove.problems.units import UnitSettings
from countermove.solving import setting

REAL_WORLD = "Budgets, capacities and chance"
MUST_AND_NEVER = "Must and never"
ATTACK, CHANCE = "attack", "chance"
MUST, NEVER = remedy("Must be protected", must=ASK), remedy("Never protected", never=ASK)


def lists_capacities(network: Network) -> bool:
    return "capacity" in network.node_values or network.doubt_about("nodes", "capacity") is not None


@dataclass(frozen=True)
class Settings(UnitSettings):
    facilities: tuple[str, ...] | None = setting(
        None, "Facilities", "Their ids.", blank="Placed for me", instead_of="open_count"
    )
    open_count: int = setting(
        10,
        "Facilities to open",
        "they go where normal service costs least, which is the p-median problem.",
        "p",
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
        least=0,
        required=True,
        slider=lambda _, settings: (0, min(settings.facility_count - 1, 20), 1),
        when=lambda _, settings: settings.protect_budget is None,
    )
    protect_budget: float | None = setting(
        None,
        "Our budget",
        "what the protected sites may cost together, by their protection_cost.",
        "B",
        least=0,
        instead_of="protect",
        of_network=True,
        when=lambda _, settings: settings.protect_budget is not None,
    )
    must: tuple[str, ...] = setting(
        (), MUST.words, "Ids or names. They count against the number or the budget.", fold=MUST_AND_NEVER
    )
    never: tuple[str, ...] = setting((), NEVER.words, "Ids or names.", fold=MUST_AND_NEVER)
    attack: int = setting(
        3,
        "The attacker destroys",
        "chosen after seeing our plan.",
        "r",
        least=0,
        slider=lambda _, settings: (0, min(settings.facility_count - (settings.penalty is None), 12), 1),
        when=lambda _, settings: settings.weighs(ATTACK) and settings.attack_budget is None,
        needs=(remedy(compare_threats=True),),
    )
    attack_budget: float | None = setting(
        None,
        "The attacker's budget",
        "What the destroyed sites may cost together, by their attack_cost.",
        least=0,
        instead_of="attack",
        of_network=True,
        when=lambda _, settings: settings.weighs(ATTACK) and settings.attack_budget is not None,
        needs=(remedy(compare_threats=True),),
    )
    threat: str = setting(
        ATTACK,
        "Threat",
        "Against an attacker the worst cost counts; against chance, the expected cost.",
        choices={ATTACK: "An attacker", CHANCE: "Chance"},
        fold=REAL_WORLD,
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
        fold=REAL_WORLD,
        when=lambda _, settings: settings.weighs(CHANCE),
        needs=(remedy(threat="chance"),),
    )
    penalty: float | None = setting(
        None,
        "Penalty for going unserved",
        "what a unit of unserved demand costs, as a distance in the data's unit. Nobody travels further.",
        "D",
        least=0,
        blank="All must be served",
        of_network=True,
        step=10,
        fold=REAL_WORLD,
    )
    ignore_capacities: bool = setting(
        False,
        "Ignore capacities",
        "Any site can then serve any amount.",
        of_network=True,
        fold=REAL_WORLD,
        when=lambda network, _: lists_capacities(network),
    )
    compare_threats: bool = setting(
        False,
        "Compare the threats",
        "Also plan for the other threat, and cost both plans under both.",
        fold=REAL_WORLD,
    )
    list_ties: bool = setting(False, "List the equally good plans")

    @property
    def facility_count(self) -> int:
        return self.open_count if self.facilities is None else len(self.facilities)

    @property
    def spending(self) -> tuple[str, float]:
        """The keyword that limits what we buy, and its value."""
        if self.protect_budget is not None:
            return "protect_budget", self.protect_budget
        return "protect", self.protect

    def weighs(self, threat: str) -> bool:
        return self.threat == threat or self.compare_threats
