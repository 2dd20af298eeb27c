"""A result in a manager's words. Everything here is plain text, escaped where it is shown."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Generic

from countermove.figures.briefing import Comparison, Curve, Exhibit
from countermove.figures.budget_curve import budget_curve
from countermove.figures.display_unit import DisplayUnit
from countermove.figures.moves import Move, Side
from countermove.figures.replay import Picture, Replay, replay_of
from countermove.network.differences import differences
from countermove.notes import Note
from countermove.solving import Problem, Result, Solved
from countermove.solving.plans import GIVEN, Plans, is_given
from countermove.solving.problem import Settings
from countermove.solving.result import Decision
from countermove.tables import Table
from countermove.text import duration, percent, shorten

# The kinds of note that say what was not worked out.
_LEFT_UNDONE = ("out-of-time", "reply-unproved")
# Less is rounding.
_NO_GAP = 1e-9
_MOST_LINES_NAMED = 2


@dataclass(frozen=True)
class KeyFigure:
    label: str
    value: str
    help: str = ""


@dataclass(frozen=True)
class Advice:
    """Why an answer is dull or unsure, and which control to move. A `button` makes the `changes`."""

    words: str
    button: str = ""
    changes: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Story:
    question: str
    sentence: str
    figures: tuple[KeyFigure, ...] = ()
    assumptions: tuple[str, ...] = ()
    advice: Advice | None = None


@dataclass(frozen=True)
class Caveat:
    """What a result's status and bounds take as given, and what that leaves unproved."""

    # It follows "proved optimal": "on 500 sampled scenarios".
    scope: str
    unproved: str
    # The kind of the solver's note that says the same.
    instead_of: str
    # What the status is about, if that is only a part of the answer. What is unproved then comes first.
    part: str = ""
    # Words to stand in place of those on the bounds.
    bounds: str = ""


def has_answer(result: Result[Any]) -> bool:
    return result.decision is not None or result.status in ("infeasible", "unbounded")


@dataclass(frozen=True)
class View(Generic[Settings, Decision]):
    """How a problem's results are shown. Its functions are pure, and meet only results with an answer."""

    problem: Problem[Settings, Decision]
    tell: Callable[[Solved[Settings, Decision]], Story]
    draw: Callable[[Solved[Settings, Decision]], Picture | None]
    tabulate: Callable[[Solved[Settings, Decision]], list[Table]]
    # The sides that a person can play.
    sides: Callable[[Solved[Settings, Decision]], tuple[Side, ...]] = lambda _: ()
    # A frame for each of the result's steps: its traces, and as its caption why a bound moved.
    # It also meets runs that are under way, which have steps but may have no answer yet.
    retrace: Callable[[Solved[Settings, Decision]], Replay] | None = None
    # For the slides and the report.
    compare: Callable[[Solved[Settings, Decision]], Comparison | None] = lambda _: None
    # Where the budget is not to be swept for them: a quicker task of so many seconds, and its curve.
    other_budgets: Callable[[Solved[Settings, Decision], float], Any] | None = None
    curve: Callable[[Solved[Settings, Decision], Any], Curve | None] = lambda _solved, _found: None
    # The decision item by item, in a few columns that a board can read.
    itemise: Callable[[Solved[Settings, Decision]], Table | None] = lambda _: None
    # The still picture for a board, if the opening frame of `draw` will not do.
    poster: Callable[[Solved[Settings, Decision]], Picture | None] = lambda _: None
    exhibits: Callable[[Solved[Settings, Decision]], list[Exhibit]] = lambda _: []
    # Who is left out or hit hardest. It meets only results with a value.
    worst_off: Callable[[Solved[Settings, Decision]], Exhibit | None] = lambda _: None
    # The unit of bounds and scores, if not the solver's own. It too meets runs that have no answer yet.
    display_unit: Callable[[Solved[Settings, Decision]], DisplayUnit] | None = None
    caveat: Callable[[Solved[Settings, Decision]], Caveat | None] = lambda _: None
    # For options, sweeps and varied data: the plans, and the plan in a move of the first side, if it is one.
    plans: Plans[Settings, Decision] = field(kw_only=True)
    plan_of_move: Callable[[Solved[Settings, Decision], Move], Decision | None] = lambda _solved, _move: None

    def status(self, solved: Solved[Settings, Decision]) -> str:
        """What is proved and what is not. It goes wherever the answer does."""
        result = solved.result
        method = "" if result.method == "exact" else self.problem.title_of(result.method)
        line = status_line(result, self.display_unit_of(solved), self._caveat(solved), method)
        line = str(GIVEN) if is_given(result) else line
        return " ".join((line, *(str(note) for note in result.notes if note.kind in _LEFT_UNDONE)))

    def remarks(self, solved: Solved[Settings, Decision]) -> list[Note]:
        """The result's notes that the status does not cover."""
        caveat = self._caveat(solved)
        covered = {*_LEFT_UNDONE, GIVEN.kind, caveat.instead_of if caveat else None}
        return [note for note in solved.result.notes if note.kind not in covered]

    def plain_remarks(self, solved: Solved[Settings, Decision]) -> list[str]:
        """The remarks as a page, a report or a slide words them."""
        return [self.problem.plainly(note, solved.network) for note in self.remarks(solved)]

    def _caveat(self, solved: Solved[Settings, Decision]) -> Caveat | None:
        return None if solved.result.decision is None or is_given(solved.result) else self.caveat(solved)

    def display_unit_of(self, solved: Solved[Settings, Decision]) -> DisplayUnit:
        return (
            self.display_unit(solved)
            if self.display_unit
            else DisplayUnit(self.problem.measure(solved.settings))
        )

    def curve_within(self, seconds: float, solved: Solved[Settings, Decision]) -> Curve | None:
        if self.other_budgets is None or is_given(solved.result):
            return budget_curve(self, solved, seconds)
        return self.curve(solved, self.other_budgets(solved, seconds)) if has_answer(solved.result) else None

    def story(self, solved: Solved[Settings, Decision]) -> Story:
        if has_answer(solved.result):
            return self.tell(solved)
        return Story("", "The run ended before it found an answer. Allow more time, or try another method.")

    def picture(self, solved: Solved[Settings, Decision]) -> Picture | None:
        return self.draw(solved) if has_answer(solved.result) else None

    def replay(self, solved: Solved[Settings, Decision]) -> Replay | None:
        picture = self.picture(solved)
        return None if picture is None else replay_of(picture)

    def still(self, solved: Solved[Settings, Decision]) -> tuple[Replay | None, str]:
        """One frame for a board, and what moment it shows."""
        picture = self.poster(solved) if has_answer(solved.result) else None
        replay = self.replay(solved) if picture is None else replay_of(picture)
        if replay is None or replay.ground is None:
            return None, ""
        frame = replay.frames[replay.start]
        moment = re.sub(r"^\d+\. ", "", frame.heading or frame.label).replace("\n", ": ")
        return replay.still(), " ".join(each.rstrip(".:") + "." for each in (moment, frame.caption) if each)

    def tables(self, solved: Solved[Settings, Decision]) -> list[Table]:
        return self.tabulate(solved) if has_answer(solved.result) else []


def settings_in_words(problem: Problem[Any, Any], solved: Solved[Any, Any]) -> list[str]:
    """A line for each setting that has an effect, bar folded ones at their default and typed models."""
    lines = []
    for each in problem.declared.values():
        value = each.of(solved.settings)
        usual = value == each.default and (each.fold or value is None or value is False)
        if each.when(solved.network, solved.settings) and not usual and "\n" not in str(value):
            lines.append(f"{each.label}: {each.shown(solved.network, solved.settings)}")
    return lines


def changes_between(
    problem: Problem[Any, Any], before: Solved[Any, Any], after: Solved[Any, Any]
) -> list[str]:
    changes = differences(before.network, after.network)
    for each in problem.declared.values():
        if each.of(before.settings) != each.of(after.settings):
            was, now = (each.shown(solved.network, solved.settings) for solved in (before, after))
            label = each.label.lower()
            if "\n" in was + now:
                changes += _changed_lines(label, was, now)
            else:
                changes.append(f"{label}: {was} to {now}" if was != now else f"{label}: edited")
    return changes


def _changed_lines(label: str, before: str, after: str) -> list[str]:
    old, new = (
        [" ".join(line.split()) for line in text.splitlines() if line.strip()] for text in (before, after)
    )
    gone, come = (
        [f"“{shorten(line)}”" for line in one if line not in other] for one, other in ((old, new), (new, old))
    )
    if max(len(gone), len(come)) > _MOST_LINES_NAMED:
        return [f"{label}: {max(len(gone), len(come)):,} lines changed"]
    if gone and come:
        return [f"{label}: {' and '.join(gone)} to {' and '.join(come)}"]
    return [f"{label}: {' and '.join(gone or come)} {'removed' if gone else 'added'}"] * bool(gone or come)


def gap_in_words(gap: float) -> str:
    """However small, it never reads as 0."""
    return percent(gap, 1) if gap >= 0.001 else f"{100 * gap:.1g}\N{NO-BREAK SPACE}%"


def bounds_in_words(result: Result[Any], display_unit: DisplayUnit | None = None, scope: str = "") -> str:
    low, high, say = result.lower_bound, result.upper_bound, (display_unit or DisplayUnit()).say
    optimum = f"The optimum {scope}".strip()
    if result.confidence:
        optimum = f"With {percent(result.confidence)} confidence the optimum"
    if low is not None and high is not None:
        if not result.gap or result.gap <= _NO_GAP:
            return f"{optimum} is {say(low)}: the bounds have met."
        where = (
            f"is close to {say(low)}" if say(low) == say(high) else f"lies between {say(low)} and {say(high)}"
        )
        return f"{optimum} {where} (gap {gap_in_words(result.gap)})."
    if low is not None:
        return f"{optimum} is at least {say(low)}."
    return "No bound is proved." if high is None else f"{optimum} is at most {say(high)}."


def status_line(
    result: Result[Any],
    display_unit: DisplayUnit | None = None,
    caveat: Caveat | None = None,
    method: str = "",
) -> str:
    """`method` is the title of one that is not the usual."""
    took, scope = duration(result.seconds) + (method and f" ({method})"), caveat.scope if caveat else ""
    bounds = (caveat and caveat.bounds) or bounds_in_words(result, display_unit, scope)
    if result.status == "stopped":
        how = "before it had an answer" if result.decision is None else "with the best answer so far"
        line = f"Stopped after {took} {how}. {bounds}"
    elif result.status == "heuristic":
        line = f"Found in {took}, not proved best. {bounds}"
    elif result.confidence:
        line = f"Found {'impossible' if result.status == 'infeasible' else result.status} in {took}, "
        line += f"with {percent(result.confidence)} confidence."
    else:
        proved = f"{caveat.part} is proved" if caveat and caveat.part else "Proved"
        status = "impossible" if result.status == "infeasible" else result.status
        line = f"{proved} {status}{scope and f' {scope},'} in {took}."
    if caveat is None:
        return line
    return f"{caveat.unproved} {line}" if caveat.part else f"{line} {caveat.unproved}".rstrip()
