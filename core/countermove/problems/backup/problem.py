"""The methods for backup facilities, and the problem's description for the rest of the program."""

from dataclasses import replace
from functools import partial

from countermove.errors import InputError
from countermove.network import Network
from countermove.network.roles import DISTANCE, Kind, Need
from countermove.notes import Note
from countermove.problems.backup import examples, lemma
from countermove.problems.backup.budget_milp import solve_budget_milp
from countermove.problems.backup.cheapest import RivalPairs, solve_cheapest
from countermove.problems.backup.cheapest_milp import solve_cheapest_milp
from countermove.problems.backup.effort import caution, is_quick, needs_milp
from countermove.problems.backup.evaluation import Plan, evaluate, values_of
from countermove.problems.backup.incumbent import Incumbent
from countermove.problems.backup.instance import Instance, build_instance
from countermove.problems.backup.iteration import solve_iteration
from countermove.problems.backup.knapsack import solve_knapsacks
from countermove.problems.backup.obstacle import explain
from countermove.problems.backup.pairs import forward_check
from countermove.problems.backup.placement import solve_placement
from countermove.problems.backup.plane import PROVED_GAP, solve_plane
from countermove.problems.backup.settings import Settings, complete
from countermove.problems.backup.suggestions import FITS, confine
from countermove.problems.backup.swarm import solve_swarm
from countermove.solving import (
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
from countermove.text import count

SWARMS = ("pso", "ipso")
_NO_BOUND = "Finds moves within the budget, with no bound."
METHODS = {
    name: Method(title, guarantee, showcase, partial(caution, name))
    for name, (title, guarantee, showcase) in {
        "exact": ("Exact", "Proves the best answer; to 0.01 % when customers move.", None),
        "milp": (
            "Mixed-integer program",
            "Proves the best change of lengths without relying on a tree.",
            None,
        ),
        "lemma": (
            "The paper's tree program",
            "Makes each facility a median of its side, which may not make the pair best.",
            examples.LEMMA,
        ),
        "pso": ("The paper's particle swarm", _NO_BOUND, examples.SWARM),
        "ipso": ("The paper's improved swarm", _NO_BOUND, examples.SWARM),
        "iteration": (
            "The paper's iteration",
            "With no budget, brings every customer to a facility.",
            examples.ITERATION,
        ),
    }.items()
}
_SUITS = {
    "milp": "changing link lengths",
    "lemma": f"the cheapest change of demands or lengths on a tree of up to {lemma.MOST_NODES:,} nodes, "
    "with no list of sites and no penalty",
    "pso": "moving customers within a budget",
    "ipso": "moving customers within a budget",
    "iteration": "moving customers with no budget",
}
_NOT_MODELLED = {"capacity": "capacities", "failure": "own chances of failure"}
# Beyond this, the forward check is made only where the answer depends on it.
MOST_NODES_CHECKED = 1000


def methods_for(instance: Instance) -> list[str]:
    methods = ["exact"]
    if instance.change == "coordinates":
        methods += ["iteration"] if instance.budget is None else SWARMS
    is_plain_tree = instance.is_tree and instance.network.kinds is None and instance.penalty is None
    if instance.goal == "cost" and is_plain_tree and instance.size <= lemma.MOST_NODES:
        methods.append("lemma")
    return [*methods, "milp"] if instance.change == "lengths" else methods


def _require_method(instance: Instance, method: str) -> None:
    method_named(method, METHODS)
    if method not in methods_for(instance):
        raise InputError(
            f'The method "{method}" is only for {_SUITS[method]}. '
            f"Here, choose from: {', '.join(methods_for(instance))}."
        )


def _solve(
    network: Network, settings: Settings, *, on_progress: OnProgress | None = None, stop: Stop | None = None
) -> Result[Plan]:
    """The best places, or the best change in favour of the user's pair.

    >>> from countermove.reading.samples import load_sample
    >>> PROBLEM.solve(load_sample("road-tree"), Settings(failure=0.99)).decision.pair
    ('Kingsbridge', 'Kingsbridge')
    """
    monitor: Monitor[Plan] = Monitor(settings.method, settings.time_limit, on_progress, stop)
    return search(build_instance(network, settings), monitor, settings.random_seed)


def search(instance: Instance, monitor: Monitor[Plan], random_seed: int = 0) -> Result[Plan]:
    """Run the monitor's method on an instance, which a what-if may have altered."""
    method = monitor.method
    _require_method(instance, method)
    monitor.notes += _notes(instance)
    best = Incumbent(instance, monitor)
    try:
        if instance.goal == "pair":
            status = solve_placement(instance, monitor, random_seed)
        elif instance.change == "coordinates":
            status = _move_customers(best, method, random_seed)
        else:
            status = (_make_best if instance.goal == "cost" else _spend_budget)(best, method)
    except Interrupted:
        status = "stopped"
    if status == "infeasible":
        return replace(monitor.result(status), lower_bound=None)
    monitor.notes += _warnings(instance, monitor.decision)
    return monitor.result(status, PROVED_GAP if instance.change == "coordinates" else 1e-6)


def _move_customers(best: Incumbent, method: str, random_seed: int) -> Status:
    best.offer(best.instance.adjustable.present)
    best.record("start", None if method in SWARMS else 0.0)
    if method in SWARMS:
        return solve_swarm(best, random_seed, improved=method == "ipso")
    return solve_iteration(best) if method == "iteration" else solve_plane(best)


def _spend_budget(best: Incumbent, method: str) -> Status:
    instance = best.instance
    best.improve("start", instance.adjustable.present)
    status = solve_budget_milp(best) if needs_milp(instance, method) else solve_knapsacks(best)
    if instance.size <= MOST_NODES_CHECKED:
        try:
            best.check_before = forward_check(instance, instance.adjustable.present, best.monitor)
            _attach_checks(best)
        except Interrupted:
            best.monitor.note("out-of-time", "The run ended before the forward check.")
    return status


def _make_best(best: Incumbent, method: str) -> Status:
    instance, monitor, adjustable = best.instance, best.monitor, best.instance.adjustable
    # With no demand or no distance left, every pair ties.
    ceiling = None if adjustable.lowest.any() else adjustable.cost(adjustable.lowest)
    if ceiling is not None and method != "lemma":
        best.offer(adjustable.lowest)
    best.check_before = check = forward_check(instance, adjustable.present, monitor)
    ahead = {} if check.passed else {"rival": instance.network.indices_of(check.best_pair)}
    monitor.record(0.0, ceiling, best.recorder.step("start", ahead))
    rivals = RivalPairs(instance, monitor)
    if method == "lemma":
        status = lemma.solve_lemma(best)
    else:
        if check.passed:
            best.improve("improved", adjustable.present)
        status = (solve_cheapest_milp if needs_milp(instance, method) else solve_cheapest)(best, rivals)
        _attach_checks(best)
    if status == "infeasible":
        explain(best, rivals)
    after = monitor.decision.check_after if monitor.decision else None
    return "heuristic" if after and not after.passed else status


def _attach_checks(best: Incumbent) -> None:
    monitor = best.monitor
    if best.values is not None and monitor.decision is not None:
        check = forward_check(best.instance, best.values, monitor)
        monitor.offer(
            replace(monitor.decision, check_before=best.check_before, check_after=check), best.value
        )


def _notes(instance: Instance) -> list[Note]:
    network = instance.network
    if instance.change == "coordinates":
        limited = {"max_increase", "max_decrease"} & set(network.node_values)
        links = Note.of("links-ignored", "Customers travel across the plane, so the links are ignored.")
        limits = Note.of(
            "limits-ignored", "The table's limits are for demands; only the budget limits moves."
        )
        return [links] * bool(network.link_count) + [limits] * bool(limited)
    unused = " and ".join(name for role, name in _NOT_MODELLED.items() if role in network.node_values)
    notes = [Note.of("not-modelled", f"The sites' {unused} are not used here.")] if unused else []
    if closed := len(instance.siting.sites) - len(instance.candidates):
        words = f"Left out {count(closed, 'site')} that some customer has no way to."
        notes.append(Note.of("sites-left-out", words, count=closed))
    return notes


def _warnings(instance: Instance, plan: Plan | None) -> list[Note]:
    if plan is None or not (plan.demands or plan.lengths or plan.check_after):
        return []
    warnings = []
    if instance.goal == "cost" and plan.check_after and not plan.check_after.passed:
        words = "This answer fails the forward check: another pair is still better."
        warnings.append(Note.of("check-failed", words))
    if (plan.demands or plan.lengths) and not values_of(instance, plan).any():
        what = "removing all demand" if plan.demands else "shrinking every link to nothing"
        words = f"This works only by {what}, when every pair ties. Limit decreases to rule that out."
        warnings.append(Note.of("degenerate", words))
    return warnings


def _rescore(network: Network, settings: Settings, plan: Plan) -> float:
    instance = build_instance(network, settings)
    value = evaluate(instance, plan)
    claims_best = plan.check_after.passed if plan.check_after else instance.goal == "cost"
    checkable = instance.goal != "pair" and instance.pair and instance.size <= MOST_NODES_CHECKED
    if claims_best and checkable and not forward_check(instance, values_of(instance, plan), Monitor()).passed:
        raise InputError("The plan's changes do not make its pair the best. Solve it again.")
    return value


def _measure(settings: Settings) -> str:
    return "Cost" if settings.seeks_cheapest else "Travel, F"


def _needs(network: Network, settings: Settings) -> tuple[Need, ...]:
    if settings.change == "none":
        return (Need("demand"), DISTANCE)
    kind: Kind = "links" if settings.change == "lengths" else "nodes"
    costs = [Need(role, kind=kind, is_quiet=True) for role in ("increase_cost", "decrease_cost")]
    if settings.change == "coordinates":
        by_axis = (
            Need(f"{cost.role}_{axis}", "as for any move", is_quiet=True) for cost in costs for axis in "xy"
        )
        return (Need("demand"), Need("x"), Need("y"), *costs, *by_axis)
    limits = (Need(role, "as set", kind, is_quiet=True) for role in ("max_increase", "max_decrease"))
    return (Need("demand"), DISTANCE, *costs, *limits)


PROBLEM = Problem(
    name="backup",
    settings_type=Settings,
    decision_type=Plan,
    methods=METHODS,
    opening=examples.IMPLIED,
    implied=examples.IMPLIED,
    samples=("road-tree", "clustered-points", "teaching", "us-cities", "britain-roads", "spain-depots"),
    solver=_solve,
    check=lambda network, settings: _require_method(build_instance(network, settings), settings.method),
    rescore=_rescore,
    is_quick=is_quick,
    measure=_measure,
    fits=FITS,
    confine=confine,
    complete=complete,
    needs=_needs,
)
