"""The sidebar."""

import re

import numpy as np
import streamlit as st

from core.competitive import Plan, Settings
from core.network import Network
from core.text import number
from ui.binding import Form, mirror
from ui.problem_page import ProblemPage

_WEIGHTS = {"given": "From the network", "constant": "All the same", "random": "1 or 2, drawn at random"}
_SEEDS_ON_SLIDER = 10


def show_controls(page: ProblemPage[Settings, Plan]) -> None:
    form, network = page.form, page.network
    with st.sidebar:
        for label, player, symbol in (("Our budget", "leader", "B₁"), ("Rival's budget", "follower", "B₂")):
            typical = typical_cost(network, form.settings, player)
            step = min(1.0, typical)
            about = f"{symbol}. A seed typically costs {number(typical)}."
            form.slider(label, f"{player}_budget", 0, _SEEDS_ON_SLIDER * typical, step, help=about)
        _threshold(page)
        st.selectbox(
            "Link weights",
            list(_WEIGHTS),
            format_func=_WEIGHTS.__getitem__,
            help="b: how strongly one node sways the next. The random seed is under Expert settings.",
            **form.bind("weights"),
        )
        if form.settings.weights == "constant":
            form.number("Weight of every link", "constant_weight", 0.0, step=0.5)
        _horizon(form)
    with page.expert_settings():
        _profits(form)
        form.number("Cost of a seed", "seed_cost", 0.0, step=1.0, help="c, unless the node table gives it.")
        form.number(
            "Influence needed to turn someone against us",
            "negative_threshold",
            0.0,
            step=0.5,
            value=None,
            placeholder="The same as to win them",
            help="θ⁻, unless the node table gives it.",
        )
        st.toggle(
            "Spend the whole budget",
            help="The paper's game. Saving can earn more: a seed pays less than a customer won later.",
            **form.bind("spend_all"),
        )


def typical_cost(network: Network, settings: Settings, player: str) -> float:
    costs = network.node_column(f"{player}_cost", settings.seed_cost)
    costs = costs[np.isfinite(costs) & (costs > 0)]
    return float(np.median(costs)) if len(costs) else 1.0


def _threshold(page: ProblemPage[Settings, Plan]) -> None:
    settings = page.form.settings
    weights = page.network.link_column("weight") if settings.weights == "given" else np.ones(1)
    typical = (
        settings.constant_weight
        if settings.weights == "constant"
        else np.median(weights)
        if len(weights)
        else 1
    )
    step = 0.5 * 10.0 ** float(np.floor(np.log10(typical))) if 0 < typical < np.inf else 0.5
    about = "θ: positive weight minus negative weight from neighbours, unless the node table gives it."
    page.form.slider("Influence needed to win someone", "threshold", step, 20 * step, step, help=about)


def _horizon(form: Form[Settings]) -> None:
    profits = form.settings.profits

    def resize(horizon: int) -> None:
        form.update(profits=(profits + profits[-1:] * horizon)[: horizon + 1])

    st.slider(
        "Periods",
        0,
        max(12, len(profits) - 1),
        help="T. Added periods pay what the last one does; the profits are under Expert settings.",
        **mirror("competitive.horizon", len(profits) - 1, resize),
    )


def _profits(form: Form[Settings]) -> None:
    def read(text: str) -> None:
        try:
            form.update(profits=tuple(float(part) for part in re.split(r"[,;\s]+", text.strip(",; "))))
        except ValueError:
            st.session_state["competitive.unreadable"] = True

    st.text_input(
        "Profit by period, from 0",
        help="p(t): what a node pays if it is won in that period, times its value in the node table. "
        "Seeds pay the first.",
        **mirror(
            "competitive.profits", ", ".join(f"{profit:.10g}" for profit in form.settings.profits), read
        ),
    )
    if st.session_state.pop("competitive.unreadable", False):
        st.error("Those profits are not all numbers, so the earlier ones stay. Type them like 1, 5, 2.5.")
