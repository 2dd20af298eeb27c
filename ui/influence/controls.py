"""The sidebar."""

import streamlit as st

from core.errors import InputError
from core.influence import Seeding, Settings
from core.influence.settings import COLUMNS, MODELS, OverweightError, arc_probabilities, strength_of
from core.solving import EXPERT
from ui.binding import mirror
from ui.problem_page import ProblemPage

_SCENARIOS = (5, 10, 20, 50, 100, 200, 300, 500, 1000, 2000, 5000)


def show_controls(page: ProblemPage[Settings, Seeding]) -> None:
    form, network = page.form, page.network
    strength = strength_of(network, form.settings)
    lacking = {each for each, column in COLUMNS.items() if column not in network.link_values} - {strength}
    strengths = [each for each in form.declared["strength"].choices or () if each not in lacking]
    sizes = sorted({*_SCENARIOS, form.settings.scenarios})
    page.controls(
        # What suits one model rarely suits the other.
        model=lambda: form.select("model", MODELS, store=lambda new: form.update(model=new, strength=None)),
        strength=lambda: form.select("strength", strengths, show=lambda _: strength),
        scenarios=lambda: st.select_slider(
            options=sizes, format_func="{:,}".format, **form.bind("scenarios")
        ),
        replications=None,
    )
    page.fold(EXPERT).number_input(
        "Any number of seeds",
        min(1, form.settings.seed_count),
        help="k, beyond the slider.",
        **mirror("influence.any_count", form.settings.seed_count, lambda k: form.update(seed_count=k)),
    )


def offer_rescaling(page: ProblemPage[Settings, Seeding]) -> None:
    """A button that mends overweight thresholds, beside the message that the page shows for them."""
    try:
        arc_probabilities(page.network, page.form.settings)
    except OverweightError:
        st.button("Rescale the weights", type="primary", on_click=lambda: page.form.update(rescale=True))
    except InputError:
        return
