"""The tempting plan: protect what an unhindered attacker would hit."""

from countermove.problems.fortification.contest import Contest
from countermove.problems.fortification.purse import Sites
from countermove.solving import Status


def try_greedy(contest: Contest) -> None:
    """Protect the attack's most vital targets; while protections are left, those of the next attack."""
    system = contest.system
    protected: Sites = ()
    while True:
        attack = contest.attacker.worst(protected)
        targets = contest.learn(protected, attack)
        more = system.shields.taking(targets, protected)
        if more == protected:
            break
        protected = more
    contest.compare_with(protected, attack)


def solve_greedy(contest: Contest) -> Status:
    contest.adopt_greedy()
    return "heuristic"
