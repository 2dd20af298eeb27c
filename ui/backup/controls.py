"""The sidebar."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

import streamlit as st

from ui.stage.editing import Edit, NodeList
from ui.stage.problem_page import ProblemPage
from ui.widgets.binding import mirror

from countermove.errors import InputError
from countermove.network.siting import siting_of
from countermove.problems.backup import Instance, Plan, Settings, build_instance
from countermove.problems.backup.problem import methods_for
from countermove.problems.backup.settings import Change
from countermove.problems.backup.suggestions import changes_for, confine, most_useful_budget, round_step
from countermove.text import shorten

Page = ProblemPage[Settings, Plan]
_MOST_LISTED = 2000


def show_controls(page: Page) -> Sequence[str]:
    """Returns the methods that suit the question."""
    form, instance = page.form, instance_of(page)
    methods = methods_for(instance) if instance else list(page.problem.methods)
    if form.settings.method not in methods:
        form.update(method=methods[0])
    page.controls(
        change=lambda: _choose_change(page),
        keep=NodeList(form, "keep").show_box,
        pair=lambda: _pair(page),
        sites=(lambda: _sites(page)) if form.settings.change == "coordinates" else None,
        budget=lambda: _choose_budget(page, instance),
    )
    return methods


def instance_of(page: Page) -> Instance | None:
    """None while the settings are wrong, which the page itself explains."""
    with suppress(InputError):
        return build_instance(page.network, page.form.settings)
    return None


def ask(page: Page, change: Change, with_budget: bool) -> None:
    """Turn to another question, supplying the facilities and the budget that it lacks."""
    settings = confine(page.network, replace(page.form.settings, change=change))
    page.form.update(change=settings.change, pair=settings.pair, sites=settings.sites)
    _set_budget(page, with_budget and change != "none")


def pair_edits(page: Page) -> list[Edit]:
    """Moving one's own facilities on the answer's picture."""
    network, instance = page.network, instance_of(page)
    if instance is None or instance.goal == "pair":
        return []

    def move(side: int, node: str) -> None:
        settings = page.form.settings
        if instance.sites is not None and instance.points is not None:
            spot = tuple(instance.points[network.index[node]].tolist())
            page.form.update(sites=(*settings.sites[:side], spot, *settings.sites[side + 1 :]), pair=())
        elif network.index[node] in instance.candidates:
            page.form.update(pair=(*settings.pair[:side], node, *settings.pair[side + 1 :]), sites=())

    return [
        Edit(f"Move your {name} there", partial(move, side)) for side, name in enumerate(("first", "second"))
    ]


def _choose_change(page: Page) -> None:
    def store(change: Change) -> None:
        ask(page, change, change == "coordinates" or page.form.settings.budget is not None)

    offered = dict.fromkeys([*changes_for(page.network), page.form.settings.change])
    page.form.select("change", offered, store=store)


def _choose_budget(page: Page, instance: Instance | None) -> None:
    settings = page.form.settings
    without = (
        "customers move all the way"
        if settings.change == "coordinates"
        else "we find the cheapest change that makes your pair best"
    )
    about = f"With a budget, we cut travel to your pair as far as it allows. Without, {without}."
    binding = mirror("backup.has_budget", settings.budget is not None, lambda on: _set_budget(page, on))
    st.toggle("There is a budget", help=about, **binding)
    if settings.budget is not None:
        top = most_useful_budget(instance) if instance else settings.budget
        step = round_step(top, 200)
        page.form.control("budget", slider=(0, step * -(-top // step), step))


def _set_budget(page: Page, on: bool) -> None:
    page.form.update(budget=1.0 if on else None)
    if on:
        page.form.fit("budget")


def _pair(page: Page) -> None:
    network, pair = page.network, page.form.settings.pair
    if len(pair) != 2 or not set(pair) <= set(network.ids):
        return
    options = list(dict.fromkeys([*network.ids_of(siting_of(network).sites[:_MOST_LISTED]), *pair]))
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
