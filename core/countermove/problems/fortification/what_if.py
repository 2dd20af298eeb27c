"""Questions around a solved problem, as tasks for a worker. Their settings name the facilities."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from countermove.errors import InputError
from countermove.network import Network
from countermove.problems.fortification.attacker import quick_attack
from countermove.problems.fortification.budget import Sites
from countermove.problems.fortification.chance import ChanceSearch
from countermove.problems.fortification.evaluation import Defence, Plan, evaluate, system_of
from countermove.problems.fortification.exact import solve_exact
from countermove.problems.fortification.greedy import try_greedy
from countermove.problems.fortification.history import AttackHistory, attacker_of
from countermove.problems.fortification.settings import Settings
from countermove.problems.fortification.system import System, named_system
from countermove.solving import Interrupted, Monitor, OnProgress, Progress, Solved, Stop

_FURTHER_PROTECTIONS = 3
_MOST_BUDGETS = 16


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


def draw_outages(system: System, count: int, seed: int) -> list[Sites]:
    """The facilities that are down on each of `count` random occasions, unless they are protected."""
    assert system.failures is not None
    draws = np.random.default_rng(seed).random((count, system.size)) < system.failures
    return [tuple(np.flatnonzero(each).tolist()) for each in draws]


@dataclass(frozen=True)
class Budget:
    """The proved best plan for one count or budget of protection, and its worst or expected cost."""

    budget: float
    cost: float
    defence: Defence


@dataclass(frozen=True)
class Sweep:
    budgets: tuple[Budget, ...]
    complete: bool


def sweep(
    network: Network, settings: Settings, *, on_progress: OnProgress | None = None, stop: Stop | None = None
) -> Sweep:
    """Solve for budgets from nothing to beyond the present one, the nearest to it first."""
    system = named_system(network, settings)
    now, required = system.protection_budget.amount, system.protection_budget.required
    budgets = sorted(_budgets_around(system), key=lambda each: abs(each - now))
    budgets = [each for each in budgets if system.with_budget(each).protection_budget.affords(required)]
    overall: Monitor[Any] = Monitor(time_limit=settings.time_limit, stop=stop)
    attacker = attacker_of(system, overall.check)
    found: list[Budget] = []
    with suppress(Interrupted):
        for done, budget in enumerate(budgets, 1):
            monitor: Monitor[Plan] = Monitor("exact", max(overall.seconds_left, 1e-9), stop=stop)
            if system.failures is None:
                history = AttackHistory(system.with_budget(budget), monitor, attacker=attacker)
                try_greedy(history)
                solve_exact(history)
            else:
                # A budget too small to rule out a blackout has no cost to show.
                with suppress(InputError):
                    ChanceSearch(system.with_budget(budget), monitor).solve()
            if monitor.decision is not None and monitor.value is not None:
                found.append(Budget(budget, monitor.value, monitor.decision.defence))
                found.sort(key=lambda each: each.budget)
            if on_progress is not None:
                on_progress(Progress(Sweep(tuple(found), False), fraction=done / len(budgets)))
        return Sweep(tuple(found), complete=True)
    return Sweep(tuple(found), complete=False)


def _budgets_around(system: System) -> set[float]:
    protection_budget, now = system.protection_budget, system.protection_budget.amount
    if protection_budget.is_count:
        is_bound = system.settings.must_serve_all and system.attack_budget.is_count
        most = min(max(int(now) + _FURTHER_PROTECTIONS, 6), system.size - system.attack * is_bound)
        return {*range(0, most + 1, 1 + most // _MOST_BUDGETS), now, min(now + 1, most)}
    usual = (
        float(np.median(protection_budget.costs[protection_budget.costs > 0]))
        if protection_budget.costs.any()
        else 1.0
    )
    last = min(now + max(now / 2, _FURTHER_PROTECTIONS * usual), protection_budget.costs.sum()) or usual
    power = 10.0 ** math.floor(math.log10(last / _MOST_BUDGETS))
    step = next(each * power for each in (1, 2, 5, 10) if last / (each * power) <= _MOST_BUDGETS)
    # The next round unit is there too, however coarse the steps.
    others = (now + power, *(step * place for place in range(math.ceil(last / step) + 1)))
    return {now, *(float(f"{each:.12g}") for each in others)}


def other_budgets(solved: Solved[Settings, Plan], seconds: float) -> Sweep | None:
    """None where nothing threatens the facilities."""
    assert solved.result.decision is not None
    system = system_of(solved.network, solved.settings, solved.result.decision)
    if system.failures is None and not system.attack:
        return None
    return sweep(solved.network, replace(system.settings, time_limit=seconds))
