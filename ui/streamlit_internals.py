"""All that we use of Streamlit beyond its documented interface, with streamlit_internals.js for the browser.

Any release may change these, so requirements.txt allows only the minor releases that were tested. Before
allowing another, run tests/browser/test_streamlit_internals.py and the rest of the browser tests with it.
"""

from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any

import streamlit as st

_CONTEXT = "streamlit.runtime.scriptrunner"


def _context() -> Any:
    return import_module(_CONTEXT).get_script_run_ctx()


def _runtime() -> Any:
    """None in a test that runs pages without a server."""
    runtime = import_module("streamlit.runtime")
    return runtime.get_instance() if runtime.exists() else None


def is_fragment_run() -> bool:
    """Whether only a fragment is being run, as when a progress panel polls."""
    context = _context()
    return context is not None and bool(context.fragment_ids_this_run)


def session_id() -> str:
    """Of the browser tab that this run is for."""
    context = _context()
    return "" if context is None else context.session_id


def is_any_connected(sessions: tuple[str, ...]) -> bool:
    runtime = _runtime()
    return runtime is None or any(map(runtime.is_active_session, sessions))


def rerun_page_next() -> None:
    """Like `st.rerun`, but it returns: for the handler of errors, which must not raise."""
    context = _context()
    request = import_module(_CONTEXT).RerunData(
        query_string=context.query_string,
        page_script_hash=context.page_script_hash,
        context_info=context.context_info,
    )
    context.script_requests.request_rerun(request)


def open_browser_at(host: str) -> None:
    """Streamlit does this itself only for a script that is no `st.App`."""
    address = import_module("streamlit.web.server.server_util").get_url(host)
    import_module("streamlit.cli_util").open_browser(address)


def require_internals() -> None:
    """End the run with a message if this release of Streamlit lacks any of the above."""
    try:
        is_fragment_run()
        is_any_connected((session_id(),))
    except (ImportError, AttributeError, TypeError) as error:
        st.error(
            f"Countermove cannot run on Streamlit {st.__version__} (`{error}`). "
            "Install Countermove or its requirements.txt again, to get a release that it was tested with."
        )
        st.stop()


@cache
def script() -> str:
    return Path(__file__).with_suffix(".js").read_text("utf-8")
