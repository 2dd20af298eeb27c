"""Save and open scenario files, from any page."""

import streamlit as st

from core.scenario import save_scenario
from figures.catalogue import ENTRIES
from figures.saved import open_and_draw
from ui.show import plain
from ui.tasks import worker_pool
from ui.workspace import workspace

_OPENING_SECONDS = 120


def show_scenario_menu() -> None:
    space = workspace()
    # A new key empties the uploader and closes the menu once a file has been dealt with.
    opened = st.session_state.get("scenario.opened", 0)
    with st.popover("Scenario", key=f"scenario.menu.{opened}"):
        st.download_button(
            "Save scenario",
            lambda: save_scenario(space),
            "scenario.countermove.json",
            "application/json",
            on_click="ignore",
            type="primary",
            width="stretch",
        )
        st.caption("One file with your network, every page's settings, and the results.")
        file = st.file_uploader(
            "Open a scenario, in place of your present work", key=f"scenario.file.{opened}"
        )
        if file is None:
            return
        with st.spinner("Checking the stored answers"):
            job = worker_pool().submit(open_and_draw, file.name, file.getvalue(), time_limit=_OPENING_SECONDS)
            job.wait()
    st.session_state["scenario.opened"] = opened + 1
    if job.outcome is None:
        reason = job.report.error or f"{file.name} took too long to check. Save a smaller scenario."
        st.session_state["scenario.error"] = f"{reason} Your work is unchanged."
        st.rerun()
    space.become(job.outcome)
    if space.page is None:
        st.rerun()
    st.switch_page(ENTRIES[space.page].script)


def show_scenario_error() -> None:
    if message := st.session_state.pop("scenario.error", None):
        st.error(plain(message))
