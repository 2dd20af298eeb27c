"""The best protection: block every known attack that is too costly, and only then ask the attacker."""

from itertools import count

from countermove.problems.fortification.budget import TOLERANCE, Sites
from countermove.problems.fortification.history import AttackHistory
from countermove.problems.fortification.overload import OverloadAttacker
from countermove.problems.fortification.pool import EXHAUSTED, FOUND, HittingSetSearch
from countermove.solving import Status

# The main search proves nothing until it ends. So one step in a few goes to an easier search, the probe,
# which raises the lower bound by a share of the gap if it finds no plan that cheap.
_STEPS_PER_PROBE = 5
_SHARE_OF_GAP = 0.3
# With more attacks than this to cost, a good plan and a lower bound are sought first.
_FEW_ATTACKS = 30_000


def search_with_likely_attacks(history: AttackHistory) -> None:
    """Where proving an attack is slow, run the whole search on likely attacks, and prove its plan first."""
    attacker, system = history.attacker, history.system
    if not isinstance(attacker, OverloadAttacker) or system.attack_budget.choice_count() <= _FEW_ATTACKS:
        return
    search, lowest = HittingSetSearch(system), float("inf")
    best: Sites = ()
    while (state := search.advance(history.pool.threats(lowest * (1 - TOLERANCE)))) != EXHAUSTED:
        history.monitor.check()
        if state == FOUND:
            attack = attacker.likely(search.protected)
            if is_best := attack.cost < lowest * (1 - TOLERANCE):
                best, lowest = search.protected, attack.cost
            history.suspect(search.protected, attack, is_best)
    history.lower_bound = max(history.lower_bound, lowest * (1 - TOLERANCE))
    history.record()
    history.monitor.say("Costing every attack on the likely best plan")
    history.learn(best, attacker.worst(best))
    history.monitor.say("")


def solve_exact(history: AttackHistory) -> Status:
    search, probe, probe_level = HittingSetSearch(history.system), None, 0.0
    for step in count(1):
        level = history.best_cost * (1 - TOLERANCE)
        if _rules_out(history, search, level):
            break
        if step % _STEPS_PER_PROBE == 0:
            if probe is None or not history.lower_bound < probe_level < level:
                probe = HittingSetSearch(history.system)
                probe_level = history.lower_bound + _SHARE_OF_GAP * (level - history.lower_bound)
            if _rules_out(history, probe, probe_level):
                history.lower_bound = max(history.lower_bound, probe_level)
    history.close()
    return "optimal"


def _rules_out(history: AttackHistory, search: HittingSetSearch, level: float) -> bool:
    """Take one step in a search for a plan that costs less than `level`. True if there is none."""
    history.monitor.check()
    state = search.advance(history.pool.threats(level))
    if state == FOUND:
        history.learn(search.protected, history.attacker.worst(search.protected))
    elif state != EXHAUSTED:
        history.record()
    return state == EXHAUSTED
