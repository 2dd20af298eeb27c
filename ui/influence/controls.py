"""The sidebar. Each question brings only its own controls."""

from collections.abc import Callable
from dataclasses import replace

import streamlit as st

from ui.influence.edits import source_list
from ui.influence.questions import (
    QUESTIONS,
    RUMOUR,
    ask,
    floor_columns,
    question_of,
    suit_sample_to_methods,
)
from ui.stage.problem_page import ProblemPage
from ui.widgets.binding import mirror
from ui.widgets.form import Form

from countermove.errors import InputError
from countermove.problems.influence import Seeding, Settings
from countermove.problems.influence.campaign import node_values
from countermove.problems.influence.effort import SCENARIO_STEPS, scenario_count
from countermove.problems.influence.goals import yes_or_no_columns
from countermove.problems.influence.settings import COLUMNS, MODELS, strength_of
from countermove.solving import EXPERT
from countermove.text import shorten

Page = ProblemPage[Settings, Seeding]
_AUTOMATIC, _QUICK = -1, 0
_OF_THE_QUESTION = ("seed_count", "budget", "target", "target_share", "rumour", "rumour_column", "block")
_FOR_BLOCKS = {
    "must": ("Must be blocked", "Ids or names. They count against the number or the budget."),
    "never": ("Never blocked", "Ids or names of those who cannot be kept from the rumour."),
    "cost_rule": (
        "A block's cost",
        "A person's followers are those whom they can pass the rumour to directly.",
    ),
    "cost_per_follower": ("Cost per follower", "A block costs 1, and this much more for each follower."),
}


def show_controls(page: Page) -> None:
    form, network = page.form, page.network
    suit_sample_to_methods(form)
    question, strength = question_of(form.settings), strength_of(network, form.settings)
    lacking = {each for each, column in COLUMNS.items() if column not in network.link_values} - {strength}
    strengths = [each for each in form.declared["strength"].choices or () if each not in lacking]
    for name, (label, about) in _FOR_BLOCKS.items() if question == RUMOUR else ():
        form.declared[name] = replace(form.declared[name], label=label, help=about)
    with page.fold():
        binding = mirror("influence.question", question, lambda new: ask(form, new))
        st.selectbox(
            "Goal", QUESTIONS, help="Fairly means with a floor: a least share of every group.", **binding
        )
        if question == RUMOUR:
            _choose_sources(form)
        if form.settings.has_target:
            _choose_target(form)
        else:
            _choose_limit(form, question == RUMOUR)
        if form.settings.floor is not None:
            _choose_floor(form)
    page.controls(
        # What suits one model rarely suits the other.
        model=lambda: form.select("model", MODELS, store=lambda new: form.update(model=new, strength=None)),
        strength=lambda: form.select("strength", strengths, show=lambda _: strength),
        true_reach=lambda: _choose_scenarios(form),
        **dict.fromkeys((*_OF_THE_QUESTION, "group", "floor", "scenarios", "replications")),
    )
    if not form.settings.has_costs and page.shows(EXPERT):
        name, nouns = ("block", "blocks") if question == RUMOUR else ("seed_count", "seeds")
        chosen = getattr(form.settings, name) or 0
        binding = mirror(f"influence.any_{name}", chosen, lambda k: form.update(**{name: k}))
        page.fold(EXPERT).number_input(
            f"Any number of {nouns}", min(1, chosen), help="k, beyond the slider.", **binding
        )


def _either(
    key: str, label: str, options: tuple[str, str], is_second: bool, store: Callable[[bool], None]
) -> None:
    binding = mirror(f"influence.{key}", options[is_second], lambda chosen: store(chosen == options[1]))
    st.radio(label, options, horizontal=True, label_visibility="collapsed", **binding)


def _choose_limit(form: Form[Settings], is_rumour: bool) -> None:
    def store(is_budget: bool) -> None:
        form.update(budget=0.0 if is_budget else None)
        if is_budget:
            form.fit("cost_rule", "budget")
        elif is_rumour and form.settings.block is None:
            form.fit("block")

    options = ("Number to block" if is_rumour else "Number of seeds", "Budget")
    _either(
        "block_limit" if is_rumour else "limit",
        "Limited by",
        options,
        form.settings.budget is not None,
        store,
    )
    if form.settings.budget is not None:
        form.control("budget")
    elif not is_rumour or form.settings.block is not None:
        form.control("block" if is_rumour else "seed_count")


def _choose_target(form: Form[Settings]) -> None:
    def store(is_number: bool) -> None:
        settings = form.settings
        try:
            whole = float(node_values(form.network, settings).sum()) or 1.0
        except InputError:
            # The page says what is wrong with the values.
            whole = 1.0
        if is_number:
            form.update(target=float(f"{(settings.target_share or 0) * whole:.3g}"), target_share=None)
        else:
            form.update(target=None, target_share=min(1.0, round((settings.target or 0) / whole, 2)) or 0.01)

    _either("target_kind", "The target is", ("A share", "A number"), form.settings.target is not None, store)
    if form.settings.target is None:
        form.control("target_share")
    else:
        about = "The expected reach, or value, to be had as cheaply as possible."
        least = min(0.0, form.settings.target)
        st.number_input(min_value=least, step=1.0, format="%.12g", **form.bind("target", float, help=about))


def _choose_floor(form: Form[Settings]) -> None:
    group, columns = form.settings.group, floor_columns(form.network)
    if group is None and not columns:
        st.caption("These people have no groups. Upload a table of them with a column such as region or age.")
        return
    options = list(dict.fromkeys([*columns, *filter(None, [group])]))
    st.selectbox(options=options, format_func=shorten, placeholder="Choose a column", **form.bind("group"))
    binding = form.bind(
        "floor",
        lambda share: float(f"{100 * share:.10g}"),
        lambda typed: form.update(floor=float(f"{typed / 100:.10g}")),
        label="Floor for each group, %",
        help="The least share of each group's members that must be expected to be reached.",
    )
    shown = 100 * (form.settings.floor or 0.0)
    st.number_input(min_value=min(0.0, shown), max_value=max(100.0, shown), step=1.0, format="%g", **binding)


def _choose_sources(form: Form[Settings]) -> None:
    marked = form.settings.rumour_column
    if columns := list(dict.fromkeys([*yes_or_no_columns(form.network), *filter(None, [marked])])):

        def store(column: str) -> None:
            form.update(rumour_column=column or None, rumour=(), block=form.settings.block or 1)
            if not column:
                form.fit("rumour")

        st.selectbox(
            options=["", *columns],
            format_func=lambda each: f'Marked under "{shorten(each)}"' if each else "Clicked or pasted",
            **form.bind("rumour_column", lambda column: column or "", store, label="The sources are"),
        )
    if marked is None or form.settings.rumour:
        source_list(form).show_box()


def _choose_scenarios(form: Form[Settings]) -> None:
    settings = form.settings
    quick = scenario_count(form.network, replace(settings, scenarios=None))
    titles = {_AUTOMATIC: "Automatic, for the true reach", _QUICK: f"A quick sample ({quick:,})"}
    sizes = sorted({*SCENARIO_STEPS, settings.scenarios or SCENARIO_STEPS[0]})

    def store(size: int) -> None:
        form.update(true_reach=size == _AUTOMATIC, scenarios=size if size > 0 else None)
        if size == _AUTOMATIC:
            form.update(replications=0)

    st.selectbox(
        options=[*[_AUTOMATIC] * (settings.method == "exact"), _QUICK, *sizes],
        format_func=lambda size: titles.get(size) or f"{size:,}",
        **form.bind(
            "scenarios",
            lambda size: _AUTOMATIC if settings.true_reach else size or _QUICK,
            store,
            quick,
            help="Simulated futures. Automatic draws them until more would not help, and certifies the "
            "answer. On a fixed sample the answer is proved best, but only for that sample.",
        ),
    )
