"""The methods of fortification, and its description for the rest of the program."""

import math
from collections.abc import Callable
from dataclasses import replace

from core.arrays import Ints
from core.errors import InputError
from core.fortification.contest import Contest
from core.fortification.enumeration import most_attacker_problems, solve_enumeration
from core.fortification.evaluation import Defence, Placement, Plan, evaluate, system_of
from core.fortification.exact import solve_exact
from core.fortification.greedy import solve_greedy, try_greedy
from core.fortification.placement import place
from core.fortification.settings import Settings
from core.fortification.system import System, build_system, check_system
from core.fortification.ties import find_ties, ties_in_words
from core.network import Network
from core.network.roles import DISTANCE, Need
from core.network.siting import siting_of
from core.solving import (
    Example,
    Interrupted,
    Method,
    Monitor,
    OnProgress,
    Problem,
    Progress,
    Result,
    Status,
    Stop,
    method_named,
)
from core.text import number, percent

METHODS = {
    "exact": Method("Exact", "Proves the best protection and the worst attack on it."),
    "enumeration": Method(
        "The paper's enumeration",
        "Proves the same answer by a tree of mixed-integer programs, far more slowly.",
    ),
    "greedy": Method(
        "The tempting plan",
        "Protects what an unhindered attacker would hit. Its worst case is proved, but it need not be best.",
    ),
}
UNPROVED_ATTACK = "The cost is after the worst attack found; a worse one may exist."

_SOLVERS: dict[str, Callable[[Contest], Status]] = {
    "exact": solve_exact,
    "enumeration": solve_enumeration,
    "greedy": solve_greedy,
}


def solve(
    system: System,
    method: str = "exact",
    time_limit: float | None = None,
    random_seed: int = 0,
    on_progress: OnProgress | None = None,
    stop: Stop | None = None,
) -> Result[Plan]:
    """The best facilities to protect, and the worst attack on the rest. No method draws at random.

    >>> from core.network.samples import load_sample
    >>> solve(build_system(load_sample("karate"), ["1", "6", "25", "34"], protect=1, attack=2)).status
    'optimal'
    """
    method_named(method, METHODS)
    return _defend(system, Monitor(method, time_limit, on_progress, stop))


def run(
    network: Network, settings: Settings, *, on_progress: OnProgress | None = None, stop: Stop | None = None
) -> Result[Plan]:
    check(network, settings)
    monitor: Monitor[Plan] = Monitor(settings.method, settings.time_limit, on_progress, stop)
    if settings.facilities is not None:
        system = build_system(network, settings.facilities, settings.protect, settings.attack)
        return _defend(system, monitor, list_ties=settings.list_ties)
    if not settings.attack:
        # Nothing needs defending, so the bounds and the status are the placement's.
        return _place(network, settings, monitor)

    def report(progress: Progress) -> None:
        monitor.say(f"Placing the facilities, at a cost of {number(progress.best.value)} so far")

    half = None if settings.time_limit is None else settings.time_limit / 2
    placed = _place(network, settings, Monitor(settings.method, half, report, stop))
    assert placed.decision is not None
    monitor.notes += placed.notes
    monitor.say("")
    system = build_system(network, placed.decision.facilities, settings.protect, settings.attack)
    return _defend(system, monitor, placed.decision.placement, settings.list_ties)


def check(network: Network, settings: Settings) -> None:
    method_named(settings.method, METHODS)
    if settings.list_ties and settings.method == "greedy":
        raise InputError(
            "Equally good plans can be listed only once the best is proved. Use the exact method."
        )
    if settings.list_ties and not settings.attack:
        raise InputError("With no attack every plan is equally good. Attack at least one facility.")
    check_system(network, settings)


def _defend(
    system: System, monitor: Monitor[Plan], placement: Placement | None = None, list_ties: bool = False
) -> Result[Plan]:
    contest = Contest(system, monitor, placement)
    try:
        # Every answer is shown beside the tempting plan, which is also a good start.
        try_greedy(contest)
        status = _SOLVERS[monitor.method](contest)
    except Interrupted:
        status = "stopped"
    plan = monitor.decision
    assert plan is not None
    if not plan.attack_proved:
        monitor.notes.append(UNPROVED_ATTACK)
    if list_ties and status == "optimal":
        monitor.say("Listing equally good plans")
        ties = find_ties(contest, plan.protected)
        monitor.offer(replace(plan, ties=ties), evaluate(system, plan))
        monitor.notes.append(ties_in_words(system.network, ties))
    return monitor.result(status)


def _place(network: Network, settings: Settings, monitor: Monitor[Plan]) -> Result[Plan]:
    def offer(nodes: Ints, cost: float) -> None:
        facilities = network.ids_of(nodes)
        defence = Defence(facilities[: settings.protect], ())
        unproved = Placement(monitor.lower_bound, proved=False)
        monitor.offer(Plan(facilities, defence.protected, (), True, Defence((), ()), defence, unproved), cost)

    status = place(network, settings.open_count, monitor, settings.random_seed, offer)
    assert monitor.decision is not None
    bound = monitor.lower_bound
    plan = replace(monitor.decision, placement=Placement(bound, status == "optimal"))
    cost = evaluate(system_of(network, settings, plan), plan)
    monitor.offer(plan, cost)
    if status == "optimal":
        monitor.notes.append("The placement is proved best for normal service.")
    else:
        gap = f", but costs at most {percent(cost / bound - 1, 2)} more" if bound else ""
        monitor.notes.append(f"The placement is not proved best for normal service{gap}.")
    return monitor.result(status)


def _is_quick(network: Network, settings: Settings) -> bool:
    size, protect, attack = settings.facility_count, settings.protect, settings.attack
    steps = 0 if network.travel.direct else 3 * network.link_count
    if (network.node_count + steps) * size > 5e6 or size > 200 or attack > 15:
        return False
    if settings.facilities is None and network.node_count * len(siting_of(network).sites) > 500**2:
        return False
    if settings.method == "enumeration":
        return most_attacker_problems(min(protect, 20), attack) * size <= 200
    return settings.method == "greedy" or protect * attack <= 75 or math.comb(size, protect) <= 2000


def _adapt(network: Network, settings: Settings) -> Settings:
    """Drop facilities that are gone, and shrink the counts to fit a small network."""
    siting = siting_of(network)
    sites = set(network.ids_of(siting.sites)) if settings.facilities else set()
    kept = tuple(node for node in settings.facilities or () if node in sites)
    opened, room = settings.open_count, len(siting.sites)
    if opened > room > 0:
        opened = room if siting.lists_sites else (room + 1) // 2
    size = len(kept) or opened
    attack = max(0, min(settings.attack, size - 1))
    protect = min(settings.protect, size - attack)
    return replace(settings, facilities=kept or None, open_count=opened, protect=protect, attack=attack)


_IMPLIED = Example(Settings(time_limit=60.0), "us-cities")

PROBLEM = Problem(
    name="fortification",
    settings_type=Settings,
    decision_type=Plan,
    methods=METHODS,
    opening=_IMPLIED,
    implied=_IMPLIED,
    samples=("us-cities", "europe-cities", "clustered-points", "road-tree"),
    run=run,
    check=check,
    rescore=lambda network, settings, plan: evaluate(system_of(network, settings, plan), plan),
    is_quick=_is_quick,
    measure=lambda _: "Worst cost",
    adapt=_adapt,
    needs=lambda _network, _settings: (Need("demand"), DISTANCE),
)
