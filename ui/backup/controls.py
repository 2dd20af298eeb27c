"""The sidebar."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

import streamlit as st

from core.backup import Instance, Plan, Settings, build_instance
from core.backup.instance import Change
from core.backup.problem import methods_for
from core.backup.suggestions import adapt, changes_for, most_useful_budget, round_step
from core.errors import InputError
from core.text import shorten
from ui.binding import LABELS, mirror
from ui.problem_page import ProblemPage

Page = ProblemPage[Settings, Plan]
_CHANGES = {
    "none": "Nothing: find the best pair",
    "weights": "Demands",
    "lengths": "Link lengths",
    "coordinates": "Customers' positions",
}
_MOST_LISTED = 2000


def show_controls(page: Page) -> None:
    form, instance = page.form, instance_of(page)
    with st.sidebar:
        about = "ρ: the probability that a facility is out of service. The two never fail together."
        form.slider("Chance of failure", "failure", 0.0, 0.99, 0.01, format="percent", help=about)
        _choose_change(page)
        if form.settings.change == "coordinates":
            _sites(page)
        elif form.settings.change != "none":
            _pair(page)
        _choose_budget(page)
        if form.settings.change != "none" and form.settings.budget is not None:
            top = most_useful_budget(instance) if instance else form.settings.budget
            step = round_step(top, 200)
            form.slider(
                "Budget",
                "budget",
                0.0,
                step * -(-top // step),
                step,
                help="B. A unit of change costs 1, unless the tables say otherwise.",
            )
        if form.settings.change in ("weights", "lengths"):
            about = "As a share of each present value, unless the table's max_decrease gives it."
            form.slider("Largest decrease", "max_decrease", 0.0, 1.0, 0.05, format="percent", help=about)
    with page.expert_settings(methods_for(instance) if instance else None):
        if instance is None or instance.goal == "cost":
            about = "As a multiple of each present value, unless the table's max_increase gives it."
            options: dict[str, Any] = {"value": None, "placeholder": "No limit", "help": about}
            form.number("Largest increase", "max_increase", 0.0, step=0.5, **options)
        if instance is None or instance.points is not None:
            about = "p: 1 follows a street grid, 2 is the straight line."
            form.number("Norm of distances", "norm", 1.0, step=1.0, help=about)


def instance_of(page: Page) -> Instance | None:
    """None while the settings are wrong, which the page itself explains."""
    with suppress(InputError):
        return build_instance(page.network, page.form.settings)
    return None


def ask(page: Page, change: Change, with_budget: bool) -> None:
    """Turn to another question, supplying the facilities and the budget that it lacks."""
    settings = adapt(page.network, replace(page.form.settings, change=change))
    page.form.update(change=settings.change, pair=settings.pair, sites=settings.sites)
    _set_budget(page, with_budget and change != "none")


def _choose_change(page: Page) -> None:
    def store(change: Change) -> None:
        ask(page, change, change == "coordinates" or page.form.settings.budget is not None)

    LABELS["backup.change"], present = "What may change", page.form.settings.change
    st.selectbox(
        "What may change",
        list(dict.fromkeys([*changes_for(page.network), present])),
        format_func=_CHANGES.__getitem__,
        help="Keep a pair of your own, and change the world to suit it.",
        **mirror("backup.change", present, store),
    )


def _choose_budget(page: Page) -> None:
    settings = page.form.settings
    if settings.change != "none":
        without = (
            "customers move all the way"
            if settings.change == "coordinates"
            else "we find the cheapest change that makes your pair best"
        )
        about = f"With a budget, we cut travel to your pair as far as it allows. Without, {without}."
        binding = mirror("backup.has_budget", settings.budget is not None, lambda on: _set_budget(page, on))
        st.toggle("There is a budget", help=about, **binding)


def _set_budget(page: Page, on: bool) -> None:
    instance = instance_of(page)
    page.form.update(budget=round_step(most_useful_budget(instance) if instance else 0, 10) if on else None)


def _pair(page: Page) -> None:
    network, pair = page.network, page.form.settings.pair
    if len(pair) != 2 or not set(pair) <= set(network.ids):
        return
    options = list(dict.fromkeys([*network.ids[:_MOST_LISTED], *pair]))
    names = dict(zip(options, map(shorten, network.labels_of(options)), strict=True))
    if len(set(names.values())) < len(names):
        names = {node: f"{name} ({node})" for node, name in names.items()}
    for side, column in enumerate(st.columns(2, gap="xsmall")):

        def store(node: str, side: int = side) -> None:
            page.form.update(pair=(*pair[:side], node, *pair[side + 1 :]), sites=())

        binding = mirror(f"backup.pair.{side}", pair[side], store)
        column.selectbox(
            ("Your first", "Your second")[side], options, format_func=names.__getitem__, **binding
        )


def _sites(page: Page) -> None:
    sites = page.form.settings.sites
    for side, (site, name) in enumerate(zip(sites, ("First", "Second"), strict=False)):
        for axis, (value, column) in enumerate(zip(site, st.columns(2, gap="xsmall"), strict=False)):

            def store(new: float, side: int = side, axis: int = axis) -> None:
                changed = [list(each) for each in sites]
                changed[side][axis] = new
                page.form.update(sites=tuple(map(tuple, changed)), pair=())

            binding = mirror(f"backup.site.{side}.{axis}", float(value), store)
            column.number_input(f"{name} site, {'xy'[axis]}", step=1.0, format="%g", **binding)
