"""Does it hold? A sweep or a set of draws as a sentence, a chart and a table. All plain text."""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from countermove.figures.briefing import Bar, Bars, Curve, Grid
from countermove.figures.display_unit import DisplayUnit
from countermove.figures.worth import against, gap_between, noun_of, share_in_words, unit_of_worth
from countermove.solving import Result, Solved
from countermove.solving.regret import Regret, gain_of
from countermove.solving.sweeps import Point, Sweep
from countermove.solving.variation import Variation, columns_of
from countermove.tables import Cell, Table
from countermove.text import LONGEST_HEADLINE, capital, count, first_that_fits, listing, percent

if TYPE_CHECKING:
    from countermove.figures.story import View

BEST_LINE, OWN_LINE = "The best plan", "Keeping this plan"
# A plan that is this near the best holds.
_NEAR = 0.05
_MOST_BARS = 12
# Of the best yield on more budget.
_WORTH_NAMING = 0.1


@dataclass(frozen=True)
class Finding:
    """`details` follow the sentence. `caveats` say what is unproved, estimated or missing."""

    question: str
    sentence: str
    details: tuple[str, ...]
    caveats: tuple[str, ...]
    chart: Curve | Bars | Grid | None
    table: Table


def finding_of(view: "View[Any, Any]", study: Sweep | Variation) -> Finding:
    return SweepWording(view, study).finding() if isinstance(study, Sweep) else _of_draws(view, study)


class SweepWording:
    def __init__(self, view: "View[Any, Any]", sweep: Sweep) -> None:
        self._view, self._plans, self._sweep, first = view, view.plans, sweep, sweep.first
        dials = view.plans.dials(first.network, first.settings)
        self._dials = [dials[span.name] for span in sweep.spans]
        self._unit = unit_of_worth(view, first)
        # Those that have a best plan, in the order of a chart's points.
        self.points = sorted(
            (each for each in sweep.points if each.regret.best is not None), key=lambda each: each.at
        )
        self.is_budget = [span.name for span in sweep.spans] == [view.plans.budget(first.settings)]

    def finding(self) -> Finding:
        question = f"What if {' and '.join(dial.called for dial in self._dials)} were different?"
        if not self.points:
            return Finding(
                question, "None of these settings has a best plan.", (), self._caveats(), None, self._table()
            )
        sentence = self._what_more_buys() if self.is_budget else self._how_it_holds()
        persisting = _persisting([self._plans.chosen(self.solved_at(each)) for each in self.points])
        details = (*(() if self.is_budget else self._where_it_breaks()), *persisting)
        chart = self.curve(sentence) if len(self._dials) == 1 else self._grid()
        return Finding(question, sentence, details, self._caveats(), chart, self._table())

    def solved_at(self, point: Point) -> Solved[Any, Any]:
        return Solved(self._sweep.first.network, point.settings, point.result or Result.empty("", 0.0))

    def name_of(self, point: Point) -> str:
        """Such as "Our budget 4"."""
        return ", ".join(
            f"{dial.name} {dial.say(at)}" for dial, at in zip(self._dials, point.at, strict=True)
        )

    def about(self, point: Point) -> str:
        """The best plan there, and what it gets."""
        unit, solved = self._unit_at(point), self.solved_at(point)
        found = "" if point.regret.is_best_proved else " (not proved best)"
        worth = f"{capital(noun_of(unit))}: {unit.say(point.regret.best)}{unit.span}"
        return f"{self.name_of(point)}: {self._plans.in_words(solved)}{found}. {worth}."

    @property
    def telling_point(self) -> Point:
        """The next step of a budget, or else the point at which the plan loses most."""
        better = self._next_step() if self.is_budget else None
        return better or max(self.points, key=lambda each: each.regret.share(each.regret.loss) or 0.0)

    def curve(self, headline: str = "") -> Curve:
        (dial,), first = self._dials, self._sweep.first

        def line(values: Iterable[float | None]) -> list[tuple[float, float]]:
            pairs = zip(self.points, values, strict=True)
            return [
                (each.at[0] * dial.factor, self._shown(each, y) or 0.0) for each, y in pairs if y is not None
            ]

        lines = {BEST_LINE: line(each.regret.best for each in self.points)}
        if not self.is_budget and (own := line(each.regret.plan for each in self.points)):
            lines[OWN_LINE] = own
        ranges = [
            (x, y, y if each.regret.bound is None else self._shown(each, each.regret.bound) or 0.0)
            for each, (x, y) in zip(self.points, lines[BEST_LINE], strict=True)
            if not each.regret.is_best_proved
        ]
        span = self._sweep.spans[0].values
        is_inside = dial.now is not None and min(span) <= dial.now <= max(span)
        return Curve(
            headline or self._what_more_buys(),
            dial.title,
            self._unit.title,
            lines,
            ((dial.now or 0) * dial.factor, self._plans.worth(first) * self._unit.factor)
            if is_inside
            else None,
            " ".join(self._caveats()),
            span[-1] * dial.factor if self._sweep.is_steps else None,
            ranges,
            [self.about(each) for each in self.points],
        )

    def _unit_at(self, point: Point) -> DisplayUnit:
        return unit_of_worth(self._view, self.solved_at(point))

    def _shown(self, point: Point, value: float | None) -> float | None:
        return None if value is None else value * self._unit_at(point).factor

    def _next_step(self) -> Point | None:
        """The first that does better, unless a later one buys far more for the money."""
        now, worth = self._dials[0].now or 0.0, self._plans.worth(self._sweep.first)
        yields = [
            (gain_of(each.regret.best or 0.0, worth, each.regret.higher_wins) / (each.at[0] - now), each)
            for each in self.points
            if each.at[0] > now
        ]
        most = max((rate for rate, _ in yields), default=0.0)
        return next((each for rate, each in yields if rate > 0 and rate >= _WORTH_NAMING * most), None)

    def _what_more_buys(self) -> str:
        (dial,), unit, worth = self._dials, self._unit, self._plans.worth(self._sweep.first)
        now, top = dial.now or 0.0, max(self._sweep.spans[0].values)
        if (step := self._next_step()) is None:
            is_settled = not self._sweep.unfinished and all(
                each.regret.is_best_proved for each in self.points
            )
            top = top if self._sweep.is_steps else self.points[-1].at[0]
            if top <= now:
                return "This is what each smaller budget buys."
            verdict = "would buy nothing better" if is_settled else "has bought nothing better so far"
            return f"Raising {dial.called} to {dial.say(top)} {verdict}."
        more = f"Raising {dial.called} from {dial.say(now)} to {dial.say(step.at[0])}"
        if dial.is_money:
            more = f"{dial.say(step.at[0] - now)} more in the budget"
        best = step.regret.best or 0.0
        verdict = against(unit, best, worth, step.regret.higher_wins)
        change = f"from {unit.say(worth)} to {unit.say(best)}{unit.span}"
        briefly = f"{more} would make {noun_of(unit)} {verdict}."
        if unit.say(worth) == unit.say(best):
            return briefly
        return first_that_fits(f"{more} would take {noun_of(unit)} {change}: {verdict}.", briefly)

    def _how_it_holds(self) -> str:
        scored = [each for each in self.points if each.regret.loss is not None]
        if not scored:
            return "This plan is allowed with none of these settings."
        worst = max(scored, key=_share_lost)
        if _share_lost(worst) <= _NEAR:
            return f"{self._stays(scored)}."
        regret = worst.regret
        behind = gap_between(self._unit_at(worst), regret.plan or 0.0, regret.best or 0.0)
        near = self._near_stretch() if len(self._dials) == 1 else []
        if len(near) < 2:
            return (
                f"This plan does not always hold: with {self._where(worst)}, the best beats it by {behind}."
            )
        return f"{self._stays(near)}, but at {self._dials[0].say(worst.at[0])} another wins by {behind}."

    def _where(self, point: Point) -> str:
        return " and ".join(
            f"{dial.called} at {dial.say(at)}" for dial, at in zip(self._dials, point.at, strict=True)
        )

    def _stays(self, points: Sequence[Point]) -> str:
        most = max(map(_share_lost, points))
        best = "the best" if all(each.regret.is_proved for each in points) else "the best found"
        how = f"within {share_in_words(most, is_limit=True)} of {best}" if most else best
        ranges = []
        for place, dial in enumerate(self._dials):
            low, high = (dial.say(end(each.at[place] for each in points)) for end in (min, max))
            ranges.append(f"{dial.called} {f'at {low}' if low == high else f'from {low} to {high}'}")
        return f"This plan stays {how} with {' and '.join(ranges)}"

    def _near_stretch(self) -> list[Point]:
        """The unbroken run of points around the present value at which the plan is near the best."""
        now = self._dials[0].now or 0.0
        runs: list[list[Point]] = [[]]
        for point in self.points:
            if point.regret.loss is not None and _share_lost(point) <= _NEAR:
                runs[-1].append(point)
            else:
                runs.append([])
        return min(filter(None, runs), key=lambda run: min(abs(each.at[0] - now) for each in run), default=[])

    def _where_it_breaks(self) -> tuple[str, ...]:
        broken = [each for each in self.points if each.regret.broken]
        if not broken:
            return ()
        where = f"It is not allowed at {len(broken):,} of the {count(len(self.points), 'point')}"
        return (f"{where}, such as {self._where(broken[0])}. {broken[0].regret.broken}",)

    def _caveats(self) -> tuple[str, ...]:
        sweep = self._sweep
        said = [sweep.unfinished]
        if sweep.is_steps:
            said.append("Each step is at the smallest budget that buys its plan.")
        elif self.points:
            said.append("Only the points shown were solved, and nothing between them.")
        regrets = [replace(each.regret, plan=None) if self.is_budget else each.regret for each in self.points]
        said += _unproved(regrets, "point")
        if refused := [each for each in sweep.points if each.regret.refusal]:
            where = (
                f"{capital(count(len(refused), 'point'))} cannot be solved, such as {self._where(refused[0])}"
            )
            said.append(f"{where}. {refused[0].regret.refusal}")
        return tuple(filter(None, (*said, self._plans.basis)))

    def _table(self) -> Table:
        """What the plan gets at another budget is left out: it is the same, or it is not allowed."""
        rows: list[list[Cell]] = []
        for point in self._sweep.points:
            regret, solved = point.regret, self._sweep.solved_at(point)
            own = (_tidy(self._shown(point, regret.plan)), _tidy(_in_per_cent(regret.share(regret.loss))))
            rows.append(
                [
                    *(at * dial.factor for dial, at in zip(self._dials, point.at, strict=True)),
                    _tidy(self._shown(point, regret.best)),
                    *(() if self.is_budget else own),
                    capital(self._plans.in_words(solved)) if solved else regret.refusal or "None",
                    point.result.status if point.result else "refused",
                ]
            )
        *titles, best = (
            title[:1].lower() + title[1:]
            for title in (*(dial.title for dial in self._dials), self._unit.title)
        )
        own_titles = () if self.is_budget else ("with this plan", "behind the best, %")
        return Table("Sweep", (*titles, best, *own_titles, "best plan", "status"), rows)

    def _grid(self) -> Grid:
        across, up = (sorted({each.at[place] for each in self._sweep.points}) for place in (0, 1))
        found = {each.at: each for each in self.points}
        cells = [[found.get((x, y)) for x in across] for y in up]

        def words(point: Point) -> str:
            return self._unit_at(point).say(point.regret.best) + " ?" * (not point.regret.is_best_proved)

        return Grid(
            f"Best {noun_of(self._unit)}",
            self._dials[0].title,
            self._dials[1].title,
            list(map(self._dials[0].say, across)),
            list(map(self._dials[1].say, up)),
            [[self._shown(each, each.regret.best) if each else None for each in row] for row in cells],
            [[words(each) if each else "" for each in row] for row in cells],
        )


def _share_lost(point: Point) -> float:
    return point.regret.share(point.regret.loss) or 0.0


def _tidy(value: float | None) -> float | None:
    return value if value is None or abs(value) < 1000 else round(value)


def _in_per_cent(share: float | None) -> float | None:
    return None if share is None or math.isinf(share) else 100 * share


def _unproved(regrets: Sequence[Regret], noun: str) -> list[str]:
    open_ones = [
        each for each in regrets if not each.is_best_proved or (each.plan is not None and not each.is_proved)
    ]
    if not open_ones:
        return []
    words = f"Not proved: {len(open_ones):,} of {count(len(regrets), noun)}."
    shares = [each.share(each.most_loss) for each in open_ones if each.plan is not None]
    known = [share for share in shares if share is not None and math.isfinite(share)]
    if known and len(known) == len(shares):
        return [
            f"{words} By their bounds, this plan is at most {share_in_words(max(known), True)} behind there."
        ]
    return [words]


def _persisting(plans: Sequence[Mapping[str, str]]) -> tuple[str, ...]:
    """Which choices the best plans share. One that buys nothing is left out."""
    is_all, plans = all(plans), [each for each in plans if each]
    if len(plans) < 2:
        return ()
    times = Counter(label for each in plans for label in set(each.values()))
    ranked = sorted(times, key=lambda label: (-times[label], label))
    always, often = (
        [label for label in ranked if low <= times[label] <= high]
        for low, high in ((len(plans), len(plans)), (len(plans) / 2, len(plans) - 1))
    )
    every = f"in every best plan{'' if is_all else ' that chooses anything'}"
    words = f"Chosen {every}: {listing(always, 8)}." if always else f"Nothing is chosen {every}."
    return (f"{words} Half the time or more: {listing(often, 8)}." if often else words,)


def _of_draws(view: "View[Any, Any]", found: Variation) -> Finding:
    plans, first, draws = view.plans, found.first, found.solved
    columns = columns_of(plans, first.network, first.settings)
    off = " and ".join(
        f"{columns[role].label.lower()} off by up to {share_in_words(share)}" for role, share in found.errors
    )
    labels = plans.chosen(first) | {item: label for draw in draws for item, label in draw.chosen.items()}
    shares, own = dict.fromkeys(plans.chosen(first), 0.0) | found.chosen, plans.chosen(first)
    ranked = sorted(shares, key=lambda item: (-shares[item], item not in own))
    rows: list[list[Cell]] = [
        [labels[item], 100 * shares[item], "yes" if item in own else "no"] for item in ranked
    ]
    table = Table(
        "Trials", ("choice", "trials whose best plan has it, %", "in this plan"), rows if draws else []
    )
    caveats = [
        found.unfinished,
        "These are estimates. In each trial, every value is given a random error of its own.",
    ]
    caveats += _unproved([each.regret for each in draws], "trial")
    if unsolved := len(found.draws) - len(draws):
        why = next((f" {each.regret.refusal}" for each in found.draws if each.regret.refusal), "")
        caveats.append(f"Left out for having no best plan: {count(unsolved, 'trial')}.{why}")
    finding = Finding(
        f"What if the data are wrong, with {off}?",
        "No trial has a best plan.",
        (),
        tuple(filter(None, (*caveats, plans.basis))),
        None,
        table,
    )
    if not draws:
        return finding
    best = "the best" if all(each.is_proved for each in found.allowed) else "the best found"
    times = round((found.still_best() or 0.0) * len(draws))
    sentence = f"With {off}, this plan is still {best} in {times:,} of {count(len(draws), 'trial')}."
    mean, worst = found.regrets()
    broken = [each.regret.broken for each in draws if each.regret.broken]
    details = [f"It is not allowed in {count(len(broken), 'trial')}. {each}" for each in broken[:1]]
    if mean and worst and math.isfinite(worst):
        behind = f"It is {share_in_words(mean)} behind on average, and {share_in_words(worst)} at worst."
        if len(sentence) + len(behind) < LONGEST_HEADLINE:
            sentence += f" {behind}"
        else:
            details.insert(0, behind)
    shown = ranked[:_MOST_BARS]
    bars = Bars(
        "Trials whose best plan has it. In colour: in this plan",
        [Bar(labels[item], shares[item], percent(shares[item]), item in own) for item in shown],
    )
    persisting = _persisting([each.chosen for each in draws])
    return replace(finding, sentence=sentence, details=(*details, *persisting), chart=bars if shown else None)
