"""What all of a server's visitors share, how it is kept up, and how each visitor is let in."""

import logging
import threading
import time
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

import streamlit as st

from ui.session.cookie import cookie_name
from ui.session.tasks import worker_pool
from ui.session.workspace import workspace
from ui.session.workspace_store import WorkspaceStore
from ui.streamlit_internals import open_browser_at, session_id
from ui.widgets.show import plain

from countermove.scenario.store import Store, store_path
from countermove.teaching.classroom.register import Register
from countermove.warming.compiling import compile_in_background

# Saving waits this long, or longer if it would otherwise take over a tenth of the server's time.
_PAUSE_SECONDS, _REST = 1.0, 9
EXPIRY_SECONDS = 3600


@st.cache_resource(show_spinner=False)
def store() -> Store:
    return Store(store_path(), st.get_option("server.port"))


@st.cache_resource(show_spinner=False)
def register() -> Register:
    return Register(store(), worker_pool())


@st.cache_resource(show_spinner=False)
def workspace_store() -> WorkspaceStore:
    return WorkspaceStore(store(), worker_pool())


@asynccontextmanager
async def lifespan(_app: object) -> AsyncIterator[None]:
    """The server's start and end."""
    kept, challenges, workspaces, stopping = store(), register(), workspace_store(), threading.Event()
    compile_in_background()
    if kept.warning:
        logging.warning(kept.warning)
    threading.Thread(target=keep_up, args=(kept, challenges, workspaces, stopping), daemon=True).start()
    if not st.get_option("server.headless"):
        open_browser_at(_own_host())
    yield
    stopping.set()
    workspaces.save_changes()
    worker_pool().close()


def _own_host() -> str:
    named, listening_on = st.get_option("browser.serverAddress"), st.get_option("server.address")
    return named if named != "localhost" or listening_on in (None, "", "0.0.0.0", "::") else listening_on


def keep_up(kept: Store, challenges: Register, workspaces: WorkspaceStore, stopping: threading.Event) -> None:
    """Saves changes, takes up what could not be read before, and expires old work."""
    pause, expired_at = _PAUSE_SECONDS, time.time()
    while not stopping.wait(pause):
        started = time.thread_time()
        try:
            workspaces.save_changes()
            challenges.load()
            # By the wall clock, which runs on while a laptop sleeps.
            if abs(time.time() - expired_at) >= EXPIRY_SECONDS:
                expired_at, dropped = time.time(), set(kept.expire())
                challenges.expire(dropped)
                workspaces.expire(dropped)
        except Exception:
            logging.exception("The store could not be kept up")
        pause = max(_PAUSE_SECONDS, _REST * (time.thread_time() - started))


def admit_visitor() -> bool:
    """Returns whether the work that this tab showed has been forgotten since, here or in another tab."""
    space = st.session_state.get("workspace")
    is_forgotten = space is not None and workspace_store().is_forgotten(space)
    if is_forgotten:
        _stop_jobs()
        # Widgets and the Network page's undo history hold copies.
        st.session_state.clear()
    if space is None or is_forgotten:
        secret = st.context.cookies.get(cookie_name()) if space is None else space.secret
        space = workspace_store().claim(secret if isinstance(secret, str) else "")
        st.session_state["workspace"] = space
        space.sessions = (*space.sessions[-19:], session_id())
    space.last_seen = time.monotonic()
    return is_forgotten


def forget_visitor() -> None:
    register().forget(workspace().owner)
    workspace_store().forget(workspace())


def _stop_jobs() -> None:
    for started in list(workspace().jobs.values()):
        started.job.stop()


def show_trouble_keeping() -> None:
    space = workspace()
    if (warning := store().warning) and warning != st.session_state.get("store.read"):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.warning(plain(warning))
            st.button("Hide", on_click=st.session_state.update, args=({"store.read": warning},))
    if space.unopened is not None:
        reason, content = space.unopened
        with st.container(horizontal=True, vertical_alignment="center"):
            st.warning(
                plain(f"{reason} Until you open it or discard it, new work is not kept for a restart.")
            )
            st.button("Open it in place of this", on_click=workspace_store().reopen, args=(space,))
            st.download_button("Download it", content, "earlier.countermove.json", "application/json")
            st.button("Discard it", on_click=setattr, args=(space, "unopened", None))
