"""The sidebar."""

import streamlit as st

from core.errors import InputError
from core.influence import Seeding, Settings
from core.influence.settings import COLUMNS, MODELS, OverweightError, Strength, arc_probabilities, strength_of
from ui.binding import LABELS, mirror
from ui.problem_page import ProblemPage

_STRENGTHS: dict[Strength, str] = {
    "constant": "The same for every link",
    "in-degree": "Shared among a node's links",
    "column": "From the probability column",
    "weight": "From the weight column",
}
_SCENARIOS = (5, 10, 20, 50, 100, 200, 300, 500, 1000, 2000, 5000)


def show_controls(page: ProblemPage[Settings, Seeding]) -> None:
    form, size = page.form, page.network.node_count
    with st.sidebar:
        most = min(size, 10 if size <= 200 else 50)
        form.slider("Seeds", "seed_count", 1, most, help="k: how many nodes get the message from us.")
        st.selectbox(
            "How it spreads",
            list(MODELS),
            format_func=MODELS.__getitem__,
            help="Independent cascade: each contact is one chance to pass it on. Linear threshold: a node "
            "gives in once enough of its neighbours have.",
            # What suits one model rarely suits the other.
            **mirror(
                "influence.model", form.settings.model, lambda new: form.update(model=new, strength=None)
            ),
        )
        _link_strength(page)
        sizes = sorted({*_SCENARIOS, form.settings.scenarios})
        st.select_slider(
            "Scenarios to choose on",
            sizes,
            format_func="{:,}".format,
            help="R: simulated futures. The seeds are the best on these, so few scenarios flatter them.",
            **form.bind("scenarios"),
        )
    with page.expert_settings():
        st.number_input(
            "Any number of seeds",
            min(1, form.settings.seed_count),
            help="k, beyond the slider.",
            **mirror("influence.any_count", form.settings.seed_count, lambda k: form.update(seed_count=k)),
        )
        form.number("Fresh scenarios to score on", "holdout", 2, step=1000, help="More narrow the interval.")
    LABELS.update(
        {
            "influence.model": "Model",
            "influence.strength": "Link strength",
            "influence.scenarios": "Scenarios",
        }
    )


def _link_strength(page: ProblemPage[Settings, Seeding]) -> None:
    form, network = page.form, page.network
    strength, threshold = strength_of(network, form.settings), form.settings.model == "lt"
    st.selectbox(
        "Link strength",
        [
            each
            for each in _STRENGTHS
            if each not in COLUMNS or COLUMNS[each] in network.link_values or each == strength
        ],
        format_func=_STRENGTHS.__getitem__,
        help="p(i, j): the chance that a link passes the message on, or its weight against the threshold. "
        "Shared means 1/in-degree.",
        **form.bind("strength", lambda _: strength),
    )
    if strength == "constant":
        label = "Weight of every link" if threshold else "Chance of passing it on"
        form.slider(label, "probability", 0, 1, 0.01, help="p")
    if threshold and strength != "in-degree":
        st.toggle("Rescale weights past 1", help="Where they sum past 1 at a node.", **form.bind("rescale"))


def offer_rescaling(page: ProblemPage[Settings, Seeding]) -> None:
    """A button that mends overweight thresholds, beside the message that the page shows for them."""
    try:
        arc_probabilities(page.network, page.form.settings)
    except OverweightError:
        st.button("Rescale the weights", type="primary", on_click=lambda: page.form.update(rescale=True))
    except InputError:
        return
