"""The paper's implicit enumeration: a better plan must protect a target of the present worst attack."""

from collections.abc import Callable, Iterator

from countermove.problems.fortification.attacker import Attack
from countermove.problems.fortification.budget import SiteBudget, Sites
from countermove.problems.fortification.history import AttackHistory
from countermove.problems.fortification.milp import MilpAttacker
from countermove.solving import Status
from countermove.text import count


def most_attacker_problems(protect: int, attack: int) -> int:
    """The paper's bound on the size of the tree, (r^(q+1) - 1) / (r - 1)."""
    return sum(attack**level for level in range(protect + 1))


def walk_tree(
    worst: Callable[[Sites], Attack], protection_budget: SiteBudget
) -> Iterator[tuple[Sites, Attack]]:
    """Each node where the attacker's problem is solved, depth first, with its protections in order.

    A branch protects one target, and never protects those of the branches before it.
    """
    waiting: list[tuple[Sites, frozenset[int]]] = [(protection_budget.required, frozenset())]
    while waiting:
        protected, never = waiting.pop()
        attack = worst(protected)
        yield protected, attack
        candidates = [
            site
            for site in sorted(set(attack.targets) - never)
            if protection_budget.affords((*protected, site))
        ]
        for place in reversed(range(len(candidates))):
            waiting.append(((*protected, candidates[place]), never.union(candidates[:place])))


def solve_enumeration(history: AttackHistory) -> Status:
    system, monitor = history.system, history.monitor
    monitor.extras["milps"] = 0
    for protected, attack in walk_tree(MilpAttacker(system, monitor).worst, system.protection_budget):
        monitor.extras["milps"] += 1
        history.learn(protected, attack)
        monitor.say(f"{count(monitor.extras['milps'], 'attacker problem')} solved")
    history.close()
    return "optimal"
