"""Under the proof: the paper's methods, which each suit one question, a click away."""

from dataclasses import replace

import streamlit as st

from ui.backup.controls import Page
from ui.session.examples import visit
from ui.session.workspace import workspace
from ui.stage.proof import Runs
from ui.stage.views import PROOF, open_view

from countermove.problems.backup.problem import SWARMS


def offer_papers_methods(page: Page, _: Runs) -> None:
    def watch(name: str) -> None:
        case = page.problem.methods[name].showcase
        assert case is not None
        visit(page.problem, replace(case, settings=replace(case.settings, method=name)))
        # A swarm has no lower bound of its own to close on.
        workspace().choices[f"{page.name}.against"] = ["exact"] if name in SWARMS else []
        open_view(page.name, PROOF)

    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown("Watch on a small case:", width="content")
        for name, method in page.problem.methods.items():
            if method.showcase and st.button(method.title):
                watch(name)
                # A live run draws this within a fragment.
                st.rerun()
