"""The simplex method's proofs against vertex enumeration in fractions. No claim is given a tolerance."""

import itertools
import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from countermove.problems.bilevel.linear import kernels
from countermove.problems.bilevel.linear.lp import Lp
from countermove.problems.bilevel.linear.numbers import ROUNDING
from tests.bilevel.enumeration import _FAR, _vertices

SEEDS = st.integers(0, 2**32)
# Relative errors put into the duals and the table: none, those of rounding, and ruinous ones.
NOISES = (0, 1e-15, 1e-12, 1e-6, 0.1, 1, 10)


class Linear(NamedTuple):
    """Maximise gains·v, in fractions. The limits are on the rows, then on the variables."""

    matrix: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    gains: np.ndarray

    def optimum(self):
        """Minus infinity if there is no point, and beyond any finite bound if there is no best."""
        width = len(self.gains)
        normals = [*self.matrix.tolist(), *np.eye(width, dtype=int).tolist()]
        spaces = []
        for normal, low, high in zip(normals, self.lower, self.upper, strict=True):
            for sign, limit in ((1, high), (-1, low)):
                if abs(limit) < math.inf:
                    whole = sign * math.lcm(*(each.denominator for each in (*normal, limit)))
                    spaces.append(([int(whole * each) for each in normal], int(whole * limit)))
        return max((self.gains @ point for point in _vertices(spaces, width, _FAR)), default=-math.inf)

    def lp(self):
        lp = Lp(self.matrix, self.lower, self.upper, lambda: None, compiled=True)
        lp.set_gains(self.gains)
        return lp

    def rounded(self, random):
        """With every number off by as much as a rounded input may be."""
        off = np.frompyfunc(lambda value: value * (1 + ROUNDING * int(random.choice([-1, 1]))), 1, 1)
        return Linear(*map(off, self))


def linear_program(seed, decades=0, boxed=False):
    """Most limits pass through one point, so there are ties and flat regions. Floats miss most numbers."""
    random = np.random.default_rng(seed)
    height, width = random.integers(1, 5), random.integers(1, 4)

    def number():
        size = Fraction(10) ** int(random.integers(-decades, decades + 1))
        return size * Fraction(int(random.integers(-4, 5)), int(random.choice([1, 3, 7, 10])))

    def numbers(*shape):
        return np.array([number() for _ in range(math.prod(shape))], object).reshape(shape)

    def slack():
        nothing, some = Fraction(0), abs(number())
        return [nothing, some, math.inf, -some][random.choice(4, p=[0.3, 0.25, 0.4, 0.05])]

    matrix, corner = numbers(height, width), numbers(width)
    if random.random() < 0.3:
        matrix[-1] = matrix[0] * number()
    if boxed:
        corner = random.integers(0, 4, width).astype(object)
    if corner[-1] and random.random() < 0.3:
        # Rows that are 0 at the corner: their terms cancel, and their limits say nothing of the terms' size.
        matrix[:, -1] -= matrix @ corner / corner[-1]
    values = [*(matrix @ corner), *corner]
    lower, upper = (np.array([value + sign * slack() for value in values], object) for sign in (-1, 1))
    if boxed:
        lower[height:], upper[height:] = 0, 3
    # An objective made of the rows leaves each variable a dual of 0, which floats miss.
    gains = numbers(height) @ matrix if random.random() < 0.5 else numbers(width)
    return Linear(matrix, lower, upper, gains)


def noisy(values, noise, random):
    factors, shifts = random.uniform(-1, 1, values.shape), random.choice([0, 0, -1, 1], values.shape)
    return values + noise * (factors * values + shifts)


def check_the_proofs(lp, optimum, random):
    """At the first basis, the next and the last, with the duals and the table ever more wrong."""
    tableau = lp.tableau
    for steps in (0, 1, 100):
        _, bound = kernels.solve(tableau, steps, kernels.PROVE_ALL, -math.inf)
        assert bound * lp.gain_unit >= optimum
        for noise in NOISES:
            wrong_duals = tableau._replace(reduced_costs=noisy(tableau.reduced_costs, noise, random))
            for wrong in (wrong_duals, wrong_duals._replace(table=noisy(tableau.table, noise, random))):
                assert kernels.safe_bound(wrong, -1) * lp.gain_unit >= optimum
                for row in range(lp.height):
                    assert kernels.safe_bound(wrong, row) >= 0 or optimum == -math.inf


@settings(max_examples=400)
@given(SEEDS, st.sampled_from([0, 0, 3, 7]))
def test_no_duals_however_wrong_give_a_false_bound_or_certificate(seed, decades):
    program = linear_program(seed, decades)
    check_the_proofs(program.lp(), program.optimum(), np.random.default_rng(seed))


@settings(max_examples=300)
@given(SEEDS, st.sampled_from([0, 3]))
def test_the_proofs_hold_for_the_numbers_before_they_were_rounded(seed, decades):
    program, random = linear_program(seed, decades), np.random.default_rng(seed)
    check_the_proofs(program.rounded(random).lp(), program.optimum(), random)


@settings(max_examples=150)
@given(SEEDS, st.sampled_from([0, 3, 7]))
def test_the_proofs_in_fractions_hold_too(seed, decades):
    """Their bounds are rounded to the nearest float, and so is the optimum here."""
    program, random = linear_program(seed, decades), np.random.default_rng(seed)
    lp, optimum = program.lp(), program.optimum()
    if lp.solve() == "infeasible":
        assert optimum == -math.inf
    assert lp.bound >= float(optimum)
    for noise in NOISES:
        duals = noisy(lp.tableau.duals / lp.units, noise, random)[: lp.height]
        assert lp.exact.bound_from(duals * lp.gain_unit, lp.gains, lp.lower, lp.upper) >= float(optimum)
        assert not lp.exact.proves_infeasible(duals, lp.lower, lp.upper) or optimum == -math.inf


@settings(max_examples=150)
@given(SEEDS, st.sampled_from([0, 3]), st.sampled_from([-10, -1e-9, 0, 1e-9, 10]))
def test_a_solve_that_ends_at_its_cutoff_gives_a_true_bound(seed, decades, offset):
    program = linear_program(seed, decades, boxed=True)
    lp, optimum = program.lp(), program.optimum()
    cutoff = float(max(optimum, -100)) / lp.gain_unit + offset
    assert kernels.solve(lp.tableau, 100, kernels.PROVE_ALL, cutoff)[1] * lp.gain_unit >= optimum


@settings(max_examples=100)
@given(SEEDS)
def test_a_replaced_row_counts_as_if_it_had_always_been_there(seed):
    program, random = linear_program(seed, boxed=True), np.random.default_rng(seed)
    lp = program._replace(matrix=program.matrix.copy()).lp()
    lp.solve(exactly=True)
    program.matrix[0], program.lower[0] = random.integers(-4, 5, len(program.gains)).tolist(), -1
    lp.replace_row(0, program.matrix[0], -1)
    optimum = program.optimum()
    assert (lp.solve(exactly=True) == "infeasible") == (optimum == -math.inf)
    assert optimum == -math.inf or lp.exact.objective_value() == optimum


@settings(max_examples=150)
@given(SEEDS, st.sampled_from([0, 3]), st.integers(1, 3))
def test_branch_and_bound_drops_no_point_that_reaches_the_cutoff(seed, decades, rank):
    program = linear_program(seed, decades, boxed=True)
    lp, width = program.lp(), len(program.gains)
    gains = {
        point: program.gains @ point
        for point in itertools.product(range(4), repeat=width)
        if (program.lower <= (values := [*(program.matrix @ point), *point])).all()
        and (program.upper >= values).all()
    }
    wanted = min(sorted(gains.values())[-rank:], default=0)
    cutoff = math.nextafter(wanted, -math.inf) / lp.gain_unit
    boxes, bounds, depths = np.zeros((16, 2, width)), np.full(16, math.inf), np.zeros(16, np.int64)
    boxes[0, kernels.UPPER] = 3
    size, _ = kernels.branch_and_bound(lp.tableau, lp.units[lp.height :], boxes, bounds, depths, 1, cutoff, 9)
    for point, gain in gains.items():
        assert gain < wanted or any(
            (low <= point).all() and (high >= point).all() and bound * lp.gain_unit >= gain
            for (low, high), bound in zip(boxes[:size], bounds[:size].tolist(), strict=True)
        )


def test_floats_alone_prove_most_verdicts_and_their_bounds_are_tight():
    proved = {kernels.OPTIMAL: [], kernels.INFEASIBLE: []}
    for seed in range(200):
        program = linear_program(seed)
        lp = program.lp()
        outcome, bound = kernels.solve(lp.tableau, 100, kernels.PROVE_ALL, -math.inf)
        proved.get(outcome, []).append(bound < math.inf)
        if math.isfinite(bound):
            assert 0 <= Fraction(bound * lp.gain_unit) - program.optimum() < 1e-9
    assert all(len(each) > 10 and np.mean(each) > 0.7 for each in proved.values())
