"""Small random programs of every shape, and their answers by vertex enumeration, without HiGHS."""

import itertools
import math
from dataclasses import replace

import numpy as np
from scipy.optimize import nnls

from core.bilevel.program import Level, Objective, Program, Row, Variable, terms_of

_BOUNDS = [(0, math.inf)] * 3 + [(0, 4)] * 3 + [(-2, 3), (-math.inf, math.inf), (-math.inf, 2), (1, 1)]


def small_program(seed, degenerate=False, shape=None):
    """In a degenerate one, most rows meet in one point, one is repeated, and the follower has ties."""
    random = np.random.default_rng(seed)
    leading, following = shape or (int(random.integers(0, 3)), int(random.integers(1, 4)))
    width, most = leading + following, 2 if degenerate else 5
    corner = random.integers(0, 3, width)

    def terms():
        return terms_of(enumerate(random.integers(-most, most + 1, width).tolist()))

    def row():
        left, relation = terms(), str(random.choice(["<=", ">=", "="], p=[0.6, 0.33, 0.07]))
        room = random.integers(0, 4) // 3 if degenerate else random.integers(-1, 8)
        side = sum(value * corner[column] for column, value in left)
        return Row(left, relation, float(side + {"<=": room, ">=": -room, "=": 0}[relation]))

    def level(letter, size, rows):
        bounds = [_BOUNDS[each] for each in random.integers(len(_BOUNDS), size=size)]
        variables = tuple(
            Variable(f"{letter}{place}", *map(float, each)) for place, each in enumerate(bounds)
        )
        aim = Objective(str(random.choice(["max", "min"])), terms(), float(random.integers(-3, 4)))
        made = tuple(row() for _ in range(rows))
        return Level(variables, aim, made + made[: int(degenerate)])

    return Program(
        level("x", leading, random.integers(0, 5) // 3), level("y", following, random.integers(0, 6))
    )


def rescaled(program, seed, decades=3, columns=False):
    """The same problem with each row, the follower's objective and perhaps each variable in other units."""
    random = np.random.default_rng(seed)
    units = 10 ** random.uniform(-decades, decades, len(program.variables)) if columns else None

    def factor():
        return float(10 ** random.uniform(-decades, decades))

    def scaled(terms, by):
        return terms_of((column, value * by * (units[column] if columns else 1)) for column, value in terms)

    def level(old, first, by):
        rows = [(row, factor()) for row in old.rows]
        sizes = [float(units[first + place]) if columns else 1 for place in range(len(old.variables))]
        return Level(
            tuple(
                Variable(v.name, v.lower / s, v.upper / s) for v, s in zip(old.variables, sizes, strict=True)
            ),
            replace(old.objective, terms=scaled(old.objective.terms, by)),
            tuple(Row(scaled(row.terms, by), row.relation, row.rhs * by) for row, by in rows),
        )

    return Program(level(program.leader, 0, 1), level(program.follower, program.split, factor()))


def _half_spaces(program):
    """Rows of (normal, level, whether it binds the follower), meaning normal·v <= level."""
    width = len(program.variables)
    normals = np.vstack([program.matrix, np.eye(width)])
    for place, (normal, lower, upper) in enumerate(zip(normals, *program.limits, strict=True)):
        binds = place >= len(program.leader.rows)
        yield from [(normal, upper, binds)] if upper < math.inf else []
        yield from [(-normal, -lower, binds)] if lower > -math.inf else []


def is_allowed(program, point):
    """Whether the point keeps every limit, with the follower's objective in the cone of the tight ones."""
    spaces = list(_half_spaces(program))
    if any(normal @ point > level + 1e-6 for normal, level, _ in spaces):
        return False
    split, aim = program.split, program.follower.objective
    tight = [normal[split:] for normal, level, binds in spaces if binds and normal @ point > level - 1e-6]
    wish = aim.sign * program.dense(aim.terms)[split:]
    cone = np.array([*tight, 0 * wish]).T
    return np.linalg.norm(cone @ nnls(cone, wish)[0] - wish) < 1e-8


def _best_vertex(program, box):
    width, aim = len(program.variables), program.leader.objective
    spaces = [(normal, level) for normal, level, _ in _half_spaces(program)]
    for axis, variable in zip(np.eye(width), program.variables, strict=True):
        spaces += [(axis, box)] * (variable.upper == math.inf) + [(-axis, box)] * (
            variable.lower == -math.inf
        )
    normals, levels = (np.array(each) for each in zip(*spaces, strict=True))
    bases = np.array(list(itertools.combinations(range(len(spaces)), width)))
    bases = bases[np.abs(np.linalg.det(normals[bases])) > 0.5]
    points = np.linalg.solve(normals[bases], levels[bases][..., None])[..., 0]
    points = points[(points @ normals.T <= levels + 1e-6).all(axis=1)]
    ranked = sorted(points, key=lambda point: -aim.sign * aim.at(point))
    return next((aim.at(point) for point in ranked if is_allowed(program, point)), None)


def enumerated(program):
    """Status and value, for whole coefficients. A value that moves with a far box is unbounded."""
    value = _best_vertex(program, 1e5)
    if value is None:
        return "infeasible", None
    return ("optimal", value) if abs(_best_vertex(program, 2e5) - value) < 1e-3 else ("unbounded", None)
