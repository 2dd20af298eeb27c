"""Runs a method on a system, under either threat."""

from collections.abc import Callable
from dataclasses import replace

from countermove.notes import Note
from countermove.problems.fortification.chance import ChanceSearch
from countermove.problems.fortification.enumeration import solve_enumeration
from countermove.problems.fortification.evaluation import Placement, Plan, evaluate
from countermove.problems.fortification.exact import search_with_likely_attacks, solve_exact
from countermove.problems.fortification.greedy import solve_greedy, try_greedy
from countermove.problems.fortification.history import AttackHistory
from countermove.problems.fortification.system import System
from countermove.problems.fortification.ties import find_ties, ties_in_words
from countermove.solving import Interrupted, Monitor, Status

UNPROVED_ATTACK = Note.of(
    "reply-unproved", "The cost is after the worst attack found; a worse one may exist."
)

_SOLVERS: dict[str, Callable[[AttackHistory], Status]] = {
    "exact": solve_exact,
    "enumeration": solve_enumeration,
    "greedy": solve_greedy,
}


def defend(system: System, monitor: Monitor[Plan], placement: Placement | None = None) -> Status:
    """Leaves the best plan with the monitor."""
    if system.failures is not None:
        try:
            return ChanceSearch(system, monitor, placement).solve()
        except Interrupted:
            return "stopped"
    history = AttackHistory(system, monitor, placement)
    try:
        if monitor.method == "exact":
            search_with_likely_attacks(history)
        # Every answer is shown beside the tempting plan, which is also a good start.
        try_greedy(history)
        status = _SOLVERS[monitor.method](history)
    except Interrupted:
        # With capacities, a plan may be proved before those that it is compared with are costed.
        status = "optimal" if system.transport and monitor.bounds_meet(1e-8) else "stopped"
    plan = monitor.decision
    assert plan is not None
    if not plan.attack_proved:
        monitor.notes.append(UNPROVED_ATTACK)
    if system.settings.list_ties and status == "optimal":
        monitor.say("Listing equally good plans")
        ties = find_ties(history, plan.protected)
        monitor.offer(replace(plan, ties=ties), evaluate(system, plan))
        monitor.note("ties", ties_in_words(system.network, ties))
    return status
