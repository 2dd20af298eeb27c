"""Starts the dashboard."""

import argparse
import socket

from core import ROOT
from core.errors import InputError


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--port", type=int, metavar="N", help="default: the first free one from 8501")
    parser.add_argument("--host", default="127.0.0.1", metavar="H", help="default: 127.0.0.1")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")


def run(arguments: argparse.Namespace) -> None:
    _require_free(arguments.host, arguments.port or 0)
    from streamlit.web.cli import main as streamlit

    # Naming the browser's address keeps Streamlit from looking up the machine's public one.
    shown = "localhost" if arguments.host in ("0.0.0.0", "::") else arguments.host
    options = [f"--server.address={arguments.host}", f"--browser.serverAddress={shown}"]
    if arguments.port is not None:
        options.append(f"--server.port={arguments.port}")
    if arguments.no_browser:
        options.append("--server.headless=true")
    streamlit(["run", str(ROOT / "app.py"), *options], prog_name="countermove")


def _require_free(host: str, port: int) -> None:
    try:
        socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
    except (OSError, OverflowError) as error:
        raise InputError(
            f"Cannot listen on {host}, port {port}: {error}. Choose another --host or --port."
        ) from None
