"""A sample with its settings, as a link."""

from typing import Any
from urllib.parse import urlencode

import streamlit as st

from core.errors import InputError
from core.scenario import OWN
from core.scenario.links import parameters_of, settings_in
from core.solving import Problem
from core.text import shorten
from ui.show import plain
from ui.views import ANSWER, TITLES, open_view, view_on_show
from ui.workspace import workspace

_MOST_CHARACTERS = 8000


def show_link(page: str) -> None:
    space = workspace()
    source = space.sources.get(page)
    parameters = ({"sample": source} if source else {}) | parameters_of(space.settings[page])
    query = urlencode(parameters | ({} if view_on_show(page) == ANSWER else {"view": view_on_show(page)}))
    if source == OWN or len(query) > _MOST_CHARACTERS:
        st.caption("A link can carry a sample, not your own data. Save the scenario and send that.")
        return
    st.caption("This link opens the example with these settings.")
    base = str(st.context.url or "").rstrip("/").removesuffix(f"/{page}")
    st.code(f"{base}/{page}?{query}", language=None, width=340)


def follow_link(problem: Problem[Any, Any]) -> None:
    """Take up the settings in the address, once: a reload must not undo later changes."""
    parameters = st.query_params.to_dict()
    if (view := parameters.get("view", "")) in TITLES:
        open_view(problem.name, view)
        del st.query_params["view"]
    known = {"sample", *parameters_of(problem.settings_type())}
    parameters = {name: text for name, text in parameters.items() if name in known}
    if not parameters:
        return
    st.query_params.clear()
    space, samples = workspace(), problem.samples
    sample = parameters.pop("sample", problem.implied.sample)
    try:
        if sample is not None and sample not in samples:
            raise InputError(f'This page has no sample "{shorten(sample)}".')
        space.settings[problem.name] = settings_in(problem, parameters)
    except InputError as error:
        st.error(plain(f"The link was not followed. {error} Ask for the link again."))
        return
    if sample is not None:
        space.sources[problem.name] = sample
    # A link that names no settings leaves it to the page to suit them to the sample.
    space.adapted_to[problem.name] = space.network_for(problem.name).fingerprint if parameters else ""
