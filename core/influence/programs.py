"""The sampled problem as mixed-integer programs: whole, and by Benders decomposition."""

from collections.abc import Callable, Iterable, Mapping

import numpy as np
import pulp

from core.arrays import Floats, Ints
from core.errors import InputError
from core.influence.sample import Block, Sample, TooLarge
from core.influence.search import Search
from core.solving import Interrupted, Status
from core.solving.highs import Solution, solve_model

_MOST_COEFFICIENTS = 10_000_000
OUT_OF_ROOM = 'More cuts would not fit in memory. The method "exact" needs none.'


class _Program:
    """Binary y with Σ y = k, to which each method adds its own variables and rows."""

    def __init__(self, search: Search) -> None:
        self._search = search
        self.model = pulp.LpProblem("influence", pulp.LpMaximize)
        self.seeded = [self.model.add_variable(f"y{j}", cat="Binary") for j in range(search.instance.size)]
        self.model += pulp.lpSum(self.seeded) == search.instance.seed_count

    def add_row(self, variable: pulp.LpVariable, constant: float, terms: Iterable[tuple[int, float]]) -> None:
        """variable ≤ constant + Σ coefficient · y(j), for each (j, coefficient) of `terms`."""
        self._search.monitor.check()
        right = pulp.LpAffineExpression(((self.seeded[j], each) for j, each in terms), constant)
        self.model += right - variable >= 0

    def solve(self, on_seeds: Callable[[Ints], None], start: Mapping[pulp.LpVariable, float]) -> Ints:
        """The best seeds of the model as it stands. `on_seeds` sees those met on the way."""
        search = self._search
        # HiGHS may have to be ended from outside, and then the answer last offered stands.
        search.score_afresh()

        def found(solution: Solution) -> None:
            on_seeds(np.array(solution.chosen(self.seeded)))

        start = dict.fromkeys(self.seeded, 0.0) | {self.seeded[j]: 1.0 for j in search.seeds} | dict(start)
        outcome = solve_model(
            self.model, search.monitor, start=start, on_solution=found, on_bound=search.record
        )
        if outcome.bound is not None:
            search.record(outcome.bound)
        if outcome.status != "optimal" or outcome.best is None:
            raise Interrupted
        return np.array(outcome.best.chosen(self.seeded))


def solve_milp(search: Search) -> Status:
    """max Σ x(i,r) with x(i,r) ≤ Σ y(j) over the j that reach i in r. Equal rows share one weighted x."""
    sample = Sample(search.instance, search.monitor)
    too_large = InputError(
        'The whole model would not fit in memory. Use fewer scenarios, or the method "exact".'
    )
    try:
        cover, _ = sample.cover(np.arange(search.instance.size))
    except TooLarge:
        raise too_large from None
    rows = np.flatnonzero(cover.weight)
    if cover.hits(cover.nodes)[rows].sum() > _MOST_COEFFICIENTS:
        raise too_large
    search.monitor.say("Building the model")
    program = _Program(search)
    reached = [program.model.add_variable(f"x{row}", 0, 1) for row in rows]
    program.model += pulp.LpAffineExpression(zip(reached, cover.weight[rows].tolist(), strict=True))
    for variable, row in zip(reached, rows, strict=True):
        program.add_row(variable, 0, ((j, 1) for j in cover.members(int(row))))

    def offer(seeds: Ints) -> None:
        search.offer(seeds, cover.weight[cover.hits(seeds) > 0].sum())
        search.score_afresh()

    search.monitor.say("Solving the model")
    start = dict(zip(reached, cover.hits(search.seeds)[rows].clip(0, 1).tolist(), strict=True))
    offer(program.solve(offer, start))
    search.record()
    return search.status


def solve_benders(search: Search) -> Status:
    """max Σ θ(r), adding cuts θ(r) ≤ f_r(S) + Σ gain_r(j | S) · y(j) where the master overrates S."""
    instance = search.instance
    sample, program = Sample(instance, search.monitor), _Program(search)
    scenarios = range(instance.settings.scenarios)
    worth = [program.model.add_variable(f"theta{r}", 0, instance.size) for r in scenarios]
    program.model += pulp.lpSum(worth)
    cuts: list[tuple[Floats, Floats]] = []

    def add_cuts(seeds: Ints) -> None:
        reaches, gains = _reaches_and_gains(sample, seeds)
        rated = np.min(
            [np.full(len(worth), instance.size), *(f + g[:, seeds].sum(1) for f, g in cuts)], axis=0
        )
        for r in np.flatnonzero(rated > reaches):
            useful = np.flatnonzero(gains[r])
            program.add_row(
                worth[r], reaches[r], zip(useful.tolist(), gains[r, useful].tolist(), strict=True)
            )
        cuts.append((reaches, gains))
        if len(seeds):
            search.offer(seeds, reaches.sum())

    add_cuts(np.zeros(0, int))
    add_cuts(search.seeds)
    while len(cuts) * len(worth) * instance.size <= _MOST_COEFFICIENTS or len(cuts) == 2:
        search.monitor.say(f"Solving the master with {program.model.numConstraints() - 1:,} cuts")
        start = dict(zip(worth, _reaches_and_gains(sample, search.seeds)[0].tolist(), strict=True))
        add_cuts(program.solve(lambda _: None, start))
        search.record()
        if search.bound <= search.total:
            return "optimal"
    search.monitor.notes.append(OUT_OF_ROOM)
    return search.status


def _reaches_and_gains(sample: Sample, seeds: Ints) -> tuple[Floats, Floats]:
    """By scenario: what `seeds` reach, and what each node would add."""

    def in_block(_: int, block: Block) -> tuple[Ints, Floats]:
        missed = block.sizes * (block.times_reached(seeds) == 0)
        return np.add.reduceat(block.sizes - missed, block.firsts[:-1]), block.reach_sums(missed)

    reaches, gains = map(np.concatenate, zip(*sample.each(in_block), strict=True))
    return reaches.astype(float), gains
