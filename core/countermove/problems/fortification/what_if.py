"""Questions around a solved problem, as tasks for a worker. Their settings name the facilities."""

from typing import Any

from countermove.network import Network
from countermove.problems.fortification.attacker import quick_attack
from countermove.problems.fortification.evaluation import Defence, evaluate
from countermove.problems.fortification.history import attacker_of
from countermove.problems.fortification.settings import Settings
from countermove.problems.fortification.system import named_system
from countermove.solving import Interrupted, Monitor, OnProgress, Stop


def worst_attack(
    network: Network,
    settings: Settings,
    protected: tuple[str, ...],
    *,
    on_progress: OnProgress | None = None,
    stop: Stop | None = None,
) -> Defence:
    """The attacker's best reply to a protection of the user's."""
    system = named_system(network, settings)
    evaluate(system, Defence(protected, ()))
    sites = system.sites_of(protected)
    monitor: Monitor[Any] = Monitor(time_limit=settings.time_limit, stop=stop)
    try:
        return Defence(protected, system.ids_of(attacker_of(system, monitor.check).worst(sites).targets))
    except Interrupted:
        return Defence(protected, system.ids_of(quick_attack(system, sites).targets), attack_proved=False)
