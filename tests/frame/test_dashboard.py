import http.client
import os
import signal
from contextlib import closing
from urllib.parse import urlsplit

import pytest

from countermove.cli.dashboard import is_loopback
from tests.browser.driver import Server

_UPGRADE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "Y291bnRlcm1vdmUgdGVzdA==",
}


def session_status(server, name):
    """The answer of our own server on loopback to a browser that knows it by this name."""
    port = urlsplit(server.url).port
    with closing(http.client.HTTPConnection("127.0.0.1", port, timeout=60)) as connection:
        named = {"Host": f"{name}:{port}", "Origin": f"http://{name}:{port}"}
        connection.request("GET", "/_stcore/stream", headers=_UPGRADE | named)
        return connection.getresponse().status


def test_on_loopback_only_this_machines_names_get_a_session():
    with Server() as server:
        statuses = [session_status(server, name) for name in ("localhost", "127.0.0.1", "other.invalid")]
    assert statuses == [101, 101, 403]


def test_an_address_open_to_the_room_is_not_loopback():
    assert [is_loopback(host) for host in ("127.0.0.1", "localhost", "0.0.0.0")] == [True, True, False]


@pytest.mark.skipif(os.name != "posix", reason="Windows ends a process without a signal")
@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGTERM])
def test_stopping_the_server_is_no_failure(ending):
    with Server() as server:
        server.process.send_signal(ending)
        assert server.process.wait(60) == 0
