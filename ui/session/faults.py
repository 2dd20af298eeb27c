"""What a visitor sees in place of a traceback, wherever it arises: in a page, a fragment or a callback."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from ui.session.workspace import workspace
from ui.streamlit_internals import rerun_page_next
from ui.widgets.show import plain

from countermove.errors import InputError

_MESSAGE = "message"
_OUT_OF_DATE = "That did not go through. If you changed your work in another tab, this one has now caught up."
# Each run has a thread to itself.
_run = threading.local()


@contextmanager
def guarded(page: str | None = None) -> Iterator[None]:
    """Around the drawing of a page. Work outlives a reload, so a page that fails on it needs a way out."""
    was_guarded, _run.is_guarded, _run.cause = getattr(_run, "is_guarded", False), True, None
    try:
        yield
    except Exception as error:
        _show_fault(_run.cause or error, page)
    finally:
        _run.is_guarded = was_guarded


def _show_fault(error: Exception, page: str | None) -> None:
    if isinstance(error, InputError):
        st.error(plain(str(error)))
        return
    logging.error("The page %s failed", page, exc_info=error)
    with st.container(key="fault"):
        st.error(plain(f"This page could not be shown ({error!r}). Your network and other pages are kept."))
        if page is not None:
            st.button("Reset this page", on_click=workspace().reset_page, args=(page,))


def recover(error: Exception) -> bool:
    """For what Streamlit catches before we can. It logs the error, and True keeps it off the page."""
    if getattr(_run, "is_guarded", False):
        # A fragment failed while the page was being drawn. Streamlit passes the error on, wrapped.
        _run.cause = error
    else:
        # A callback, or a fragment on its own. Both act on what the page held when it was last drawn.
        is_refusal = isinstance(error, InputError)
        leave_message(str(error) if is_refusal else _OUT_OF_DATE, is_fault=not is_refusal)
        rerun_page_next()
    return True


def leave_message(words: str, is_fault: bool = False) -> None:
    """For the top of the page, the next time that it is drawn."""
    st.session_state[_MESSAGE] = (words, is_fault)


def show_message() -> None:
    if message := st.session_state.pop(_MESSAGE, None):
        words, is_fault = message
        st.container(key="slip" if is_fault else "refusal").error(plain(words))
