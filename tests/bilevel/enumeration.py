"""Answers by listing every whole point and every vertex, in fractions. Shares no code with the solvers.

A half-space is (normal, level), meaning normal·v <= level.
"""

import itertools
import math
from fractions import Fraction

import pytest

# Beyond every vertex of the tests' programs. A value that moves with this box is unbounded.
_FAR = 10**80


def _written(value):
    return int(value) if value % 1 == 0 else Fraction(repr(value))


def _dot(first, second):
    return sum(a * b for a, b in zip(first, second, strict=True) if a and b)


def _solved(rows, width):
    """The one solution of equations given as (normal, level), if there is just one."""
    rows = [[*normal, level] for normal, level in rows]
    for column in range(width):
        place = next((place for place in range(column, len(rows)) if rows[place][column]), None)
        if place is None:
            return None
        pivot, rows[place] = rows[place], rows[column]
        rows = [
            [a * pivot[column] - row[column] * b for a, b in zip(row, pivot, strict=True)] for row in rows
        ]
        rows[column] = pivot
    if any(row[-1] for row in rows[width:]):
        return None
    return tuple(Fraction(rows[column][-1], rows[column][column]) for column in range(width))


def _vertices(spaces, width, far):
    if any(level < 0 for normal, level in spaces if not any(normal)):
        return set()
    spaces = {(tuple(normal), level) for normal, level in spaces if any(normal)}
    axes = [
        tuple(sign * (each == axis) for each in range(width)) for axis in range(width) for sign in (1, -1)
    ]
    spaces |= {(axis, far) for axis in set(axes) - {normal for normal, _ in spaces}}
    points = {_solved(rows, width) for rows in itertools.combinations(spaces, width)} - {None}
    return {point for point in points if all(_dot(normal, point) <= level for normal, level in spaces)}


def _half_spaces(program, positions):
    width, rows = len(program.variables), program.rows
    for at in positions:
        if at < len(rows):
            normal, row = [_written(value) for value in program.matrix[at].tolist()], rows[at]
            low, high = (
                (-math.inf if row.relation == "<=" else row.rhs),
                (math.inf if row.relation == ">=" else row.rhs),
            )
        else:
            normal, variable = (
                [int(each == at - len(rows)) for each in range(width)],
                program.variables[at - len(rows)],
            )
            low, high = variable.lower, variable.upper
        yield from [(normal, _written(high))] if high < math.inf else []
        yield from [([-each for each in normal], -_written(low))] if low > -math.inf else []


def _points(spaces, given, width, far):
    """The vertices at which the columns in `given` have those values."""
    rest = [column for column in range(width) if column not in given]
    reduced = [
        (
            [normal[column] for column in rest],
            level - sum(normal[column] * at for column, at in given.items()),
        )
        for normal, level in spaces
    ]
    for vertex in _vertices(reduced, len(rest), far):
        yield [value for _, value in sorted((given | dict(zip(rest, vertex, strict=True))).items())]


def _is_best_reply(spaces, follower_gains, split, point):
    """Whether the follower's objective is in the cone of the tight limits."""
    tight = [normal[split:] for normal, level in spaces if _dot(normal, point) == level]
    for size in range(len(follower_gains) - split + 1):
        for chosen in itertools.combinations(tight, size):
            prices = _solved(
                [([each[at] for each in chosen], want) for at, want in enumerate(follower_gains[split:])],
                size,
            )
            if prices is not None and min(prices, default=0) >= 0:
                return True
    return False


def _best(program, whole_values, far):
    width, split, height = len(program.variables), program.split, len(program.rows)
    every = list(_half_spaces(program, range(height + width)))
    own = list(
        _half_spaces(
            program, [*range(len(program.leader.rows), height), *range(height + split, height + width)]
        )
    )
    gains, follower_gains = (
        [level.objective.sign * _written(value) for value in program.dense(level.objective.terms).tolist()]
        for level in (program.leader, program.follower)
    )
    follower_gains[:split] = [0] * split

    def choices(columns):
        ranges = [
            [
                at
                for at in whole_values
                if program.variables[column].lower <= at <= program.variables[column].upper
            ]
            for column in columns
        ]
        return [dict(zip(columns, values, strict=True)) for values in itertools.product(*ranges)]

    whole = [column for column, each in enumerate(program.variables) if each.integer]
    replies, allowed = choices([column for column in whole if column >= split]), []
    for x in choices([column for column in whole if column < split]):
        if not whole or whole[-1] < split:
            allowed += [
                each
                for each in _points(every, x, width, far)
                if _is_best_reply(own, follower_gains, split, each)
            ]
            continue
        # The leader's continuous variables are not in the follower's rows.
        seen = dict.fromkeys(range(split), 0) | x
        offers = [
            _dot(follower_gains, each)
            for y in replies
            for each in _points(own, seen | y, width, 10**10 * far)
        ]
        if offers:
            floor = [([-each for each in follower_gains], -max(offers))]
            allowed += [each for y in replies for each in _points(every + floor, x | y, width, far)]
    return max((_dot(gains, each) for each in allowed), default=None)


def in_fractions(program, whole_values=range(-2, 5)):
    """Status and value. Rows or bounds must keep each whole variable among `whole_values`."""
    gain, aim = _best(program, whole_values, _FAR), program.leader.objective
    if gain is None:
        return "infeasible", None
    if abs(gain) ** 2 > _FAR and _best(program, whole_values, 2 * _FAR) != gain:
        return "unbounded", None
    return "optimal", float(aim.sign * gain + _written(aim.constant))


def agrees(result, status, value):
    close = None if value is None else pytest.approx(value, rel=1e-12, abs=0)
    return (result.status, result.value) == (status, close)
