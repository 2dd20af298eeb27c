"""The best protection: block every known attack that is too costly, and only then ask the attacker."""

from core.fortification.contest import Contest
from core.fortification.pool import EXHAUSTED, FOUND, WORK_PER_SLICE, Blocker
from core.fortification.system import TOLERANCE
from core.solving import Status


def solve_exact(contest: Contest) -> Status:
    blocker = Blocker(contest.system)
    while True:
        contest.monitor.check()
        state = blocker.advance(contest.pool.threats(contest.best_cost * (1 - TOLERANCE)))
        if state == EXHAUSTED:
            contest.close()
            return "optimal"
        if state == FOUND:
            contest.learn(blocker.protected, contest.attacker.worst(blocker.protected))
        else:
            contest.record(WORK_PER_SLICE)
