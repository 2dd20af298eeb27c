"""A result in a manager's words. Everything here is plain text, escaped where it is shown."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Generic

from countermove.figures.briefing import Comparison, Curve
from countermove.figures.display_unit import DisplayUnit
from countermove.figures.moves import Side
from countermove.figures.replay import Picture, Replay, replay_of
from countermove.solving import Problem, Result, Solved
from countermove.solving.problem import Settings
from countermove.solving.result import Decision
from countermove.tables import Table
from countermove.text import duration, percent, shorten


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
    # The problem's task that solves other budgets within so many seconds, and the curve of what it finds.
    other_budgets: Callable[[Solved[Settings, Decision], float], Any] = lambda _solved, _seconds: None
    curve: Callable[[Solved[Settings, Decision], Any], Curve | None] = lambda _solved, _found: None
    # The decision item by item, in a few columns that a board can read.
    itemise: Callable[[Solved[Settings, Decision]], Table | None] = lambda _: None
    # The still picture for a board, if the opening frame of `draw` will not do.
    poster: Callable[[Solved[Settings, Decision]], Picture | None] = lambda _: None
    # The unit of bounds and scores, if not the solver's own. It too meets runs that have no answer yet.
    display_unit: Callable[[Solved[Settings, Decision]], DisplayUnit] | None = None

    def display_unit_of(self, solved: Solved[Settings, Decision]) -> DisplayUnit:
        return (
            self.display_unit(solved)
            if self.display_unit
            else DisplayUnit(self.problem.measure(solved.settings))
        )

    def curve_within(self, seconds: float, solved: Solved[Settings, Decision]) -> Curve | None:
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

    def tables(self, solved: Solved[Settings, Decision]) -> list[Table]:
        return self.tabulate(solved) if has_answer(solved.result) else []


def settings_in_words(problem: Problem[Any, Any], solved: Solved[Any, Any]) -> list[str]:
    """A line for each setting that has an effect, bar folded ones at their default and typed models."""
    lines = []
    for each in problem.declared.values():
        value = each.of(solved.settings)
        usual = value == each.default and (each.fold or value is None or value is False)
        if each.when(solved.network, solved.settings) and not usual and "\n" not in str(value):
            lines.append(f"{each.label}: {each.in_words(value)}")
    return lines


def changes_between(
    problem: Problem[Any, Any], before: Solved[Any, Any], after: Solved[Any, Any]
) -> list[str]:
    changes = []
    if before.network.fingerprint != after.network.fingerprint:
        names = (shorten(before.network.name), shorten(after.network.name))
        changes.append(
            "the network was edited" if names[0] == names[1] else "network: {} → {}".format(*names)
        )
    for each in problem.declared.values():
        if each.of(before.settings) != each.of(after.settings):
            was, now = (each.in_words(each.of(solved.settings)) for solved in (before, after))
            label, plain = each.label.lower(), was != now and "\n" not in was
            changes.append(f"{label}: {was} → {now}" if plain else f"the {label} was edited")
    return changes


def bounds_in_words(result: Result[Any], display_unit: DisplayUnit | None = None) -> str:
    low, high, say = result.lower_bound, result.upper_bound, (display_unit or DisplayUnit()).say
    if low is not None and high is not None:
        return f"The optimum lies between {say(low)} and {say(high)} (gap {percent(result.gap or 0, 1)})."
    if low is not None:
        return f"The optimum is at least {say(low)}."
    return "No bound is proved." if high is None else f"The optimum is at most {say(high)}."


def status_line(result: Result[Any], display_unit: DisplayUnit | None = None) -> str:
    took = f"{duration(result.seconds)} ({result.method})"
    if result.status == "stopped":
        return f"Stopped after {took} with the best answer so far. {bounds_in_words(result, display_unit)}"
    if result.status == "heuristic":
        return f"Found in {took}, not proved best. {bounds_in_words(result, display_unit)}"
    return f"Proved {result.status} in {took}."
