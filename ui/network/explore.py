"""The Explore tab: statistics, and a view to pull about without changing anything."""

import streamlit as st

from ui.network.focus import scene_in_focus, show_focus
from ui.network.history import history
from ui.widgets.binding import choice
from ui.widgets.player import show_figure
from ui.widgets.show import show_key_figures, show_table

from countermove.figures.explore import best_connected, degree_chart, explorer_page, key_figures, node_sizes
from countermove.network import Network
from countermove.network.statistics import statistics_of

_HEIGHT = 430


def show_explorer(network: Network) -> None:
    if not network.node_count:
        st.info("There is nothing to explore yet. Draw some nodes, or choose a sample.")
        return
    facts = statistics_of(network) if network.link_count else None
    if facts:
        show_key_figures(key_figures(facts))
    scene = scene_in_focus(network, history())
    with st.container(horizontal=True, vertical_alignment="center"):
        widths = " and link width the weight" if "weight" in network.link_values else ""
        st.caption(
            f"Node size shows the {node_sizes(scene)[1]}{widths}. Point for values, click for neighbours, "
            "scroll to zoom. Nothing here changes the network."
        )
        springs = st.toggle(
            "Springs", help="Let the links pull the nodes into place.", **choice("network.springs", False)
        )
    page = explorer_page(scene, _HEIGHT, dark=st.context.theme.type == "dark", springs=springs)
    show_focus(scene)
    st.iframe(page, height=_HEIGHT, alt="The network, to explore")
    if facts:
        left, right = st.columns([2, 1], gap="medium")
        with left:
            show_figure(degree_chart(facts), "network.degrees")
        with right:
            show_table(best_connected(network, facts), "network", download=False)
