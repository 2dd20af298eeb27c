"""Millions of boxes, of which those with the highest bounds can be taken out quickly."""

import numpy as np

from countermove.problems.competitive.frontier import Batch

# Beyond this, the lowest boxes are given up, and the bound can fall no further than theirs.
_MOST_BYTES, _SHARE_GIVEN_UP = 120e6, 0.2
_SHARE_AT_HAND, _BOXES_A_PILE, _SAMPLE = 0.06, 50_000, 20_000


class OpenBoxes:
    """Boxes whose bounds reach a cut are at hand. The others lie in piles until too few are left at hand."""

    def __init__(self, batch: Batch) -> None:
        self._at_hand, self._piles, self._cut = batch.where(slice(0)), [batch], np.inf
        self.given_up = -np.inf

    def __len__(self) -> int:
        return sum(len(each.bounds) for each in (self._at_hand, *self._piles))

    @property
    def top(self) -> Batch:
        """The box with the highest bound, or none if none is left."""
        self._have_at_hand(1)
        bounds = self._at_hand.bounds
        return self._at_hand.where(bounds.argmax(axis=0, keepdims=True) if len(bounds) else slice(0))

    def pop(self, count: int, floor: float) -> Batch:
        """At most `count` of the highest boxes, if their bounds are above `floor`."""
        self._have_at_hand(count)
        bounds = self._at_hand.bounds
        is_taken = bounds > floor
        if count < len(bounds):
            is_taken[np.argpartition(bounds, -count)[:-count]] = False
        taken, self._at_hand = self._at_hand.where(is_taken), self._at_hand.where(~is_taken)
        return taken

    def push(self, batch: Batch) -> None:
        is_high = batch.bounds >= self._cut
        self._at_hand = Batch.joined([self._at_hand, batch.where(is_high)])
        self._pile(batch.where(~is_high))

    def _pile(self, batch: Batch) -> None:
        if self._piles and len(self._piles[-1].bounds) < _BOXES_A_PILE:
            batch = Batch.joined([self._piles.pop(), batch])
        if len(batch.bounds):
            self._piles.append(batch)

    def _have_at_hand(self, count: int) -> None:
        if len(self._at_hand.bounds) >= count or not self._piles:
            return
        piles, total, found = [self._at_hand, *self._piles], len(self), []
        sample = np.sort(np.concatenate([each.bounds[:: 1 + total // _SAMPLE] for each in piles]))
        self._piles, self._cut = [], sample[int(len(sample) * max(0, 1 - _SHARE_AT_HAND - 2 * count / total))]
        if sum(array.nbytes for pile in piles for array in pile) > _MOST_BYTES:
            self.given_up = max(self.given_up, float(sample[int(len(sample) * _SHARE_GIVEN_UP)]))
        while piles:
            pile = piles.pop()
            found.append(pile.where(pile.bounds >= self._cut))
            self._pile(pile.where((pile.bounds < self._cut) & (pile.bounds > self.given_up)))
        self._at_hand = Batch.joined(found)
