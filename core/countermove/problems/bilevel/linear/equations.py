"""Square systems of equations with whole coefficients, solved exactly."""

import heapq
import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

# Nonzero coefficients by the number of their unknown.
Form = dict[int, int]

_RIGHT_SIDE = -1
# With more unknowns than this in every equation, lifting is faster than elimination.
_DENSE = 24
# Small enough for a sum of 8,000 products to fit in 64 bits.
_PRIME = 33_554_393


class Vector(NamedTuple):
    """Fractions over one positive denominator. Zeros are left out."""

    above: Form
    below: int

    def dot(self, form: Form) -> int:
        """The numerator of the sum."""
        total, (few, many) = 0, (form, self.above) if len(form) < len(self.above) else (self.above, form)
        for key, value in few.items():
            if key in many:
                total += many[key] * value
        return total


def solve(forms: Sequence[Form], sides: Sequence[int], spend: Callable[[int], None]) -> Vector | None:
    """None unless there is just one solution. `spend` is told of the work done, in multiplications."""
    left = {
        place: form | {_RIGHT_SIDE: side} for place, (form, side) in enumerate(zip(forms, sides, strict=True))
    }
    # The equations that hold each unknown, or once did.
    holders: dict[int, set[int]] = defaultdict(set)
    for place, form in enumerate(forms):
        for key in form:
            holders[key].add(place)
    if len(holders) != len(forms):
        return None
    shortest = sorted((len(form), place) for place, form in left.items())
    steps: list[tuple[int, Form]] = []
    core, may_lift = None, True
    while left:
        length, place = heapq.heappop(shortest)
        if len(left.get(place, ())) != length:
            continue
        if length == 1:
            return None
        if may_lift and length > _DENSE:
            if core := _lifted(list(left.values()), spend):
                break
            may_lift = False
        pivot = left.pop(place)
        key = min(pivot.keys() - {_RIGHT_SIDE}, key=lambda each: len(holders[each]))
        steps.append((key, pivot))
        others = [other for other in holders[key] if key in left.get(other, ())]
        spend(len(others) * length)
        for other in others:
            left[other] = _without(key, left[other], pivot)
            heapq.heappush(shortest, (len(left[other]), other))
        for each in pivot if others else ():
            holders[each].update(others)
    above, below = core or ({}, 1)
    for key, form in reversed(steps):
        rest = form[_RIGHT_SIDE] * below - Vector(above, below).dot(form)
        if (factor := abs(form[key]) // math.gcd(rest, form[key])) > 1:
            above, below = {each: value * factor for each, value in above.items()}, below * factor
        if rest:
            above[key] = rest * factor // form[key]
    return Vector(above, below)


def _without(key: int, form: Form, pivot: Form) -> Form:
    own, other = pivot[key], form[key]
    merged = {each: own * form.get(each, 0) - other * pivot.get(each, 0) for each in form | pivot}
    common = math.gcd(*merged.values()) or 1
    return {each: value // common for each, value in merged.items() if value or each == _RIGHT_SIDE}


def _lifted(forms: list[Form], spend: Callable[[int], None]) -> Vector | None:
    """J. D. Dixon's method (1982): find the solution's digits in a prime base, then the fractions."""
    keys = sorted({key for form in forms for key in form} - {_RIGHT_SIDE})
    matrix = np.array([[form.get(key, 0) for key in keys] for form in forms], object)
    inverse = _inverse((matrix % _PRIME).astype(np.int64), spend) if len(keys) == len(forms) else None
    if inverse is None:
        return None
    if np.abs(matrix).max() < _PRIME:
        matrix = matrix.astype(np.int64)
    # By Cramer's rule and Hadamard's bound, no numerator or denominator is larger.
    largest = math.prod(math.isqrt(sum(value**2 for value in form.values())) + 1 for form in forms)
    rest = np.array([form[_RIGHT_SIDE] for form in forms], object)
    total, modulus = np.zeros(len(keys), object), 1
    while modulus.bit_length() <= 2 * largest.bit_length() + 1:
        spend(matrix.size // 50)
        digits = inverse @ (rest % _PRIME).astype(np.int64) % _PRIME
        rest = (rest - matrix @ digits) // _PRIME
        total, modulus = total + digits.astype(object) * modulus, modulus * _PRIME
    below = 1
    for value in total:
        below *= _denominator(value * below % modulus, modulus, largest)
    above = (total * below + largest) % modulus - largest
    return Vector({key: value for key, value in zip(keys, above, strict=True) if value}, below)


def _inverse(matrix: Any, spend: Callable[[int], None]) -> Any:
    """Modulo the prime; None if there is none."""
    size = len(matrix)
    both = np.hstack([matrix, np.eye(size, dtype=np.int64)])
    for column in range(size):
        spend(both.size // 50)
        row = column + int(both[column:, column].argmax())
        if not both[row, column]:
            return None
        pivot = both[row] * pow(int(both[row, column]), -1, _PRIME) % _PRIME
        both[row] = both[column]
        both = (both - both[:, column, None] * pivot) % _PRIME
        both[column] = pivot
    return both[:, size:]


def _denominator(residue: int, modulus: int, largest: int) -> int:
    """Of the fraction with this residue whose numerator is at most `largest` in size."""
    before, earlier, below = modulus, 0, 1
    while residue > largest:
        times = before // residue
        before, residue, earlier, below = residue, before - times * residue, below, earlier - times * below
    return abs(below)
