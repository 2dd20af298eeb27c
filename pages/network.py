import streamlit as st

from ui.navigation import ensure_frame
from ui.network.canvas import show_canvas
from ui.network.explore import show_explorer
from ui.network.header import show_header, show_report
from ui.network.intake import NETWORK_PAGE, pending_on
from ui.network.preview import show_preview
from ui.network.saving import show_saving
from ui.network.sources import show_sources
from ui.network.strokes import caught_up
from ui.network.tables import show_editable_tables

ensure_frame()
network = caught_up().network
with st.sidebar:
    show_sources(network)
    show_saving(network)

if pending := pending_on(NETWORK_PAGE):
    show_preview(pending)
else:
    show_header(network)
    panels = {"Draw": show_canvas, "Tables": show_editable_tables, "Explore": show_explorer}
    for tab, panel in zip(
        st.tabs(list(panels), key="network.tab", on_change="rerun"), panels.values(), strict=True
    ):
        if tab.open:
            with tab:
                panel(network)
    show_report(network)
