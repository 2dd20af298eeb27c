import os

import pytest

from tests.browser.driver import Server, Visitor, chromium_path, open_browser


@pytest.fixture(scope="session")
def browser():
    if chromium_path() is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not installed")
    with open_browser() as opened:
        yield opened


@pytest.fixture(scope="session")
def server(browser):
    with Server() as started:
        yield started


@pytest.fixture
def visitor(browser, server):
    guest = Visitor(browser, server.url)
    yield guest
    guest.context.close()
    assert not guest.faults
