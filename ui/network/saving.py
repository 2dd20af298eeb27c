"""The network's name and direction, and the files to take it away in."""

import re
from dataclasses import replace
from functools import partial

import streamlit as st

from ui.network.history import history
from ui.widgets.binding import mirror

from countermove.network import Network, writers
from countermove.network.editing import with_direction

_FILES = {
    "GraphML": (writers.graphml, ".graphml", "application/xml"),
    "GEXF (for Gephi)": (writers.gexf, ".gexf", "application/xml"),
    "CSV of links": (writers.links_csv, "-links.csv", "text/csv"),
    "CSV of nodes": (writers.nodes_csv, "-nodes.csv", "text/csv"),
}


def show_saving(network: Network) -> None:
    def rename(name: str) -> None:
        history().edit(lambda old: replace(old, name=name.strip() or old.name))

    def turn(directed: bool) -> None:
        history().edit(lambda old: with_direction(old, directed))

    st.space("small")
    st.text_input("Name of the network", **mirror("network.name", network.name, rename))
    st.toggle(
        "Links are one-way",
        help="One-way links point as they were drawn or listed. Turned off, opposite links merge into one.",
        **mirror("network.directed", network.directed, turn),
    )
    stem = re.sub(r"\W+", "-", re.sub(r"(\.[a-zA-Z]\w{1,6})+$", "", network.name)).strip("-").lower()[:60]
    with st.popover("Save the network", width="stretch", disabled=not network.node_count):
        for label, (write, ending, mime) in _FILES.items():
            name = (stem or "network") + ending
            st.download_button(label, partial(write, network), name, mime, on_click="ignore", width="stretch")
        st.caption("GraphML and GEXF hold everything. As CSV, it takes both files.")
