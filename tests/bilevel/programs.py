"""Small random programs of every shape, and their answers by vertex enumeration, without HiGHS."""

import itertools
import math
from dataclasses import replace
from random import Random

import numpy as np
from scipy.optimize import nnls

from countermove.problems.bilevel.program import Level, Objective, Program, Row, Variable, terms_of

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
    follower_gains = aim.sign * program.dense(aim.terms)[split:]
    cone = np.array([*tight, 0 * follower_gains]).T
    return np.linalg.norm(cone @ nnls(cone, follower_gains)[0] - follower_gains) < 1e-8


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


def mixed_scale_program(seed, widest=3):
    """Short decimals from 0.000001 to 2,000,000, side by side in one row."""
    draw = Random(seed)
    leading = draw.randint(1, widest - 2)
    width = draw.randint(leading + 1, widest) if seed % 4 == 0 else widest

    def number(zeros=0.25):
        power = draw.choice((-6, -3, -2, 0, 0, 0, 0, 2, 4, 5, 6, 6))
        return 0.0 if draw.random() < zeros else float(f"{draw.choice((-2, -1, -1, 1, 1, 2))}e{power}")

    def level(letter, size, rows):
        def terms():
            return terms_of((column, number()) for column in range(width))

        variables = (Variable(f"{letter}{place}", *map(float, draw.choice(_BOUNDS))) for place in range(size))
        made = (Row(terms(), draw.choice(["<="] * 8 + [">=", "="]), abs(number(0.4))) for _ in range(rows))
        return Level(tuple(variables), Objective(draw.choice(["max", "min"]), terms()), tuple(made))

    return Program(
        level("x", leading, draw.randint(0, 3) // 2), level("y", width - leading, draw.randint(1, 4))
    )


def made_whole(program, seed):
    """With some variables whole, and kept from -2 to 4 by their bounds or, if they are free, by rows."""
    draw = Random(seed)
    whole = [draw.random() < 0.65 for _ in program.variables]
    if any(whole[program.split :]):
        for column in range(program.split):
            whole[column] |= bool(program.matrix[len(program.leader.rows) :, column].any())

    def level(old, first):
        variables, rows = [], list(old.rows)
        for column, each in enumerate(old.variables, first):
            variables.append(replace(each, integer=whole[column]))
            rows += [Row(((column, 2.0),), "<=", 7.0)] * (whole[column] and each.upper == math.inf)
            rows += [Row(((column, 1.0),), ">=", -2.0)] * (whole[column] and each.lower == -math.inf)
        return Level(tuple(variables), old.objective, tuple(rows))

    return Program(level(program.leader, 0), level(program.follower, program.split))


def interdiction_text(seed, items=4, knapsacks=1, kind="binary", quota=False, unit=1):
    """Blocking items of a knapsack, with ties and zeros. A `quota` makes part of a reply no reply."""
    draw = Random(seed)

    def total(letter, least=0):
        return " + ".join(f"{draw.randint(least, 6) * unit:f} {letter}{item}" for item in range(items))

    profit, names = total("y", -1), [", ".join(f"{letter}{item}" for item in range(items)) for letter in "xy"]
    lines = [
        f"leader binary {names[0]}",
        f"min {profit}",
        f"{total('x')} <= {draw.randint(0, 2 * items) * unit:f}",
    ]
    lines += [f"follower {names[1]}", f"max {profit}", f"{kind} {names[1]}" if kind else ""]
    lines += [f"{total('y')} <= {draw.randint(0, 3 * items) * unit:f}" for _ in range(knapsacks)]
    lines += [f"y{item} <= {2 if kind == 'integer' else 1} (1 - x{item})" for item in range(items)]
    lines += [f"{names[1]} <= 2"] + [f"{total('y')} >= {2 * unit:f}"] * quota
    return "\n".join(lines)


def in_other_units(program, seed, power):
    """The leader's objective times 10**power; rows, the follower's objective and variables in any unit."""
    draw = Random(seed)
    units = [0 if each.integer else draw.randint(-1, 2) for each in program.variables]

    def shifted(value, by):
        return float(f"{value!r}e{by}") if math.isfinite(value) else value

    def terms(old, by):
        return tuple((column, shifted(value, by + units[column])) for column, value in old)

    def level(old, first, by):
        variables = (
            replace(each, lower=shifted(each.lower, -unit), upper=shifted(each.upper, -unit))
            for each, unit in zip(old.variables, units[first:], strict=False)
        )
        aim, rows = old.objective, [(row, draw.randint(-12, 11)) for row in old.rows]
        return Level(
            tuple(variables),
            Objective(aim.sense, terms(aim.terms, by), shifted(aim.constant, by)),
            tuple(Row(terms(row.terms, by), row.relation, shifted(row.rhs, by)) for row, by in rows),
        )

    return Program(
        level(program.leader, 0, power), level(program.follower, program.split, draw.randint(-12, 12))
    )
