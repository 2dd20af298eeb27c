"""What every method keeps against an attacker: the attacks seen, the best plan and the bounds."""

from collections.abc import Callable

import numpy as np

from countermove.problems.fortification.attacker import Attack, Attacker, quick_attack
from countermove.problems.fortification.budget import TOLERANCE, Sites
from countermove.problems.fortification.evaluation import Defence, Placement, Plan, cost_without, evaluate
from countermove.problems.fortification.overload import OverloadAttacker, unserved_after
from countermove.problems.fortification.pool import Pool
from countermove.problems.fortification.steps import Kind, step_of
from countermove.problems.fortification.system import System
from countermove.solving import Monitor, Step


def attacker_of(system: System, check: Callable[[], None]) -> Attacker | OverloadAttacker:
    return Attacker(system, check) if system.transport is None else OverloadAttacker(system, check)


class AttackHistory:
    """On creation it offers a legal plan, against an attack that is not proved the worst."""

    def __init__(
        self,
        system: System,
        monitor: Monitor[Plan],
        placement: Placement | None = None,
        attacker: Attacker | OverloadAttacker | None = None,
    ) -> None:
        self.system, self.monitor, self._placement = system, monitor, placement
        self.pool = Pool(system)
        self.best_cost = float("inf")
        self.best_sites: Sites = ()
        self.lower_bound = self._shown_bound = cost_without(system, ())
        self._next_bound_at = 0.0
        self._greedy: Defence | None = None
        guess = quick_attack(system, ())
        protected = system.protection_budget.taking(guess.targets)
        reply = quick_attack(system, protected)
        for attack in (Attack((), self.lower_bound), guess, reply):
            if np.isinf(attack.cost):
                raise unserved_after(system, attack.targets)
        self._unprotected = Defence((), system.ids_of(guess.targets), attack_proved=not system.attack)
        self._best = self._defence(protected, reply, proved=not system.attack)
        self._offer()
        self.attacker = attacker or attacker_of(system, monitor.check)

    def learn(self, protected: Sites, attack: Attack) -> Sites:
        """Take in the proved worst attack on a protection. Returns its targets, the most vital first."""
        ranked, costs = self.attacker.ranked(attack.targets)
        self.pool.add(ranked, costs)
        is_allowed = self.system.protection_budget.meets_requirements(protected)
        improved = is_allowed and attack.cost < self.best_cost * (1 - TOLERANCE)
        if improved:
            self.best_cost, self.best_sites = attack.cost, protected
            self._best = self._defence(protected, attack)
        if not protected:
            self._unprotected = Defence((), self.system.ids_of(attack.targets))
        if improved or not protected:
            self._offer()
        if is_allowed:
            self._record("improved" if improved else "beaten", protected, attack)
        return ranked

    def suspect(self, protected: Sites, attack: Attack, is_best: bool) -> None:
        """Take in an attack that is not proved the worst. It can only raise the lower bound."""
        self.pool.add(*self.attacker.ranked(attack.targets))
        if not protected:
            self._unprotected = Defence((), self.system.ids_of(attack.targets), attack_proved=False)
        if is_best:
            self._best = self._defence(protected, attack, proved=False)
            self._offer()
        self._record("guessed", protected, attack)

    def compare_with(self, protected: Sites, attack: Attack) -> None:
        """Keep the tempting plan, to show beside the best."""
        self._greedy = self._defence(protected, attack)
        self._offer()

    def adopt_greedy(self) -> None:
        assert self._greedy is not None
        self._best = self._greedy
        self._offer()

    def record(self) -> None:
        """Trace a stretch of search in which no plan was put to the attacker."""
        self._renew_bound()
        has_risen = self.lower_bound > self._shown_bound
        self._trace(self._step_on_best("blocked") if has_risen else None)

    def close(self) -> None:
        """Say that the search has ruled out every better plan."""
        self.monitor.record(self.best_cost, self.best_cost, self._step_on_best("finished"))

    def _record(self, kind: Kind, protected: Sites, attack: Attack) -> None:
        self._renew_bound()
        self._trace(step_of(self.system, kind, attack.cost, protected=protected, attacked=attack.targets))

    def _renew_bound(self) -> None:
        """Raise the lower bound from the pool, but ever more rarely, so that it takes little time."""
        if self.monitor.iteration >= self._next_bound_at:
            self._next_bound_at = 1.3 * self.monitor.iteration
            self.lower_bound = self.pool.lower_bound(self.lower_bound, self.best_cost)

    def _trace(self, step: Step | None) -> None:
        self._shown_bound = self.lower_bound
        self.monitor.record(min(self.lower_bound, self.best_cost), self.best_cost, step)

    def _step_on_best(self, kind: Kind) -> Step:
        return Step(kind, {"protected": self._best.protected, "attacked": self._best.attacked})

    def _defence(self, protected: Sites, attack: Attack, proved: bool = True) -> Defence:
        # Spare protections go outside the attack, which so stays the worst.
        system = self.system
        protected = system.protection_budget.filled(protected, attack.targets)
        return Defence(system.ids_of(protected), system.ids_of(attack.targets), proved)

    def _offer(self) -> None:
        best = self._best
        chosen = (best.protected, best.attacked, best.attack_proved)
        plan = Plan(self.system.facilities, *chosen, self._unprotected, self._greedy, self._placement)
        self.monitor.offer(plan, evaluate(self.system, plan))
