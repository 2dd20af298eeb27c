"""What every method keeps while it runs: the attacks seen, the best plan and the bounds."""

from core.fortification.attacker import Attack, Attacker, quick_attack
from core.fortification.evaluation import Defence, Placement, Plan, cost_without, evaluate, filled
from core.fortification.pool import Pool
from core.fortification.system import TOLERANCE, Sites, System
from core.solving import Monitor


class Contest:
    """Making one offers a legal plan at once, against an attack that is not proved the worst."""

    def __init__(self, system: System, monitor: Monitor[Plan], placement: Placement | None = None) -> None:
        self.system, self.monitor, self._placement = system, monitor, placement
        self.pool = Pool(system)
        self.best_cost = float("inf")
        self.best_sites: Sites = ()
        self.lower_bound = cost_without(system, ())
        self._next_bound_at = 0.0
        self._greedy: Defence | None = None
        guess = quick_attack(system, ())
        self._unprotected = Defence((), system.ids_of(guess.targets), attack_proved=not system.attack)
        shields = guess.targets[: system.protect]
        self._best = self._defence(shields, quick_attack(system, shields), proved=not system.attack)
        self._offer()
        self.attacker = Attacker(system, monitor.check)

    def learn(self, protected: Sites, attack: Attack) -> Sites:
        """Take in the proved worst attack on a protection. Returns its targets, the most vital first."""
        ranked, costs = self.attacker.ranked(attack.targets)
        self.pool.add(ranked, costs)
        improved = attack.cost < self.best_cost * (1 - TOLERANCE)
        if improved:
            self.best_cost, self.best_sites = attack.cost, protected
            self._best = self._defence(protected, attack)
        if not protected:
            self._unprotected = Defence((), self.system.ids_of(attack.targets))
        if improved or not protected:
            self._offer()
        self.record()
        return ranked

    def compare_with(self, protected: Sites, attack: Attack) -> None:
        """Keep the tempting plan, to show beside the best."""
        self._greedy = self._defence(protected, attack)
        self._offer()

    def adopt_greedy(self) -> None:
        assert self._greedy is not None
        self._best = self._greedy
        self._offer()

    def record(self) -> None:
        """Trace a step. The pool's bound is renewed ever more rarely, so that it stays a small cost."""
        if self.monitor.iteration >= self._next_bound_at:
            self._next_bound_at = 1.3 * self.monitor.iteration
            self.lower_bound = self.pool.lower_bound(self.lower_bound, self.best_cost)
        self.monitor.record(self.lower_bound, self.best_cost)

    def close(self) -> None:
        """Say that the search has ruled out every better plan."""
        self.monitor.record(self.best_cost, self.best_cost)

    def _defence(self, protected: Sites, attack: Attack, proved: bool = True) -> Defence:
        # Spare protections go outside the attack, which so stays the worst.
        system = self.system
        protected = filled(protected, system.protect, system.size, attack.targets)
        return Defence(system.ids_of(protected), system.ids_of(attack.targets), proved)

    def _offer(self) -> None:
        best = self._best
        chosen = (best.protected, best.attacked, best.attack_proved)
        plan = Plan(self.system.facilities, *chosen, self._unprotected, self._greedy, self._placement)
        self.monitor.offer(plan, evaluate(self.system, plan))
