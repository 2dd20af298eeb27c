"""Questions around a solved problem, as tasks for a worker. Their settings name the facilities."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from core.fortification.attacker import Attacker, quick_attack
from core.fortification.contest import Contest
from core.fortification.evaluation import Defence, evaluate
from core.fortification.exact import solve_exact
from core.fortification.greedy import try_greedy
from core.fortification.settings import Settings
from core.fortification.system import System, build_system, most_attacks
from core.network import Network
from core.solving import Interrupted, Monitor, OnProgress, Progress, Stop

_FURTHER_PROTECTIONS = 3
_MOST_BUDGETS = 16


def named_system(network: Network, settings: Settings) -> System:
    return build_system(network, settings.facilities or (), settings.protect, settings.attack)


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
        return Defence(protected, system.ids_of(Attacker(system, monitor.check).worst(sites).targets))
    except Interrupted:
        return Defence(protected, system.ids_of(quick_attack(system, sites).targets), attack_proved=False)


@dataclass(frozen=True)
class Budget:
    """The proved least worst cost for one q and r. `protected` leaves out any that were to spare."""

    protect: int
    attack: int
    cost: float
    protected: tuple[str, ...]


@dataclass(frozen=True)
class Sweep:
    budgets: tuple[Budget, ...]
    complete: bool


def sweep(
    network: Network, settings: Settings, *, on_progress: OnProgress | None = None, stop: Stop | None = None
) -> Sweep:
    """Solve for each q from 0 to a little beyond the present one, for the present r and its neighbours."""
    facilities = settings.facilities or ()
    strongest = min(max(settings.attack + 1, 3), most_attacks(network, facilities))
    furthest = max(settings.protect + _FURTHER_PROTECTIONS, 6)
    protects = sorted({*range(0, furthest + 1, 1 + furthest // _MOST_BUDGETS), settings.protect})
    attacks = range(max(1, strongest - 3), strongest + 1)
    pairs = [(q, r) for q in protects for r in attacks if q + r <= len(facilities)]
    overall: Monitor[Any] = Monitor(time_limit=settings.time_limit, stop=stop)
    budgets: list[Budget] = []
    with suppress(Interrupted):
        for protect, attack in pairs:
            system = build_system(network, facilities, protect, attack)
            contest = Contest(system, Monitor(time_limit=max(overall.seconds_left, 1e-9), stop=stop))
            try_greedy(contest)
            solve_exact(contest)
            budgets.append(Budget(protect, attack, contest.best_cost, system.ids_of(contest.best_sites)))
            if on_progress is not None:
                on_progress(Progress(Sweep(tuple(budgets), False), fraction=len(budgets) / len(pairs)))
    return Sweep(tuple(budgets), len(budgets) == len(pairs))
