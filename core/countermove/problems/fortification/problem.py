"""The methods of fortification, and its description for the rest of the program."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from countermove.arrays import Ints
from countermove.errors import InputError
from countermove.network import Network
from countermove.network.roles import DISTANCE, Need
from countermove.notes import remedy
from countermove.problems.fortification.effort import exact_caution, is_quick, paper_caution
from countermove.problems.fortification.evaluation import (
    Defence,
    Placement,
    Plan,
    evaluate,
    full_sites,
    rescore,
    service_without,
    system_of,
    unserved,
)
from countermove.problems.fortification.fitting import FITS, complete, confine, premise
from countermove.problems.fortification.methods import defend
from countermove.problems.fortification.placement import place
from countermove.problems.fortification.rules import check_system, kept_sites, least_per_piece
from countermove.problems.fortification.settings import ATTACK, CHANCE, Settings, lists_capacities
from countermove.problems.fortification.system import System, named_system
from countermove.problems.fortification.threats import compare_threats, under
from countermove.solving import (
    Example,
    Interrupted,
    Method,
    Monitor,
    OnProgress,
    Problem,
    Result,
    Stop,
    method_named,
)
from countermove.text import number, percent

_IMPLIED = Example(Settings(time_limit=60.0), "us-cities")
_SHOWCASE = Example(
    Settings(open_count=12, protect=3, attack=3, time_limit=60.0),
    "us-cities",
    "Three of twelve depots against three losses",
)

METHODS = {
    "exact": Method(
        "Exact", "Proves the best protection, and the worst attack on it.", caution=exact_caution
    ),
    "enumeration": Method(
        "The paper's enumeration",
        "Proves the same answer by a tree of mixed-integer programs, far more slowly.",
        _SHOWCASE,
        paper_caution,
    ),
    "greedy": Method(
        "The tempting plan",
        "Protects what an unhindered attacker would hit, or what saves most by itself against chance. "
        "Its cost is proved, but it need not be best.",
    ),
}


def _solve(
    network: Network, settings: Settings, *, on_progress: OnProgress | None = None, stop: Stop | None = None
) -> Result[Plan]:
    """The best facilities to protect, and the worst attack on the rest.

    >>> from countermove.reading.samples import load_sample
    >>> settings = Settings(facilities=("1", "6", "25", "34"), protect=1, attack=2)
    >>> PROBLEM.solve(load_sample("karate"), settings).status
    'optimal'
    """
    check(network, settings)
    monitor: Monitor[Plan] = Monitor(settings.method, settings.time_limit, on_progress, stop)
    if settings.facilities is not None:
        return _defend(named_system(network, settings), monitor, stop)
    if _only_places(network, settings):
        # Nothing needs defending, so the bounds and the status are the placement's.
        placed = _place(network, settings, monitor)
        assert placed.decision is not None
        return replace(placed, value=rescore(network, settings, placed.decision))

    def report(cost: float) -> None:
        monitor.say(f"Placing the facilities, at a cost of {number(cost)} so far")

    half = None if settings.time_limit is None else settings.time_limit / 2
    placed = _place(network, settings, Monitor(settings.method, half, stop=stop), report)
    assert placed.decision is not None
    monitor.notes += placed.notes
    monitor.say("")
    system = system_of(network, settings, placed.decision)
    if system.capacities is not None:
        monitor.note("capacities-ignored", "The placement takes no account of capacities.")
    return _defend(system, monitor, stop, placed.decision.placement)


def _only_places(network: Network, settings: Settings) -> bool:
    is_calm = not (settings.weighs(CHANCE) or settings.attack or settings.attack_budget is not None)
    is_calm &= not (settings.must or settings.never)
    return settings.facilities is None and is_calm and check_system(network, settings).capacities is None


def check(network: Network, settings: Settings) -> None:
    method_named(settings.method, METHODS)
    if settings.method == "greedy" and (settings.list_ties or settings.compare_threats):
        what = "Equally good plans can be listed" if settings.list_ties else "The threats can be compared"
        raise InputError(f"{what} only once the best is proved. Use the exact method.")
    if settings.list_ties and (settings.threat == CHANCE or settings.protect_budget is not None):
        raise InputError(
            "Equally good plans cannot be listed under chance or a protection budget. ",
            remedy("Leave them unlisted", list_ties=False),
            ".",
            kind="unsupported",
        )
    if settings.list_ties and not settings.attack and settings.attack_budget is None:
        raise InputError("With no attack every plan is equally good. Attack at least one facility.")
    if settings.method == "enumeration" and settings.threat == CHANCE:
        raise InputError("The paper's enumeration cannot honour chance. Use the exact method.")
    capacities = check_system(network, settings).capacities
    if settings.method == "enumeration" and capacities is not None:
        raise InputError(
            "The paper's enumeration cannot honour capacities. Use the exact method, or ",
            remedy("ignore the capacities", ignore_capacities=True),
            ".",
            kind="unsupported",
        )
    for threat in (ATTACK, CHANCE) if settings.compare_threats else ():
        check_system(network, under(settings, threat))


def _defend(
    system: System, monitor: Monitor[Plan], stop: Stop | None, placement: Placement | None = None
) -> Result[Plan]:
    status = defend(system, monitor, placement)
    if (plan := monitor.decision) is None:
        return monitor.result(status)
    if system.settings.compare_threats:
        try:
            if status != "optimal":
                raise Interrupted
            monitor.say("Planning for the other threat")
            plan = replace(plan, threats=compare_threats(system, plan, monitor, stop))
            monitor.offer(plan, evaluate(system, plan))
        except Interrupted:
            monitor.note("out-of-time", "The run ended before the threats were compared. Allow more time.")
    monitor.extras |= _extras(system, plan)
    return monitor.result(status)


def _extras(system: System, plan: Plan) -> dict[str, object]:
    extras: dict[str, object] = {}
    protected, attacked = system.sites_of(plan.protected), system.sites_of(plan.attacked)
    if not system.protection_budget.is_count:
        extras["protection_spent"] = system.protection_budget.spent(protected)
    if not system.attack_budget.is_count:
        extras["attack_spent"] = system.attack_budget.spent(attacked)
    if system.settings.penalty is not None:
        extras["unserved"] = unserved(system, plan.defence)
    if system.capacities is not None:
        extras["full"] = list(system.ids_of(full_sites(system, service_without(system, attacked))))
    return extras


def _place(
    network: Network,
    settings: Settings,
    monitor: Monitor[Plan],
    on_better: Callable[[float], None] = lambda _: None,
) -> Result[Plan]:
    def offer(nodes: Ints, cost: float) -> None:
        facilities = network.ids_of(nodes)
        defence = Defence(facilities[: settings.protect if settings.protect_budget is None else 0], ())
        unproved = Placement(monitor.lower_bound, proved=False)
        monitor.offer(Plan(facilities, defence.protected, (), True, Defence((), ()), defence, unproved), cost)
        on_better(cost)

    rules: dict[str, Any] = {
        "penalty": settings.penalty,
        "least_per_piece": least_per_piece(network, settings),
        "kept": kept_sites(network, settings),
    }
    status = place(network, settings.open_count, monitor, settings.random_seed, offer, **rules)
    assert monitor.decision is not None and monitor.value is not None
    bound, cost = monitor.lower_bound, monitor.value
    monitor.offer(replace(monitor.decision, placement=Placement(bound, status == "optimal")), cost)
    if status == "optimal":
        among = ", of those that keep the sites named" if len(rules["kept"]) else ""
        monitor.note("placement-proved", f"The placement is proved best for normal service{among}.")
    else:
        gap = f", but costs at most {percent(cost / bound - 1, 2)} more" if bound else ""
        monitor.note("placement-unproved", f"The placement is not proved best for normal service{gap}.")
    return monitor.result(status)


def _needs(network: Network, settings: Settings) -> tuple[Need, ...]:
    optional = {
        Need("protection_cost"): settings.protect_budget is not None,
        Need("attack_cost"): settings.attack_budget is not None and settings.weighs(ATTACK),
        Need("failure", number(settings.failure, 6)): settings.weighs(CHANCE),
        Need("capacity", "no limit", may_use_column=not settings.ignore_capacities): lists_capacities(
            network
        ),
    }
    return (Need("demand"), DISTANCE, *(need for need, applies in optional.items() if applies))


PROBLEM = Problem(
    name="fortification",
    settings_type=Settings,
    decision_type=Plan,
    methods=METHODS,
    opening=_IMPLIED,
    implied=_IMPLIED,
    samples=("us-cities", "europe-cities", "spain-depots", "britain-roads", "clustered-points", "road-tree"),
    solver=_solve,
    check=check,
    rescore=rescore,
    is_quick=is_quick,
    measure=lambda settings: "Expected cost" if settings.threat == CHANCE else "Worst cost",
    fits=FITS,
    confine=confine,
    complete=complete,
    premise=premise,
    needs=_needs,
)
