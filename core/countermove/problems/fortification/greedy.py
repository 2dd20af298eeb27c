"""The tempting plan: protect what an unhindered attacker would hit."""

from countermove.problems.fortification.budget import Sites
from countermove.problems.fortification.history import AttackHistory
from countermove.solving import Status


def try_greedy(history: AttackHistory) -> None:
    """Protect the attack's most vital targets; while protections are left, those of the next attack."""
    system = history.system
    protected: Sites = ()
    while True:
        attack = history.attacker.worst(protected)
        targets = history.learn(protected, attack)
        # What must be protected comes first, and the attack may then be another.
        is_allowed = system.protection_budget.meets_requirements(protected)
        more = system.protection_budget.taking(targets if is_allowed else (), protected)
        if more == protected:
            break
        protected = more
    history.compare_with(protected, attack)


def solve_greedy(history: AttackHistory) -> Status:
    history.adopt_greedy()
    return "heuristic"
