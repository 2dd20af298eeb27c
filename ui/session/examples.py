"""Opening an example on a page, such as a method's showcase, with a way back to the visitor's own case."""

from contextlib import suppress
from typing import Any

import streamlit as st

from ui.session import tasks
from ui.session.workspace import workspace

from countermove.errors import InputError
from countermove.scenario.links import parameters_of, settings_in
from countermove.solving import Example, Problem


def visit(problem: Problem[Any, Any], example: Example[Any]) -> None:
    """What the page held is set aside among the choices, so that a saved scenario has it too."""
    space, page = workspace(), problem.name
    key, here = f"{page}.own_case", (space.sources.get(page), space.settings.get(page))
    # Going from one example straight to another still leads back to the case before them.
    if here[1] is not None and (key not in space.choices or here != space.visiting.get(page)):
        space.choices[key] = (here[0], tuple(parameters_of(here[1]).items()))
        space.set_aside[page] = space.solved.get(page)
    space.visiting[page] = (example.sample, example.settings)
    _open(page, example.sample, example.settings)
    st.session_state[f"{page}.run_at_once"] = True


def offer_way_back(problem: Problem[Any, Any]) -> None:
    if f"{problem.name}.own_case" in workspace().choices:
        about = "The network and settings that you had before this example."
        st.button("Back to my case", help=about, on_click=_come_back, args=(problem,))


def _come_back(problem: Problem[Any, Any]) -> None:
    space, page = workspace(), problem.name
    # The choices may come from a damaged file.
    with suppress(InputError, TypeError, ValueError):
        source, parameters = space.choices.pop(f"{page}.own_case", ())
        _open(page, source, settings_in(problem, dict(parameters)))
        # The visitor's network may have been edited meanwhile.
        solved = space.set_aside.pop(page, None)
        space.adapted_to[page] = solved.network.fingerprint if solved else space.adapted_to[page]
        if solved is not None:
            space.solved[page] = solved


def _open(page: str, source: str | None, settings: Any) -> None:
    space = workspace()
    tasks.cancel(f"{page}.solve")
    if source is not None:
        space.sources[page] = source
    space.settings[page] = settings
    space.solved.pop(page, None)
    space.adapted_to[page] = space.network_for(page).fingerprint
