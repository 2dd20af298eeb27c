"""A sample measured in rows: row 0 is the weight reached, and each further row the people of one group."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.problems.influence.blocks import Block, Weights
from countermove.problems.influence.cover import Cover
from countermove.problems.influence.instance import Instance
from countermove.problems.influence.sample import Sample, TooLarge
from countermove.solving.kernel import kernel

_MOST_AMOUNTS = 20_000_000


@dataclass(frozen=True)
class Tally:
    """A cover with `amounts` by group and row. `reached` is by row, for the seeds that are taken already."""

    cover: Cover
    amounts: Floats
    reached: Floats

    def reach(self, columns: Ints, shares: Floats | None = None) -> Floats:
        """By row, what is reached with `columns` too, each counting for its share."""
        is_hit = self.cover.hits(columns, shares).clip(0, 1).astype(float)
        return self.reached + np.einsum("g,gr->r", is_hit, self.amounts)

    def weights(self, emphasis: Floats) -> Floats:
        """By group, the sum of its rows, each times its `emphasis`."""
        return np.einsum("gr,r->g", self.amounts, emphasis)

    def narrowed(self, kept: Ints, taken: Ints) -> tuple["Tally", Ints]:
        """As `Cover.narrowed`."""
        cover, places = self.cover.narrowed(kept, taken)
        sums = _sum_rows(self.amounts, places, len(cover.weight))
        return Tally(cover, sums[1:], self.reached + sums[0]), places


class Rows:
    """The sample's own weights must count people. The campaign's fixed seeds are taken."""

    def __init__(self, instance: Instance, sample: Sample, has_groups: bool) -> None:
        self.sample, self.check, self._values = sample, sample.check, instance.campaign.weights
        # 0 for the nodes that are in no group's row.
        self._row_of = np.zeros(instance.size, np.int32)
        if has_groups and (groups := instance.groups):
            rows = np.zeros(len(groups.names), np.int32)
            rows[groups.named] = 1 + np.arange(len(groups.named))
            self._row_of = rows[groups.of_node]
        self.count = 1 + int(self._row_of.max())
        self._counts_people = self.count == 1 and bool((self._values == 1).all())
        # By row, what reaching everyone once is worth.
        self.whole: Floats = np.append(self._values.sum(), np.bincount(self._row_of)[1:])
        self._rest = sample.after(instance.campaign.fixed)
        self.reached = np.zeros(self.count)
        for place, block in enumerate(sample.blocks if self._rest.reached else ()):
            taken = block.weights - self._rest.unreached[place]
            self._add(block, taken, np.zeros(len(taken), np.int32), self.reached[None])

    def most_per_root(self, chances: Floats) -> Floats:
        """By row, the most that one reverse-reachable set adds, if its root is drawn with these `chances`."""
        people, most = 1 / np.where(chances > 0, chances, np.inf), np.zeros(self.count)
        np.maximum.at(most, self._row_of, people)
        most[0] = (people * self._values).max()
        return most

    def tally(self, candidates: Ints) -> tuple[Tally, list[Ints]]:
        """Also by block each element's group."""
        cover, groups = self._rest.cover(candidates)
        if self._counts_people:
            return Tally(cover, cover.weight[:, None].copy(), self.reached), groups
        if len(cover.weight) * self.count > _MOST_AMOUNTS:
            raise TooLarge
        amounts = np.zeros((len(cover.weight), self.count))
        for block, people, own in zip(self._rest.blocks, self._rest.unreached, groups, strict=True):
            self.check()
            self._add(block, people, own, amounts)
        return Tally(cover, amounts, self.reached), groups

    def reach(self, plan: Ints) -> Floats:
        """By row, what the plan reaches with the fixed seeds."""
        return self.tally(plan)[0].reach(np.arange(len(plan))) if len(plan) else self.reached

    def prices(
        self,
        emphasis: Floats,
        wanted: Callable[[Floats], Ints],
        shares: Callable[[int], Floats] | None = None,
    ) -> Floats:
        """As `Sample.prices`. `shares` gives for a block's place how much of each element counts."""

        def weights(place: int) -> Weights:
            whole = self._weighed(place, emphasis)
            return whole if shares is None else whole * shares(place)

        return self._rest.prices(wanted, weights)

    def _weighed(self, place: int, emphasis: Floats) -> Weights:
        """For each element of a block that is not reached yet, the sum of its rows times their `emphasis`."""
        people = self._rest.unreached[place]
        if self._counts_people:
            return people * emphasis[0]
        by_node = emphasis[0] * self._values + np.append(0.0, emphasis[1:])[self._row_of]
        return self._rest.blocks[place].worth(people, by_node)

    def _add(self, block: Block, people: Weights, groups: Ints, amounts: Floats) -> None:
        _add_members(*block.members(people), self._values, self._row_of, groups, amounts)


def counting_people(instance: Instance) -> Instance:
    """The instance whose scenarios `Rows` can measure."""
    return replace(instance, settings=replace(instance.settings, objective="reach"))


@kernel
def _add_members(
    elements: Ints, nodes: Ints, people: Floats, values: Floats, row_of: Ints, groups: Ints, amounts: Floats
) -> None:
    for at in range(len(elements)):
        group, node = groups[elements[at]], nodes[at]
        amounts[group, 0] += people[at] * values[node]
        if row_of[node]:
            amounts[group, row_of[node]] += people[at]


@kernel
def _sum_rows(amounts: Floats, places: Ints, size: int) -> Floats:
    """The amounts added up by their place, of which the first is -1."""
    sums = np.zeros((size + 1, amounts.shape[1]))
    for group in range(len(places)):
        for row in range(amounts.shape[1]):
            sums[places[group] + 1, row] += amounts[group, row]
    return sums
