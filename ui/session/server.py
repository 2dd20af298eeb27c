"""What all of a server's visitors share, and how each is known again: by a secret in a cookie."""

import atexit
import threading
import time

import streamlit as st

from ui.session.tasks import worker_pool
from ui.session.workspace import workspace
from ui.session.workspace_store import WorkspaceStore
from ui.streamlit_internals import session_id
from ui.widgets.show import plain

from countermove.scenario.store import KEPT_DAYS, Store, store_path
from countermove.teaching.classroom.register import Register


@st.cache_resource(show_spinner=False)
def store() -> Store:
    return Store(store_path())


@st.cache_resource(show_spinner=False)
def register() -> Register:
    return Register(store(), worker_pool())


@st.cache_resource(show_spinner=False)
def workspace_store() -> WorkspaceStore:
    workspaces = WorkspaceStore(store(), worker_pool(), register().knows)
    if store().path is not None:
        threading.Thread(target=workspaces.keep_saving, daemon=True).start()
        atexit.register(workspaces.save_changes)
    return workspaces


def _cookie_name() -> str:
    # Cookies do not tell ports apart.
    return f"countermove-{st.get_option('server.port')}"


def admit_visitor() -> None:
    if "workspace" not in st.session_state:
        secret = st.context.cookies.get(_cookie_name())
        space = st.session_state["workspace"] = workspace_store().claim(
            secret if isinstance(secret, str) else ""
        )
        space.sessions = (*space.sessions[-19:], session_id())
    workspace().last_seen = time.monotonic()


def remember_visitor() -> None:
    cookie = f"{_cookie_name()}={workspace().secret}; path=/; max-age={KEPT_DAYS * 86_400}; SameSite=Strict"
    st.html(f"<script>document.cookie = '{cookie}'</script>", unsafe_allow_javascript=True)


def forget_visitor() -> None:
    register().forget(workspace().owner)
    workspace_store().forget(workspace())


def show_trouble_keeping() -> None:
    space = workspace()
    if (warning := store().warning) and warning != st.session_state.get("store.read"):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.warning(plain(warning))
            st.button("Hide", on_click=st.session_state.update, args=({"store.read": warning},))
    if space.unopened is not None:
        reason, content = space.unopened
        with st.container(horizontal=True, vertical_alignment="center"):
            st.warning(plain(f"{reason} Until you let it go, your new work is not kept for a restart."))
            st.download_button("Download it", content, "earlier.countermove.json", "application/json")
            st.button("Let it go", on_click=setattr, args=(space, "unopened", None))
