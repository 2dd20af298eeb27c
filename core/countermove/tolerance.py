"""The one way to tell whether two computed values are the same, in any units."""

import math

# What adding up many floats can lose, as a share of the largest of them.
ROUNDING = 1e-12


def same(first: float, second: float, tolerance: float = 1e-6, *, scale: float = 0.0) -> bool:
    """Whether they differ by at most `tolerance` of the larger. Nothing is small merely for being below 1.

    Where terms can cancel, give their size as `scale`, and rounding in sums of that size is forgiven too.

    >>> same(2e-7, 6e-7), same(0.1 + 0.2 - 0.3, 0), same(0.1 + 0.2 - 0.3, 0, scale=0.3)
    (False, False, True)
    """
    return math.isclose(first, second, rel_tol=tolerance, abs_tol=ROUNDING * abs(scale))
