"""The plan's changes with their costs and the forward check; and what to relax if there is no plan."""

import streamlit as st

from core.backup import Plan, Settings
from core.backup.evaluation import expected_travel
from core.backup.obstacle import obstacle_of
from core.solving import Solved
from core.text import percent
from figures.backup.situation import before_and_after, places_in_words, terms_for
from figures.backup.tables import changes_table
from ui.backup.controls import Page
from ui.show import plain, show_table

_TREE_RULE = (
    "On a tree, whether a node is the best place for its customers depends on the demands on either side of "
    "it, not on lengths, as long as they stay above zero. So lengths often cannot help unless a link may "
    "vanish. Changing demands instead, or spending a budget, may suit you better."
)


def show_changes(page: Page, solved: Solved[Settings, Plan]) -> None:
    plan, (before, after) = solved.result.decision, before_and_after(solved)
    if plan is None:
        _show_remedies(page, solved, before.instance.is_tree)
        return
    if check := plan.check_after:
        terms = terms_for(solved)
        best, yours = map(
            terms.total, (expected_travel(check.best_value, solved.settings.failure), after.travel)
        )
        opening = (
            f"Forward check: with these changes, the least expected {terms.noun} of all pairs is {best}."
        )
        if check.passed:
            st.success(plain(f"{opening} Yours has {yours}, so it is now best."))
        else:
            rival = places_in_words(solved.network, check.best_pair)
            st.warning(plain(f"{opening} That is with {rival}; yours has {yours}."))
    table = changes_table(before.instance, plan)
    if table.rows:
        show_table(table, "backup")
    else:
        st.info("This plan changes nothing.")


def _show_remedies(page: Page, solved: Solved[Settings, Plan], is_tree: bool) -> None:
    obstacle, update = obstacle_of(solved.result), page.form.update
    on_links = solved.settings.change == "lengths"
    st.markdown(_TREE_RULE if on_links and is_tree else "The limits leave too little room.")
    if {"max_decrease", "max_increase"} & set(
        solved.network.link_values if on_links else solved.network.node_values
    ):
        st.markdown("Limits in the table come before those set here: widen them on the Network page too.")
    if obstacle is not None:
        with st.container(horizontal=True):
            label = f"Allow decreases of {percent(obstacle.max_decrease)}"
            st.button(label, type="primary", on_click=lambda: update(max_decrease=obstacle.max_decrease))
            if obstacle.unlimited_increase_is_enough:
                st.button("Lift the limit on increases", on_click=lambda: update(max_increase=None))
