"""Small solves that between them call every kernel. Their answers are thrown away.

Most follow from what each problem declares, so a new sample, choice or lesson is rehearsed unasked.
"""

from collections.abc import Iterator
from threading import Event
from typing import Any

from countermove.errors import InputError
from countermove.figures.catalogue import view_of
from countermove.figures.drawn import solve_and_draw
from countermove.network import Network
from countermove.reading.samples import load_sample
from countermove.solving import Problem

# A variation has called its kernels by then. Compiling does not count.
_SECONDS = 0.2
_UNWATCHED: dict[str, Any] = {"on_progress": lambda _: None, "stop": Event()}


def _question(problem: Problem[Any, Any], sample: str | None, **changes: Any) -> tuple[Network, Any]:
    """What the page asks on this sample, once these settings have been changed."""
    network, settings = load_sample(sample) if sample else Network(), problem.opening.settings
    for name, value in changes.items():
        settings = problem.declared[name].put(settings, value)
    return network, problem.adapt(network, settings, changes.keys())


def opening_question(page: str) -> tuple[str, Network, Any]:
    """What `solve_and_draw` is given when the page opens."""
    problem = view_of(page).problem
    return page, *_question(problem, problem.opening.sample)


def opening(page: str) -> None:
    solve_and_draw(*opening_question(page), **_UNWATCHED)


def variations(page: str) -> None:
    """Whatever is one click from the example: another sample, another choice, or a lesson."""
    from countermove.teaching.lessons.catalogue import LESSONS

    problem = view_of(page).problem
    for sample in problem.samples:
        _solves(problem, sample)
    for changes in _one_click_away(problem):
        # A choice that does not suit the example may suit another sample.
        any(_solves(problem, sample, **changes) for sample in (problem.opening.sample, *problem.samples))
    for topic in LESSONS.values():
        if topic.page == page:
            topic.prepare(**_UNWATCHED)


def _solves(problem: Problem[Any, Any], sample: str | None, **changes: Any) -> bool:
    try:
        problem.solve(*_question(problem, sample, time_limit=_SECONDS, **changes))
    except InputError:
        return False
    return True


def _one_click_away(problem: Problem[Any, Any]) -> Iterator[dict[str, Any]]:
    for name, setting in problem.declared.items():
        for value in setting.choices or ((False, True) if setting.kind is bool else ()):
            if value != setting.of(problem.opening.settings):
                yield {name: value}
    if problem.name == "bilevel":
        # It has models in place of samples.
        from countermove.problems.bilevel.gallery import KEYS, example_text

        yield from ({"text": example_text(key)} for key in KEYS)


def harder_cases(page: str) -> None:
    """What only a large input, or several changes at once, would call."""
    from countermove.warming.harder_cases import CASES

    if page in CASES:
        CASES[page]()
