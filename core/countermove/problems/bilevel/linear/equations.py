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

    numerators: Form
    denominator: int

    def dot(self, form: Form) -> int:
        """The numerator of the dot product, over this vector's denominator."""
        few, many = (form, self.numerators) if len(form) < len(self.numerators) else (self.numerators, form)
        total = 0
        for key, value in few.items():
            if key in many:
                total += many[key] * value
        return total


def solve(forms: Sequence[Form], right_sides: Sequence[int], spend: Callable[[int], None]) -> Vector | None:
    """By sparse elimination. None if singular. `spend` is told of the work done, in multiplications."""
    remaining = {
        place: form | {_RIGHT_SIDE: right_side}
        for place, (form, right_side) in enumerate(zip(forms, right_sides, strict=True))
    }
    # The equations that hold each unknown, or once did.
    holders: dict[int, set[int]] = defaultdict(set)
    for place, form in enumerate(forms):
        for key in form:
            holders[key].add(place)
    if len(holders) != len(forms):
        return None
    shortest = sorted((len(form), place) for place, form in remaining.items())
    steps: list[tuple[int, Form]] = []
    dense_part, may_lift = None, True
    while remaining:
        length, place = heapq.heappop(shortest)
        if len(remaining.get(place, ())) != length:
            continue
        if length == 1:
            return None
        if may_lift and length > _DENSE:
            if dense_part := _solve_by_lifting(list(remaining.values()), spend):
                break
            may_lift = False
        pivot = remaining.pop(place)
        key = min(pivot.keys() - {_RIGHT_SIDE}, key=lambda each: len(holders[each]))
        steps.append((key, pivot))
        others = [other for other in holders[key] if key in remaining.get(other, ())]
        spend(len(others) * length)
        for other in others:
            remaining[other] = _eliminated(key, remaining[other], pivot)
            heapq.heappush(shortest, (len(remaining[other]), other))
        for each in pivot if others else ():
            holders[each].update(others)
    numerators, denominator = dense_part or ({}, 1)
    for key, form in reversed(steps):
        rest = form[_RIGHT_SIDE] * denominator - Vector(numerators, denominator).dot(form)
        if (factor := abs(form[key]) // math.gcd(rest, form[key])) > 1:
            numerators = {each: value * factor for each, value in numerators.items()}
            denominator *= factor
        if rest:
            numerators[key] = rest * factor // form[key]
    return Vector(numerators, denominator)


def _eliminated(unknown: int, form: Form, pivot: Form) -> Form:
    own, other = pivot[unknown], form[unknown]
    merged = {each: own * form.get(each, 0) - other * pivot.get(each, 0) for each in form | pivot}
    common = math.gcd(*merged.values()) or 1
    return {each: value // common for each, value in merged.items() if value or each == _RIGHT_SIDE}


def _solve_by_lifting(forms: list[Form], spend: Callable[[int], None]) -> Vector | None:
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
    denominator = 1
    for value in total:
        denominator *= _denominator(value * denominator % modulus, modulus, largest)
    numerators = (total * denominator + largest) % modulus - largest
    return Vector({key: value for key, value in zip(keys, numerators, strict=True) if value}, denominator)


def _inverse(matrix: Any, spend: Callable[[int], None]) -> Any:
    """The inverse modulo `_PRIME`, or None if there is none."""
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
    """Rational reconstruction: the denominator that gives this residue a numerator <= `largest`."""
    previous_residue, previous_denominator, denominator = modulus, 0, 1
    while residue > largest:
        quotient = previous_residue // residue
        previous_residue, residue = residue, previous_residue - quotient * residue
        previous_denominator, denominator = denominator, previous_denominator - quotient * denominator
    return abs(denominator)
