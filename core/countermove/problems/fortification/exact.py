"""The best protection: block every known attack that is too costly, and only then ask the attacker."""

from itertools import count

from countermove.problems.fortification.contest import Contest
from countermove.problems.fortification.overload import OverloadAttacker
from countermove.problems.fortification.pool import EXHAUSTED, FOUND, Blocker
from countermove.problems.fortification.purse import TOLERANCE, Sites
from countermove.solving import Status

# The main search proves nothing until it ends. So one step in a few goes to an easier search, which
# rules out a cost some way up the gap.
_STEPS_PER_PROBE = 5
_SHARE_OF_GAP = 0.3
# With more attacks than this to cost, a good plan and a lower bound are sought first.
_FEW_ATTACKS = 30_000


def scout(contest: Contest) -> None:
    """Where proving an attack is slow, run the whole search on likely attacks, and prove its plan first."""
    attacker, system = contest.attacker, contest.system
    if not isinstance(attacker, OverloadAttacker) or system.strikes.choice_count() <= _FEW_ATTACKS:
        return
    search, lowest = Blocker(system), float("inf")
    best: Sites = ()
    while (state := search.advance(contest.pool.threats(lowest * (1 - TOLERANCE)))) != EXHAUSTED:
        contest.monitor.check()
        if state == FOUND:
            attack = attacker.likely(search.protected)
            if is_best := attack.cost < lowest * (1 - TOLERANCE):
                best, lowest = search.protected, attack.cost
            contest.suspect(search.protected, attack, is_best)
    contest.lower_bound = max(contest.lower_bound, lowest * (1 - TOLERANCE))
    contest.record()
    contest.monitor.say("Costing every attack on the likely best plan")
    contest.learn(best, attacker.worst(best))
    contest.monitor.say("")


def solve_exact(contest: Contest) -> Status:
    search, probe, aim = Blocker(contest.system), None, 0.0
    for step in count(1):
        level = contest.best_cost * (1 - TOLERANCE)
        if _rules_out(contest, search, level):
            break
        if step % _STEPS_PER_PROBE == 0:
            if probe is None or not contest.lower_bound < aim < level:
                probe = Blocker(contest.system)
                aim = contest.lower_bound + _SHARE_OF_GAP * (level - contest.lower_bound)
            if _rules_out(contest, probe, aim):
                contest.lower_bound = max(contest.lower_bound, aim)
    contest.close()
    return "optimal"


def _rules_out(contest: Contest, search: Blocker, level: float) -> bool:
    """Take one step in a search for a plan that costs less than `level`. True if there is none."""
    contest.monitor.check()
    state = search.advance(contest.pool.threats(level))
    if state == FOUND:
        contest.learn(search.protected, contest.attacker.worst(search.protected))
    elif state != EXHAUSTED:
        contest.record()
    return state == EXHAUSTED
