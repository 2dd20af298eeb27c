"""The sampled problem as mixed-integer programs: whole, and by Benders decomposition."""

from collections.abc import Callable, Iterable, Mapping

import numpy as np
import pulp

from countermove.arrays import Floats, Ints
from countermove.errors import InputError
from countermove.notes import Note
from countermove.problems.influence.allowance import SeedCount
from countermove.problems.influence.blocks import Block
from countermove.problems.influence.sample import Sample, TooLarge
from countermove.problems.influence.search import Search
from countermove.solving import Interrupted, Status
from countermove.solving.highs import Solution, solve_model
from countermove.solving.scaling import TooFarApart

MOST_COEFFICIENTS = 10_000_000
# A cut's gains are raised to this share of the scenario's most, or HiGHS would lose them beside it.
_LEAST_GAIN = 2.0**-28
UNCONFIRMED = Note.of(
    "unconfirmed",
    'HiGHS could not confirm its last step, so the best answer and bound before it stand. The method "exact" '
    "does not rely on it.",
)
OUT_OF_ROOM = Note.of("too-large", 'More cuts would not fit in memory. The method "exact" needs none.')


def too_large_a_model() -> InputError:
    return InputError('The whole model would not fit in memory. Use fewer scenarios, or the method "exact".')


class _Program:
    """Binary y, one for each choice, with Σ y = k or Σ cost·y ≤ B. Each method adds variables and rows.

    The model leaves out the weight that the fixed seeds have `reached`.
    """

    def __init__(self, search: Search, reached: float) -> None:
        self._search, self._reached = search, reached
        self._choices, self._allowance = search.campaign.choices, search.campaign.allowance
        self.model = pulp.LpProblem("influence", pulp.LpMaximize)
        self.seeded = [self.model.add_variable(f"y{j}", cat="Binary") for j in self._choices]
        costs = self._allowance.costs_of(self._choices).tolist()
        spent = pulp.LpAffineExpression(zip(self.seeded, costs, strict=True))
        self.model += (
            spent == self._allowance.left
            if isinstance(self._allowance, SeedCount)
            else spent <= self._allowance.left
        )

    @property
    def best(self) -> Ints:
        """The columns of the best seeds so far."""
        return np.searchsorted(self._choices, self._search.chosen)

    def add_row(self, variable: pulp.LpVariable, constant: float, terms: Iterable[tuple[int, float]]) -> None:
        """variable ≤ constant + Σ coefficient · y(j), for each (j, coefficient) of `terms`."""
        self._search.monitor.check()
        right = pulp.LpAffineExpression(((self.seeded[j], each) for j, each in terms), constant)
        self.model += right - variable >= 0

    def affords(self, columns: Ints) -> bool:
        return self._allowance.after(self._choices[columns]).left >= 0

    def solve(
        self,
        start: Mapping[pulp.LpVariable, float],
        on_seeds: Callable[[Ints], None] | None = None,
        on_bound: Callable[[float], None] | None = None,
    ) -> tuple[Ints, float]:
        """The best columns of the model as it stands, and its bound. The callbacks see those on the way.

        If HiGHS cannot confirm its answer, these are the last columns that it found, with no bound.
        """
        search, latest = self._search, self.best
        # HiGHS may have to be ended from outside, and then the answer last offered stands.
        search.score_afresh()

        def found(solution: Solution) -> None:
            nonlocal latest
            if self.affords(columns := np.array(solution.chosen(self.seeded), int)):
                latest = columns
                if on_seeds:
                    on_seeds(columns)

        start = dict.fromkeys(self.seeded, 0.0) | {self.seeded[j]: 1.0 for j in self.best} | dict(start)
        while True:
            try:
                outcome = solve_model(
                    self.model,
                    search.monitor,
                    start=start,
                    on_solution=found,
                    on_bound=on_bound and (lambda bound: on_bound(self._reached + bound)),
                )
            except TooFarApart:
                return latest, np.inf
            bound = np.inf if outcome.bound is None else self._reached + outcome.bound
            if outcome.status != "optimal" or outcome.best is None:
                search.record("relaxed", bound)
                raise Interrupted
            if self.affords(columns := np.array(outcome.best.chosen(self.seeded), int)):
                return columns, bound
            # Only HiGHS's tolerance let these within the budget.
            self.model += pulp.lpSum(self.seeded[j] for j in columns) <= len(columns) - 1


def solve_milp(search: Search) -> Status:
    """max Σ x(i,r) with x(i,r) ≤ Σ y(j) over the j that reach i in r. Equal rows share one weighted x."""
    sample, choices = search.sample(), search.campaign.choices
    try:
        cover, _ = sample.cover(choices)
    except TooLarge:
        raise too_large_a_model() from None
    rows = 1 + np.flatnonzero(cover.weight[1:])
    if cover.hits(np.arange(len(choices)))[rows].sum() > MOST_COEFFICIENTS:
        raise too_large_a_model()
    search.monitor.say("Building the model")
    program = _Program(search, sample.reached)
    reached = [program.model.add_variable(f"x{row}", 0, 1) for row in rows]
    program.model += pulp.LpAffineExpression(zip(reached, cover.weight[rows].tolist(), strict=True))
    for variable, row in zip(reached, rows, strict=True):
        program.add_row(variable, 0, ((j, 1) for j in cover.members(int(row))))

    def offer(columns: Ints) -> None:
        total = sample.reached + cover.reach(columns)
        search.offer(choices[columns], total)
        search.record("found", seeds=choices[columns], tried=total)
        search.score_afresh()

    search.monitor.say("Solving the model")
    start = dict(zip(reached, cover.hits(program.best)[rows].clip(0, 1).tolist(), strict=True))
    columns, bound = program.solve(start, offer, lambda bound: search.record("relaxed", bound))
    search.offer(choices[columns], sample.reached + cover.reach(columns))
    if bound == np.inf:
        return _unconfirmed(search)
    search.record("finished", bound)
    return search.status


def _unconfirmed(search: Search) -> Status:
    if search.status == "optimal":
        return "optimal"
    search.monitor.notes.append(UNCONFIRMED)
    return "stopped"


def solve_benders(search: Search) -> Status:
    """max Σ θ(r), adding cuts θ(r) ≤ f_r(S) + Σ gain_r(j | S) · y(j) where the master overrates S."""
    sample, choices = search.sample(), search.campaign.choices
    program = _Program(search, sample.reached)
    most = _reaches_and_gains(sample, choices, np.zeros(0, int))[1].sum(axis=1)
    most = np.minimum(most, search.campaign.weights.sum())
    thetas = [program.model.add_variable(f"theta{r}", 0, float(each)) for r, each in enumerate(most)]
    program.model += pulp.lpSum(thetas)
    cuts: list[tuple[Floats, Floats]] = []

    def add_cuts(columns: Ints) -> tuple[float, int]:
        """Returns what the columns reach, and in how many scenarios they were overrated."""
        reaches, gains = _reaches_and_gains(sample, choices, columns)
        estimates = np.min([most, *(f + g[:, columns].sum(1) for f, g in cuts)], axis=0)
        overrated = estimates > reaches * (1 + 1e-12)
        for r in np.flatnonzero(overrated):
            useful = np.flatnonzero(gains[r])
            # A larger gain only weakens the cut, and not at its own seeds, which gain nothing.
            raised = gains[r, useful].clip(_LEAST_GAIN * most[r])
            program.add_row(thetas[r], reaches[r], zip(useful.tolist(), raised.tolist(), strict=True))
            gains[r, useful] = raised
        # Only the cuts that the master holds may count towards its estimates.
        cuts.append((np.where(overrated, reaches, np.inf), gains))
        return sample.reached + reaches.sum(), int(overrated.sum())

    add_cuts(np.zeros(0, int))
    add_cuts(program.best)
    while len(cuts) * len(thetas) * len(choices) <= MOST_COEFFICIENTS or len(cuts) == 2:
        search.monitor.say(f"Solving the master with {program.model.numConstraints() - 1:,} cuts")
        reaches = _reaches_and_gains(sample, choices, program.best)[0]
        columns, bound = program.solve(dict(zip(thetas, reaches.tolist(), strict=True)))
        total, added = add_cuts(columns)
        search.offer(choices[columns], total)
        if bound == np.inf:
            search.record("found", seeds=choices[columns], tried=total)
            if added:
                continue
            return _unconfirmed(search)
        facts = {"bound": search.mean(bound), "cuts": added}
        search.record("master", bound, seeds=choices[columns], tried=total, numbers=facts)
        if not added or not search.beats(search.bound):
            return search.status
    search.monitor.notes.append(OUT_OF_ROOM)
    return search.status


def _reaches_and_gains(sample: Sample, choices: Ints, columns: Ints) -> tuple[Floats, Floats]:
    """By scenario: what the `columns` of `choices` reach, and what each choice would add."""
    missed = sample.after(choices[columns]).unreached

    def in_block(place: int, block: Block) -> tuple[Ints | Floats, Floats]:
        reaches = np.add.reduceat(sample.unreached[place] - missed[place], block.firsts[:-1])
        return reaches, block.reach_sums(missed[place], choices)

    reaches, gains = map(np.concatenate, zip(*sample.each(in_block), strict=True))
    return reaches.astype(float), gains
