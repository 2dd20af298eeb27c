"""The control at the top of a problem's page: the visitor's network, a sample, or an upload."""

from typing import Any

import streamlit as st

from core.errors import InputError
from core.network import Network
from core.network.readers import Upload, read_network
from core.network.samples import SAMPLES
from core.scenario import OWN
from core.solving import Problem
from core.text import count, shorten
from ui.binding import mirror
from ui.show import plain
from ui.workspace import workspace


def choose_network(problem: Problem[Any, Any]) -> Network:
    space = workspace()
    titles = {} if space.network is None else {OWN: f"Yours: {shorten(space.network.name)}"}
    titles |= {key: SAMPLES[key].title for key in problem.samples}
    source = space.sources.get(problem.name, OWN)
    if source not in titles:
        source = OWN if space.network is not None else problem.opening.sample or problem.samples[0]
    space.sources[problem.name] = source
    network = space.network_for(problem.name)

    about = f"{count(network.node_count, 'node')}, {count(network.link_count, 'link')}."
    about += " " + " ".join(
        network.notes if source == OWN else (SAMPLES[source].shows, SAMPLES[source].credit)
    )
    binding = mirror(
        f"{problem.name}.which-network", source, lambda key: space.sources.update({problem.name: key})
    )
    st.selectbox("Network", list(titles), format_func=titles.__getitem__, help=plain(about), **binding)
    _upload_box()
    return network


def _upload_box() -> None:
    with st.popover("Upload your own", width="stretch"):
        st.file_uploader(
            "Network file",
            key="upload.links",
            on_change=_read_upload,
            help="For example a CSV table with the columns source, target and weight.",
        )
        st.file_uploader(
            "Node table (optional)",
            key="upload.nodes",
            on_change=_read_upload,
            help="A column id, and values such as demand, leader_cost or positive_threshold.",
        )
        st.page_link("pages/network.py", label="Preview and correct a file on the Network page")
    if message := st.session_state.pop("upload.error", None):
        st.error(plain(message))


def _read_upload() -> None:
    links, nodes = (
        Upload(file.name, file.getvalue()) if (file := st.session_state.get(key)) else None
        for key in ("upload.links", "upload.nodes")
    )
    if links is not None:
        try:
            workspace().use_network(read_network(links, nodes))
        except InputError as error:
            st.session_state["upload.error"] = str(error)
