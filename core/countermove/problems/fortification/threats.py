"""What each threat's best plan costs under the other."""

from dataclasses import replace

from countermove.problems.fortification.evaluation import (
    Exposure,
    Plan,
    Threats,
    expected_cost,
    may_black_out,
)
from countermove.problems.fortification.history import attacker_of
from countermove.problems.fortification.methods import defend
from countermove.problems.fortification.settings import ATTACK, CHANCE, Settings
from countermove.problems.fortification.system import System, named_system
from countermove.solving import Interrupted, Monitor, Stop


def under(settings: Settings, threat: str) -> Settings:
    return replace(settings, threat=threat, method="exact", compare_threats=False, list_ties=False)


def compare_threats(system: System, plan: Plan, monitor: Monitor[Plan], stop: Stop | None) -> Threats:
    """`plan` is proved best for `system`. Raises Interrupted unless all the rest is proved too."""
    systems = {each: named_system(system.network, under(system.settings, each)) for each in (ATTACK, CHANCE)}
    other = CHANCE if system.settings.threat == ATTACK else ATTACK
    quiet: Monitor[Plan] = Monitor("exact", max(monitor.seconds_left, 1e-9), stop=stop)
    if defend(systems[other], quiet) != "optimal" or quiet.decision is None:
        raise Interrupted
    plans = {system.settings.threat: plan.protected, other: quiet.decision.protected}
    attacker, chance = attacker_of(systems[ATTACK], monitor.check), systems[CHANCE]

    def exposure(protected: tuple[str, ...]) -> Exposure:
        sites = system.sites_of(protected)
        attack = attacker.worst(sites)
        expected = None if may_black_out(chance, sites) else expected_cost(chance, sites)
        return Exposure(protected, system.ids_of(attack.targets), attack.cost, expected)

    return Threats(exposure(plans[ATTACK]), exposure(plans[CHANCE]), exposure(()))
