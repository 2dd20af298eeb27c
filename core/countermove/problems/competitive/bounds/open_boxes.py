"""Millions of boxes, of which those with the highest bounds can be taken out quickly."""

import numpy as np

from countermove.arrays import Bools, Floats
from countermove.problems.competitive.frontier import Batch

# Beyond this, the lowest boxes are given up, and the bound can fall no further than theirs.
_MOST_BYTES, _SHARE_GIVEN_UP = 120e6, 0.2
_SHARE_AT_HAND, _BOXES_A_PILE, _SAMPLE = 0.08, 50_000, 20_000


class OpenBoxes:
    """No bound at hand is below a cut, and none in the piles above it. The cut falls when few are at hand.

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
        is_taken = _highest(bounds, np.sort(bounds)[-count] if count < len(bounds) else floor, count) & (
            bounds > floor
        )
        taken, self._at_hand = self._at_hand.where(is_taken), self._at_hand.where(~is_taken)
        return taken

    def push(self, batch: Batch, needless: float) -> None:
        """Boxes with bounds up to `needless` are dropped."""
        is_needed, is_high = batch.bounds > needless, batch.bounds > self._cut
        self.given_up = float(batch.bounds[~is_needed].max(initial=self.given_up))
        self._at_hand = Batch.joined([self._at_hand, batch.where(is_needed & is_high)])
        self._pile(batch.where(is_needed & ~is_high))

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
        wanted = min(total, int(_SHARE_AT_HAND * total) + 2 * count)
        self._piles, self._cut = [], sample[len(sample) * (total - wanted) // total]
        if sum(array.nbytes for pile in piles for array in pile) > _MOST_BYTES:
            self.given_up = max(self.given_up, float(sample[int(len(sample) * _SHARE_GIVEN_UP)]))
        while piles:
            pile = piles.pop()
            is_high = _highest(pile.bounds, self._cut, wanted)
            found.append(pile.where(is_high))
            wanted -= len(found[-1].bounds)
            self._pile(pile.where(~is_high & (pile.bounds > self.given_up)))
        self._at_hand = Batch.joined(found)


def _highest(bounds: Floats, cut: float, count: int) -> Bools:
    """Those above `cut`, and as many of those equal to it as make up `count`. Whole profits tie often."""
    is_high = bounds > cut
    is_high[np.flatnonzero(bounds == cut)[: max(0, count - int(is_high.sum()))]] = True
    return is_high
