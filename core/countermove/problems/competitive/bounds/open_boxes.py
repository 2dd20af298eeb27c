"""Millions of boxes, of which those with the highest bounds can be taken out quickly."""

import numpy as np

from countermove.arrays import Bools, Floats
from countermove.problems.competitive.frontier import Batch

# Beyond this, the lowest boxes are given up, and the bound can fall no further than theirs.
_MOST_BYTES, _SHARE_GIVEN_UP = 120e6, 0.2
# The share that a lower cut brings to hand, the size of a pile, and how many bounds the cut is chosen from.
_SHARE_AT_HAND, _BOXES_A_PILE, _SAMPLE = 0.08, 50_000, 20_000


class OpenBoxes:
    """The highest boxes are kept at hand, so that a step need not look through the piles of the others.

    A cut parts the two, and is lowered when few are left at hand.
    No box that was dropped had a bound above `given_up`.
    """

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
        least = np.sort(bounds)[-count] if count < len(bounds) else floor
        is_taken = _highest(bounds, least, count) & (bounds > floor)
        taken, self._at_hand = self._at_hand.where(is_taken), self._at_hand.where(~is_taken)
        return taken

    def push(self, batch: Batch, needless: float) -> None:
        """Boxes with bounds up to `needless` are dropped."""
        is_needed, is_high = batch.bounds > needless, batch.bounds > self._cut
        self.given_up = float(batch.bounds[~is_needed].max(initial=self.given_up))
        self._at_hand = Batch.joined([self._at_hand, batch.where(is_needed & is_high)])
        self._pile(batch.where(is_needed & ~is_high))
        if sum(array.nbytes for each in (self._at_hand, *self._piles) for array in each) > _MOST_BYTES:
            self.given_up = max(self.given_up, self._bound_at(_SHARE_GIVEN_UP))
            self._deal(0)

    def _pile(self, batch: Batch) -> None:
        if self._piles and len(self._piles[-1].bounds) < _BOXES_A_PILE:
            batch = Batch.joined([self._piles.pop(), batch])
        if len(batch.bounds):
            self._piles.append(batch)

    def _have_at_hand(self, count: int) -> None:
        if len(self._at_hand.bounds) < count and self._piles:
            total = len(self)
            wanted = min(total, int(_SHARE_AT_HAND * total) + 2 * count)
            self._cut = self._bound_at(1 - wanted / total)
            self._deal(wanted)

    def _bound_at(self, share: float) -> float:
        """A bound that about this share of the boxes fall short of."""
        stride = 1 + len(self) // _SAMPLE
        sample = np.sort(np.concatenate([each.bounds[::stride] for each in (self._at_hand, *self._piles)]))
        return float(sample[int(share * len(sample))])

    def _deal(self, wanted: int) -> None:
        """Sort all boxes anew by the cut, one pile at a time, and drop those given up."""
        piles, self._piles, found = [self._at_hand, *self._piles], [], []
        while piles:
            pile = piles.pop()
            is_high, is_kept = _highest(pile.bounds, self._cut, wanted), pile.bounds > self.given_up
            found.append(pile.where(is_high & is_kept))
            wanted -= len(found[-1].bounds)
            self._pile(pile.where(~is_high & is_kept))
        self._at_hand = Batch.joined(found)


def _highest(bounds: Floats, cut: float, count: int) -> Bools:
    """Those above `cut`, and as many of those equal to it as make up `count`. Whole profits tie often."""
    is_high = bounds > cut
    is_high[np.flatnonzero(bounds == cut)[: max(0, count - int(is_high.sum()))]] = True
    return is_high
