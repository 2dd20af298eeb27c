"""The control at the top of a problem's page: the visitor's network, a sample, or an upload."""

from typing import Any

import streamlit as st

from ui.network.inputs import show_inputs, show_template
from ui.network.intake import close_preview, input_round, open_change
from ui.session.workspace import workspace
from ui.widgets.binding import mirror
from ui.widgets.show import plain

from countermove.network import Network
from countermove.reading.samples import SAMPLES
from countermove.scenario import OWN
from countermove.solving import Problem
from countermove.text import count, shorten


def choose_network(problem: Problem[Any, Any]) -> Network:
    space = workspace()
    titles = {} if space.network is None else {OWN: f"Yours: {shorten(space.network.name)}"}
    titles |= {key: SAMPLES[key].title for key in problem.samples}
    source = space.sources.get(problem.name, OWN)
    if source not in titles:
        source = OWN if space.network is not None else problem.opening.sample or problem.samples[0]
    space.sources[problem.name] = source
    network = space.network_for(problem.name)

    about = f"{count(network.node_count, *problem.nouns)}, {count(network.link_count, 'link')}."
    about += " " + " ".join(
        (problem.plainly(note, network) for note in network.notes)
        if source == OWN
        else (SAMPLES[source].shows, SAMPLES[source].credit)
    )

    def switch(key: str) -> None:
        space.sources[problem.name] = key
        close_preview()

    binding = mirror(f"{problem.name}.which-network", source, switch)
    st.selectbox("Network", list(titles), format_func=titles.__getitem__, help=plain(about), **binding)
    # A new key closes it once a file has been taken.
    menu = st.popover("Upload your own", width="stretch", key=f"intake.menu.{input_round()}")
    with menu.container(width=400, gap="xsmall"):
        show_inputs(problem.name)
        show_template(problem.name)
        if source == OWN:
            st.button("Change how yours is read", width="stretch", on_click=open_change, args=(problem.name,))
    return network
