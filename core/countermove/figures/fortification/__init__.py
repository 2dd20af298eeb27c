"""Fortification in words, tables and pictures."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

from countermove.figures.fortification import briefing, pictures, sides, steps, tables, words
from countermove.figures.fortification.resilience import pictures as resilience_pictures
from countermove.figures.fortification.resilience import sides as resilience_sides
from countermove.figures.fortification.resilience import tables as resilience_tables
from countermove.figures.fortification.resilience import words as resilience_words
from countermove.figures.fortification.resilience.answer import answer_of
from countermove.figures.fortification.resilience.exhibits import exhibits
from countermove.figures.fortification.worst_off import worst_off
from countermove.figures.moves import Move
from countermove.figures.story import Story, View
from countermove.problems.fortification import PROBLEM, Defence, Plan, Settings
from countermove.problems.fortification.plans import PLANS, buying
from countermove.problems.fortification.resilience.scope import answers_resilience
from countermove.solving import Solved
from countermove.tables import Table

_Solved = Solved[Settings, Plan]
_Shown = TypeVar("_Shown")
_MOST_FIGURES = 5


def _either(
    of_sites: Callable[[_Solved], _Shown], of_resilience: Callable[[_Solved], _Shown]
) -> Callable[[_Solved], _Shown]:
    return lambda solved: (of_resilience if answers_resilience(solved) else of_sites)(solved)


def _mapped(
    of_sites: Callable[[_Solved], _Shown], of_resilience: Callable[[_Solved], _Shown]
) -> Callable[[_Solved], _Shown]:
    """For what draws a map, on which a service standard shows in every state."""
    either = _either(of_sites, of_resilience)
    return lambda solved: (either if solved.settings.within is None else of_resilience)(solved)


def _story(solved: _Solved) -> Story:
    story = _either(words.story, resilience_words.story)(solved)
    standard = resilience_words.standard_figures(solved)
    figures = (*story.figures[: _MOST_FIGURES - len(standard)], *standard)
    return replace(story, figures=figures, advice=story.advice or resilience_words.penalty_advice(solved))


def _tables(solved: _Solved) -> list[Table]:
    return [
        *_either(tables.tables, resilience_tables.tables)(solved),
        *resilience_tables.standard_tables(solved),
    ]


def _plan_of_move(solved: _Solved, move: Move) -> Plan:
    if answers_resilience(solved):
        return buying(solved, resilience_sides.defence_in(answer_of(solved).model, move))
    return buying(solved, Defence(move, ()))


VIEW = View(
    PROBLEM,
    _story,
    _mapped(pictures.picture, resilience_pictures.picture),
    _tables,
    _mapped(sides.sides, resilience_sides.sides),
    _either(steps.retrace, resilience_pictures.retrace),
    compare=_either(briefing.compare, resilience_words.compare),
    itemise=_either(briefing.itemise, resilience_tables.itemise),
    poster=_mapped(lambda _: None, resilience_pictures.poster),
    display_unit=briefing.display_unit,
    exhibits=_either(lambda _: [], exhibits),
    worst_off=worst_off,
    caveat=briefing.caveat,
    plans=PLANS,
    plan_of_move=_plan_of_move,
)
