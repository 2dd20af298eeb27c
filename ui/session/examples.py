"""Opening an example or a link on a page, with a way back to the visitor's own case."""

from dataclasses import replace
from typing import Any

import streamlit as st

from ui.session import tasks
from ui.session.workspace import solve_key, workspace

from countermove.figures.catalogue import view_of
from countermove.scenario.contents import Case
from countermove.solving import Example, Problem, Solved
from countermove.solving.chosen import Chosen
from countermove.solving.plans import is_given
from countermove.solving.repeats import best_of

_MOST_SET_ASIDE = 5


def visit(problem: Problem[Any, Any], example: Example[Any], run_at_once: bool = True) -> None:
    """What the page held is set aside, and its run carries on.

    An example that is run at once is only watched. Any other, such as a link's, counts as the visitor's own.
    """
    space, page = workspace(), problem.name
    target = (example.sample, example.settings)
    here = (space.sources.get(page), space.settings.get(page))
    if here != target:
        # Going from one example straight to another still leads back to the case before them.
        if page in space.settings and here != space.visiting.get(page):
            _set_aside(page)
        tasks.cancel(solve_key(page))
        network = space.network_from(example.sample)
        chosen = space.chosen.get(page, Chosen()).behind(problem, network, example.settings)
        space.take_up(page, Case(example.sample, example.settings, chosen))
        space.visiting[page] = target if run_at_once else None
    st.session_state[f"{page}.run_at_once"] = run_at_once


def put_in_place(
    problem: Problem[Any, Any], source: str | None, settings: Any, solved: Solved[Any, Any]
) -> None:
    """Another plan for the page. What it held is set aside, unless that too was chosen by hand."""
    space, page = workspace(), problem.name
    held, chosen = space.solved.get(page), space.chosen.get(page, Chosen())
    if (source, settings) != (space.sources.get(page), space.settings[page]):
        chosen = chosen.behind(problem, solved.network, settings)
    if held is None or not is_given(held.result):
        _set_aside(page)
    tasks.cancel(solve_key(page))
    space.take_up(page, Case(source, settings, chosen, solved))


def _set_aside(page: str) -> None:
    space = workspace()
    # Only the latest case keeps a worker.
    _collect_aside(page)
    tasks.cancel(_aside_key(page))
    # However many links follow, the case before them all is kept.
    first, *later = (*space.set_aside.get(page, ()), space.case_on(page))
    space.set_aside[page] = (first, *later[1 - _MOST_SET_ASIDE :])
    if started := space.jobs.pop(solve_key(page), None):
        space.jobs[_aside_key(page)] = started


def _aside_key(page: str) -> str:
    return f"{page}.set_aside"


def _collect_aside(page: str) -> None:
    """Put what the run of the latest case has found with that case, where it is saved."""
    space = workspace()
    started, cases = space.jobs.get(_aside_key(page)), space.set_aside.get(page)
    if started and cases and started.job.outcome is not None:
        solved = best_of(view_of(page).problem, cases[-1].solved, started.so_far())
        space.set_aside[page] = (*cases[:-1], replace(cases[-1], solved=solved))


def offer_way_back(page: str) -> None:
    space = workspace()
    if (started := space.jobs.get(_aside_key(page))) and started.job.finished:
        _collect_aside(page)
        tasks.cancel(_aside_key(page))
    if space.set_aside.get(page):
        about = "The network, settings and answer that you had before this example, link or option."
        about += " Its run is still under way." * (_aside_key(page) in space.jobs)
        st.button("Back to my case", help=about, on_click=_come_back, args=(page,))


def _come_back(page: str) -> None:
    space = workspace()
    if not (cases := space.set_aside.get(page)):
        return
    tasks.cancel(solve_key(page))
    space.take_up(page, cases[-1])
    space.set_aside[page] = cases[:-1]
    space.visiting.pop(page, None)
    if started := space.jobs.pop(_aside_key(page), None):
        space.jobs[solve_key(page)] = started
