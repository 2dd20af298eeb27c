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


@pytest.fixture(scope="session")
def regular(browser, server):
    return Visitor(browser, server.url)


@pytest.fixture
def visitor(regular):
    yield regular
    faults = list(regular.faults)
    regular.start_afresh()
    assert not faults
