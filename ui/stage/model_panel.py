"""The panel with a problem's formulation and source, and the assumptions behind the result."""

from typing import Any

import streamlit as st

from ui.widgets.show import plain

from countermove.figures.story import View
from countermove.paths import ROOT
from countermove.solving import Solved


def show_model(view: View[Any, Any], solved: Solved[Any, Any]) -> None:
    formulation, assumptions = st.columns([3, 2], gap="large")
    formulation.markdown((ROOT / "ui" / view.problem.name / "model.md").read_text("utf-8"))
    notes = (view.problem.plainly(note, solved.network) for note in solved.network.notes)
    lines = [f"- {plain(line)}" for line in (*view.story(solved).assumptions, *notes)]
    assumptions.markdown("\n".join(["**This result assumes**", *lines]))
