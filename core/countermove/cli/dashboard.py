"""Starts the dashboard."""

import argparse
import ipaddress
import os
import signal
import socket
import sys

from countermove.errors import InputError
from countermove.paths import ROOT
from countermove.scenario.store import KEEP_NOTHING


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--port", type=int, metavar="N", help="default: the first free one from 8501")
    parser.add_argument("--host", default="127.0.0.1", metavar="H", help="default: 127.0.0.1")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    parser.add_argument("--keep-nothing", action="store_true", help="write no work or challenge to disk")


def run(arguments: argparse.Namespace) -> None:
    _require_free(arguments.host, arguments.port or 0)
    from streamlit.web.cli import main as streamlit

    # Naming the browser's address keeps Streamlit from looking up the machine's public one.
    # Opened to the room, it keeps its usual address, and with that the cookie that knows the lecturer.
    shown = {"0.0.0.0": "127.0.0.1", "::": "localhost"}.get(arguments.host, arguments.host)
    options = [f"--server.address={arguments.host}", f"--browser.serverAddress={shown}"]
    options += [f"--server.allowedHosts={name}" for name in _allowed_hosts(arguments.host)]
    if arguments.port is not None:
        options.append(f"--server.port={arguments.port}")
    if arguments.no_browser:
        options.append("--server.headless=true")
    if arguments.keep_nothing:
        os.environ[KEEP_NOTHING] = "1"
    # The server shuts down in good order, then passes the signal on, which would end the command as failed.
    for ending in (signal.SIGINT, signal.SIGTERM):
        signal.signal(ending, lambda *_: sys.exit(0))
    streamlit(["run", str(ROOT / "app.py"), *options], prog_name="countermove")


def is_loopback(host: str) -> bool:
    """Whether a server on this address or name can be reached from this machine alone."""
    found = socket.getaddrinfo(host or "0.0.0.0", None)
    return all(ipaddress.ip_address(address[0]).is_loopback for *_, address in found)


def _allowed_hosts(host: str) -> list[str]:
    """Keeps out a web page that points its own name at this machine. Behind a proxy, the user names them."""
    if "STREAMLIT_SERVER_ALLOWED_HOSTS" in os.environ or not is_loopback(host):
        return []
    return ["localhost", "127.0.0.1", "::1", host]


def _require_free(host: str, port: int) -> None:
    try:
        socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
    except (OSError, OverflowError) as error:
        raise InputError(
            f"Cannot listen on {host}, port {port}: {error}. Choose another --host or --port."
        ) from None
