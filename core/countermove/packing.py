"""Whole numbers laid out so that they compress well, for the map and the gazetteer that we ship."""

from typing import Any

import numpy as np

from countermove.arrays import Ints


def packed(numbers: Any) -> Ints:
    """Four rows of bytes, lowest first, with the sign in the lowest bit: the upper rows are mostly zeros."""
    signed = np.asarray(numbers, np.int32)
    return ((signed << 1) ^ (signed >> 31)).astype("<u4").view(np.uint8).reshape(-1, 4).T.copy()


def unpacked(planes: Ints) -> Ints:
    folded = np.stack(list(planes), axis=1).view("<i4").ravel()
    return (folded >> 1) ^ -(folded & 1)
