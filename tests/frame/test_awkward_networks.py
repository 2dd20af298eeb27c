"""Every page gives an answer, or says what to do, whatever the network."""

import time

import networkx as nx
import pytest
from streamlit.testing.v1 import AppTest

from ui.session.workspace import Workspace

from countermove.figures.catalogue import ENTRIES
from countermove.network import Network
from countermove.network.convert import from_networkx
from countermove.paths import ROOT
from countermove.reading import read_path

PAGES = ["network", *(name for name, entry in ENTRIES.items() if entry.load().problem.samples)]
NETWORKS = {
    "empty": Network(),
    "one node": Network(("only",)),
    "no links": Network(tuple("abcde")),
    "disconnected": from_networkx(nx.disjoint_union(nx.path_graph(4), nx.cycle_graph(5))),
    "points only": Network(tuple("abcde"), node_values={"x": [0, 1, 2, 2, 9], "y": [0, 4, 1, 1, 3]}),
}


def settled(app):
    deadline = time.monotonic() + 240
    while "Stop" in [button.label for button in app.run().button]:
        assert time.monotonic() < deadline
        time.sleep(0.1)
    assert not app.exception
    assert not [
        error.value for error in app.error if "could not be shown" in error.value or "failed" in error.value
    ]
    return app


def opened(page, network):
    app = AppTest.from_file(ROOT / "app.py", default_timeout=240)
    app.session_state["workspace"] = Workspace(network=network)
    return settled(app.run().switch_page(f"pages/{page}.py"))


@pytest.mark.parametrize("page", PAGES)
@pytest.mark.parametrize("kind", NETWORKS)
def test_every_tab_copes(page, kind):
    app = opened(page, NETWORKS[kind])
    assert app.main.subheader or app.error
    folds = [f"{page}.fold.{each.label}" for each in app.sidebar.expander]
    for fold in folds:
        app.session_state[fold] = True
    if folds:
        settled(app)
    for group in [each for each in app.main.button_group if each.key == f"{page}.details"]:
        for title in group.options[1:]:
            app.button_group(group.key).set_value(title)
            settled(app)
    for tab in [tab.label for tab in app.main.tabs]:
        app.session_state[f"{page}.tab"] = tab
        settled(app)


@pytest.mark.parametrize("page", PAGES)
def test_a_large_network_gets_an_answer_a_message_or_a_run_button(page, shared_data):
    app = opened(page, read_path(shared_data / "large" / "Email-Enron.txt.gz"))
    assert app.main.subheader or app.error or "Run" in [button.label for button in app.button]
