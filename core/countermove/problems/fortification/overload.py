"""The worst attack where facilities have capacities, by costing every attack that uses up the budget.

Losing a facility never makes service cheaper. So the worst attack on a protection is part of one of
those, and one list of them, the costliest first, answers for every protection.
"""

from collections.abc import Callable, Sequence
from itertools import islice

import numpy as np

from countermove.arrays import Floats
from countermove.errors import InputError
from countermove.problems.fortification.attacker import Attack, quick_attack
from countermove.problems.fortification.budget import TOLERANCE, Sites
from countermove.problems.fortification.evaluation import cost_without, loads_of, service_without
from countermove.problems.fortification.system import System
from countermove.problems.units import SET_PENALTY
from countermove.text import listing

_MOST_LISTED = 100_000
# In pairs of a customer and a facility.
_WORK_PER_SLICE = 1_000_000


class OverloadAttacker:
    """`check` is called between slices of work, and ends a search by raising."""

    def __init__(self, system: System, check: Callable[[], None]) -> None:
        assert system.transport is not None
        self.system, self._check, self._transport = system, check, system.transport
        self._batch = max(4, _WORK_PER_SLICE // system.nearest.size)
        # By protection, the attacks that avoid it, the costliest first.
        self._lists: dict[frozenset[int], list[Attack]] = {}

    def worst(self, protected: Sites) -> Attack:
        self._check()
        shielded = frozenset(protected)
        answers = (self._look_up(found, shielded) for base, found in self._lists.items() if base <= shielded)
        if (targets := next((each for each in answers if each is not None), None)) is None:
            self._lists = {base: found for base, found in self._lists.items() if not base}
            self._lists[shielded] = self._list(shielded)
            targets = self._lists[shielded][0].targets
        targets = self.system.attack_budget.filled(targets, protected)
        return Attack(targets, cost_without(self.system, targets))

    def likely(self, protected: Sites) -> Attack:
        """A costly attack that is not proved the worst: the quick one, improved by swaps."""
        attack_budget, best = self.system.attack_budget, quick_attack(self.system, protected)
        while True:
            others = [site for site in range(self.system.size) if site not in (*protected, *best.targets)]
            kept = [tuple(site for site in best.targets if site != spared) for spared in (-1, *best.targets)]
            near = [(*part, site) for part in kept for site in others if attack_budget.affords((*part, site))]
            costs = self._costs(near)
            if costs.max(initial=0) <= best.cost * (1 + TOLERANCE):
                return best
            best = Attack(near[int(costs.argmax())], float(costs.max()))

    def ranked(self, targets: Sites) -> tuple[Sites, Floats]:
        """The targets with the most dispensable last, and the cost of losing the first 0, 1, 2, ..."""
        left, order, costs = targets, [], [cost_without(self.system, targets)]
        while left:
            parts = [left[:place] + left[place + 1 :] for place in range(len(left))]
            found = self._transport.costs_without(parts)
            place = int(found.argmax())
            order.append(left[place])
            costs.append(float(found[place]))
            left = parts[place]
        return tuple(order[::-1]), np.minimum.accumulate(costs)[::-1]

    def _look_up(self, attacks: list[Attack], shielded: frozenset[int]) -> Sites | None:
        """The worst attack that avoids `shielded`, or None if the list was cut too short to tell."""
        first = next((place for place, each in enumerate(attacks) if shielded.isdisjoint(each.targets)), None)
        attack_budget = self.system.attack_budget
        if attack_budget.is_count and len(shielded) + attack_budget.most <= self.system.size:
            return None if first is None else attacks[first].targets
        # What the protection leaves of a costlier attack may be worse still.
        best = Attack((), -1.0) if first is None else attacks[first]
        tried: set[Sites] = set()
        for start in range(0, len(attacks), self._batch):
            batch = [each.targets for each in attacks[start : start + self._batch] if each.cost > best.cost]
            if not batch:
                return best.targets
            parts = sorted({tuple(site for site in each if site not in shielded) for each in batch} - tried)
            tried.update(parts)
            best = max([best, *map(Attack, parts, self._costs(parts).tolist())], key=lambda each: each.cost)
        return best.targets if len(attacks) < _MOST_LISTED or attacks[-1].cost <= best.cost else None

    def _list(self, shielded: frozenset[int]) -> list[Attack]:
        # The last target of each attack is costed anew, which is quickest where there is little to move.
        loads = loads_of(self.system, service_without(self.system, ()))[:-1]
        among = [site for site in np.argsort(-loads, kind="stable").tolist() if site not in shielded]
        choices, found = self.system.attack_budget.full_choices(among), list[Attack]()
        while True:
            batch = list(islice(choices, self._batch))
            found += map(Attack, batch, self._costs(batch).tolist())
            if not batch or len(found) > 2 * _MOST_LISTED:
                found = sorted(found, key=lambda each: -each.cost)[:_MOST_LISTED]
            if not batch:
                return found

    def _costs(self, attacks: Sequence[Sites]) -> Floats:
        costs = np.zeros(len(attacks))
        for start in range(0, len(attacks), self._batch):
            self._check()
            part = slice(start, start + self._batch)
            costs[part] = self._transport.costs_without(attacks[part])
        for place in np.flatnonzero(np.isinf(costs)).tolist():
            raise unserved_after(self.system, attacks[place])
        return costs


def unserved_after(system: System, targets: Sites) -> InputError:
    lost = listing(system.network.labels_of(system.ids_of(targets)), empty="nothing")
    return InputError(
        f"With {lost} destroyed, some demand cannot reach a site with room for it. Raise the capacities, or ",
        SET_PENALTY,
        ".",
        kind="unserved",
    )
