"""Sets of facilities as rows of 64-bit words, so that any number of them fits."""

import numpy as np

from countermove.arrays import Ints


def no_sets(rows: int, size: int) -> Ints:
    return np.zeros((rows, (size + 63) // 64), np.int64)


def add_to_each(sets: Ints, sites: Ints) -> None:
    """Put `sites[k]` into `sets[k]`."""
    sets[np.arange(len(sets)), sites >> 6] |= np.int64(1) << (sites & 63)
