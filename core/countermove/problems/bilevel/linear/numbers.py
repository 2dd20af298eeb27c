"""Numbers as they were written: 0.1 is one tenth, and the float nearest to 1/3 is one third."""

import math
from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import lru_cache
from typing import Any

Exact = int | Fraction
# A float stands for the number that was written, or for no limit if it is infinite.
Number = float | Fraction

# A number that fills nearly all of a float's digits has been rounded, perhaps several times, by this share.
ROUNDING = Fraction(1, 10**14)
_DIGITS_OF_A_ROUNDED_NUMBER = 14
_SIMPLE = 10**9


@lru_cache(maxsize=1 << 15, typed=True)
def exact(value: Number) -> Any:
    """An int or a fraction. An infinite value stays as it is."""
    if not isinstance(value, float) or math.isinf(value):
        return value
    if value.is_integer():
        return int(value)
    written = Fraction(repr(float(value)))
    return simplified(written) if _is_long(value) else written


@lru_cache(maxsize=1 << 15, typed=True)
def is_rounded(value: Number) -> bool:
    """False for whole numbers, short decimals, and the floats nearest to simple fractions."""
    if not isinstance(value, float) or value.is_integer() or not _is_long(value):
        return False
    return float(exact(value)) != value or exact(value) == Fraction(repr(float(value)))


def _is_long(value: float) -> bool:
    digits = repr(float(value)).partition("e")[0].replace(".", "").strip("-0")
    return len(digits) >= _DIGITS_OF_A_ROUNDED_NUMBER


def as_written(operation: Callable[[Any, Any], Any], first: float, second: float) -> float:
    """The float nearest to the true result, so that 1000000.1 - 1000000 is 0.1."""
    rough = operation(first, second)
    if not (first and second and 0 < abs(rough) < 1e300):
        return rough
    return float(operation(Fraction(exact(first)), exact(second)))


def simplified(value: Fraction) -> Exact:
    """The simple fraction of which this is a rounding, if there is one."""
    if not 1 / _SIMPLE < abs(value) < _SIMPLE:
        return value
    near = value.limit_denominator(math.isqrt(int(_SIMPLE / abs(value))))
    return ratio(near, 1) if abs(near - value) <= ROUNDING * abs(value) else value


def ratio(numerator: Exact, denominator: Exact) -> Exact:
    """An int where possible, since sums of ints are many times faster."""
    return Fraction(numerator, denominator) if numerator % denominator else numerator // denominator


def common_unit(values: Iterable[Exact]) -> Exact:
    """The largest number of which all are whole multiples; 1 if all are zero."""
    listed = list(values)
    divisor = math.gcd(*(each.numerator for each in listed))
    return ratio(divisor or 1, math.lcm(*(each.denominator for each in listed)))


def is_finite(value: Number) -> bool:
    return not isinstance(value, float) or math.isfinite(value)
