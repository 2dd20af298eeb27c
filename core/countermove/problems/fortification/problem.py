"""The methods of fortification, and its description for the rest of the program."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from countermove.arrays import Ints
from countermove.errors import InputError
from countermove.network import Network
from countermove.network.roles import DISTANCE, Need
from countermove.notes import ASK, Note, remedy
from countermove.problems.fortification.effort import exact_caution, is_quick, paper_caution
from countermove.problems.fortification.evaluation import (
    Defence,
    Placement,
    Plan,
    evaluate,
    full_sites,
    rescore,
    service_without,
    unserved,
)
from countermove.problems.fortification.fitting import FITS, complete, confine, premise
from countermove.problems.fortification.methods import defend
from countermove.problems.fortification.penalty import offering_a_penalty
from countermove.problems.fortification.placement import place
from countermove.problems.fortification.resilience.building import model_of
from countermove.problems.fortification.resilience.chance import PROVED_GAP
from countermove.problems.fortification.resilience.evaluation import model_for
from countermove.problems.fortification.resilience.evaluation import rescore as rescore_purchases
from countermove.problems.fortification.resilience.methods import invest
from countermove.problems.fortification.resilience.report import beyond_of, extras_of
from countermove.problems.fortification.resilience.scope import (
    as_placed,
    check_supported,
    is_resilience,
    needs_search,
)
from countermove.problems.fortification.rules import capacities_of, check_system, kept_sites, least_per_piece
from countermove.problems.fortification.settings import (
    ATTACK,
    BEYOND,
    CHANCE,
    ROADS,
    SITES,
    Settings,
    lists_capacities,
)
from countermove.problems.fortification.system import System, named_system
from countermove.problems.fortification.tariff import tariff_of
from countermove.problems.fortification.threats import compare_threats, under
from countermove.solving import (
    Example,
    Interrupted,
    Method,
    Monitor,
    OnProgress,
    Problem,
    Result,
    Status,
    Stop,
    method_named,
)
from countermove.text import listing, number, percent

_IMPLIED = Example(Settings(time_limit=60.0), "us-cities")
_SHOWCASE = Example(
    Settings(open_count=12, protect=3, attack=3, time_limit=60.0),
    "us-cities",
    "Three of twelve depots against three losses",
)

_USE_EXACT = remedy("Use the exact method", method="exact")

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
    with offering_a_penalty(network, settings):
        return _place_and_defend(
            network, settings, Monitor(settings.method, settings.time_limit, on_progress, stop), stop
        )


def _place_and_defend(
    network: Network, settings: Settings, monitor: Monitor[Plan], stop: Stop | None
) -> Result[Plan]:
    if settings.facilities is not None:
        return _defend(network, settings, monitor, stop)
    if _only_places(network, settings):
        # Nothing needs defending, so the bounds and the status are the placement's.
        placed = _place(network, settings, monitor)
        assert placed.decision is not None
        extras = _standard(network, settings, placed.decision)
        return replace(placed, value=_rescore(network, settings, placed.decision), extras=extras)

    def report(cost: float) -> None:
        monitor.say(f"Placing the facilities, at a cost of {number(cost)} so far")

    half = None if settings.time_limit is None else settings.time_limit / 2
    placed = _place(network, settings, Monitor(settings.method, half, stop=stop), report)
    assert placed.decision is not None
    monitor.notes += placed.notes
    monitor.say("")
    settings = replace(settings, facilities=placed.decision.facilities)
    if capacities_of(network, network.indices_of(placed.decision.facilities), settings) is not None:
        monitor.note("capacities-ignored", "The placement takes no account of capacities.")
    return _defend(network, settings, monitor, stop, placed.decision.placement)


def _only_places(network: Network, settings: Settings) -> bool:
    is_calm = not (settings.weighs(CHANCE) or settings.attack or settings.attack_budget is not None)
    is_calm &= not (settings.must or settings.never or needs_search(network, settings))
    return settings.facilities is None and is_calm and check_system(network, settings).capacities is None


def check(network: Network, settings: Settings) -> None:
    with offering_a_penalty(network, settings):
        _check(network, settings)


def _check(network: Network, settings: Settings) -> None:
    method_named(settings.method, METHODS)
    if settings.method == "greedy" and (settings.list_ties or settings.compare_threats):
        what = "Equally good plans can be listed" if settings.list_ties else "The threats can be compared"
        raise InputError(f"{what} only once the best is proved. ", _USE_EXACT, ".", kind="unsupported")
    check_supported(network, settings)
    if settings.within is not None or needs_search(network, settings):
        model_of(network, settings)
    if needs_search(network, settings):
        return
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
        raise InputError(
            "The paper's enumeration cannot honour chance. ", _USE_EXACT, ".", kind="unsupported"
        )
    capacities = check_system(network, settings).capacities
    if settings.method == "enumeration" and capacities is not None:
        raise InputError(
            "The paper's enumeration cannot honour capacities. ",
            _USE_EXACT,
            ", or ",
            remedy("ignore the capacities", ignore_capacities=True),
            ".",
            kind="unsupported",
        )
    for threat in (ATTACK, CHANCE) if settings.compare_threats else ():
        check_system(network, under(settings, threat))


def _defend(
    network: Network,
    settings: Settings,
    monitor: Monitor[Plan],
    stop: Stop | None,
    placement: Placement | None = None,
) -> Result[Plan]:
    """For settings that name their facilities."""
    monitor.notes += _idle_offers(network, settings)
    if needs_search(network, settings):
        monitor.notes += model_of(network, settings).notes
        status = invest(model_of(network, settings), monitor, placement)
    else:
        status = _protect_sites(named_system(network, settings), monitor, stop, placement)
    if (plan := monitor.decision) is not None:
        if is_resilience(network, settings):
            monitor.extras |= extras_of(model_of(network, settings), plan)
        else:
            monitor.extras |= _extras(named_system(network, settings), plan)
        monitor.extras |= _standard(network, settings, plan)
    return monitor.result(status, PROVED_GAP if needs_search(network, settings) else 1e-6)


def _idle_offers(network: Network, settings: Settings) -> list[Note]:
    costs = network.node_values.get("opening_cost")
    if settings.invest is not None or costs is None:
        return []
    sites = [site for site in settings.facilities or () if not math.isnan(costs[network.index[site]])]
    words = f"Counted as open, despite a cost of opening: {listing(network.labels_of(sites))}."
    one_budget = remedy("give one budget for everything", invest=ASK)
    return [Note.of("candidates-open", words).advising("To choose which open, ", one_budget, ".")] * bool(
        sites
    )


def _standard(network: Network, settings: Settings, plan: Plan) -> dict[str, object]:
    return {} if settings.within is None else {"beyond": beyond_of(model_for(network, settings, plan), plan)}


def _rescore(network: Network, settings: Settings, plan: Plan) -> float:
    is_searched = needs_search(network, as_placed(settings, plan))
    return (rescore_purchases if is_searched else rescore)(network, settings, plan)


def _protect_sites(
    system: System, monitor: Monitor[Plan], stop: Stop | None, placement: Placement | None
) -> Status:
    status = defend(system, monitor, placement)
    if (plan := monitor.decision) is not None and system.settings.compare_threats:
        try:
            if status != "optimal":
                raise Interrupted
            monitor.say("Planning for the other threat")
            plan = replace(plan, threats=compare_threats(system, plan, monitor, stop))
            monitor.offer(plan, evaluate(system, plan))
        except Interrupted:
            monitor.note("out-of-time", "The run ended before the threats were compared. Allow more time.")
    return status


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
        defence = Defence(facilities[: settings.protect if settings.spending[0] == "protect" else 0], ())
        unproved = Placement(monitor.lower_bound, proved=False)
        monitor.offer(Plan(facilities, defence.protected, (), True, Defence((), ()), defence, unproved), cost)
        on_better(cost)

    rules: dict[str, Any] = {
        "tariff": tariff_of(settings),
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
    has_sites, has_roads = settings.targets != ROADS, settings.targets != SITES
    pays, is_investing = settings.spending[0] != "protect", settings.invest is not None
    attacker_pays = settings.attack_budget is not None and settings.weighs(ATTACK)
    offers = ("opening_cost", "expansion_cost", "extra_capacity")
    optional = {
        Need("protection_cost"): pays and has_sites,
        Need("road_protection_cost", kind="links"): pays and has_roads,
        **{Need(role, "none", is_quiet=True, is_for_some=True): is_investing for role in offers},
        Need("attack_cost"): attacker_pays and has_sites,
        Need("road_attack_cost", kind="links"): attacker_pays and has_roads,
        Need("failure", number(settings.failure, 6)): settings.weighs(CHANCE),
        Need("capacity", "no limit", may_use_column=not settings.ignore_capacities): lists_capacities(
            network
        ),
    }
    return (Need("demand"), DISTANCE, *(need for need, applies in optional.items() if applies))


def _measure(settings: Settings) -> str:
    what = "demand beyond the standard" if settings.objective == BEYOND else "cost"
    return f"{'Worst' if settings.threat == ATTACK else 'Expected'} {what}"


PROBLEM = Problem(
    name="fortification",
    settings_type=Settings,
    decision_type=Plan,
    methods=METHODS,
    opening=_IMPLIED,
    implied=_IMPLIED,
    samples=(
        "us-cities",
        "europe-cities",
        "spain-depots",
        "romania-depots",
        "britain-roads",
        "river-valley",
        "clustered-points",
        "road-tree",
    ),
    solver=_solve,
    check=check,
    rescore=_rescore,
    is_quick=is_quick,
    measure=_measure,
    fits=FITS,
    confine=confine,
    complete=complete,
    premise=premise,
    needs=_needs,
)
