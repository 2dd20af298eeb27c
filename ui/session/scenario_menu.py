"""Save, open or forget one's work, from any page."""

import streamlit as st

from ui.session.faults import leave_message
from ui.session.server import forget_visitor, store
from ui.session.tasks import worker_pool
from ui.session.workspace import workspace

from countermove.errors import InputError
from countermove.figures.catalogue import ENTRIES
from countermove.figures.saved import open_in_worker
from countermove.scenario import save_scenario
from countermove.scenario.store import KEPT_DAYS


def show_scenario_menu() -> None:
    space = workspace()
    # A new key empties the uploader and closes the menu once a file has been dealt with.
    opened = st.session_state.get("scenario.opened", 0)
    menu = st.popover("Scenario", key=f"scenario.menu.{opened}")
    with menu:
        st.download_button(
            "Save scenario",
            lambda: save_scenario(space.snapshot()),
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
        st.button("Forget my work", type="tertiary", on_click=_ask_to_forget, args=(opened,))
    if st.session_state.pop("scenario.forgetting", False):
        _confirm_forgetting()
    if file is None:
        return
    st.session_state["scenario.opened"] = opened + 1
    try:
        with menu, st.spinner("Checking the stored answers"):
            space.become(open_in_worker(worker_pool(), file.name, file.getvalue()))
    except InputError as error:
        leave_message(f"{error} Your work is unchanged.")
        st.rerun()
    if space.page is None:
        st.rerun()
    st.switch_page(ENTRIES[space.page].script)


def _ask_to_forget(opened: int) -> None:
    """The menu closes, or it would cover the dialog."""
    st.session_state.update({"scenario.opened": opened + 1, "scenario.forgetting": True})


@st.dialog("Forget my work")
def _confirm_forgetting() -> None:
    kept = f"for {KEPT_DAYS} days" if store().path else "until it stops"
    st.markdown(
        f"The server keeps this browser's work {kept}. This erases your network, settings and results, "
        "the class challenges that you started, and your entries in others. Files that you saved stay."
    )
    if store().is_failing:
        st.warning("What is on disk is out of reach. It is erased only if it comes back before a restart.")
    if st.button("Erase it all", type="primary"):
        forget_visitor()
        st.rerun()
