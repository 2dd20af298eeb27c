"""Confidence bounds on a true mean that hold for any sample size, with no normal approximation.

"The certificate" in docs/models/influence.md has their arguments. `risk` is the chance of being wrong.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy.special import rel_entr

from countermove.arrays import Floats

CONFIDENCE = 0.95
_STAKES = 0.5 ** np.arange(10)
_HALVINGS = 50


def highest_mean(mean: float, most: float, draws: int, risk: float) -> float:
    """The Chernoff bound: the highest true mean, if independent draws from 0 to `most` had this `mean`."""
    if mean >= most:
        return most
    seen = max(mean / most, 0.0)
    return most * _last(lambda true: _divergence(seen, true) * draws > -math.log(risk), 1.0, seen)


def lowest_seen(true: float, most: float, draws: int, risk: float) -> float:
    """The same bound turned round: the least that the draws' mean can be, if this is the true one."""
    if true >= most:
        return true
    return most * _last(
        lambda seen: _divergence(seen, true / most) * draws > -math.log(risk), 0.0, true / most
    )


def lowest_mean(draws: Floats, risk: float, times: Floats | None = None) -> float:
    """The betting bound: the least that the true mean of draws of 0 or more can be. They need no upper limit.

    Each of `draws` came up so many `times`, or once.
    """
    draws, counts = np.unique(draws.clip(0), return_counts=True) if times is None else (draws, times)
    draws, counts = draws[counts > 0], counts[counts > 0]

    def is_refuted(mean: float) -> bool:
        with np.errstate(divide="ignore"):
            logs = np.log1p(np.outer(_STAKES, draws / mean - 1))
        return bool(np.logaddexp.reduce((logs * counts).sum(axis=1)) >= math.log(len(_STAKES) / risk))

    mean = float((draws * counts).sum() / counts.sum())
    return _last(is_refuted, 0.0, mean, 24) if mean > 0 else 0.0


def _divergence(seen: float, true: float) -> float:
    return float(rel_entr(seen, true) + rel_entr(1 - seen, 1 - true))


def _last(is_refuted: Callable[[float], bool], far: float, near: float, halvings: int = _HALVINGS) -> float:
    """By bisection, the refuted value that is closest to `near`; or `far` if there is none."""
    for _ in range(halvings):
        middle = (far + near) / 2
        far, near = (middle, near) if is_refuted(middle) else (far, middle)
    return far
