"""The tabs that explain the plan: the tempting one, other budgets, ties and the search tree."""

from dataclasses import replace

import streamlit as st

from core.fortification import PROBLEM, Plan, Settings
from core.fortification.enumeration import most_attacker_problems
from core.fortification.ties import ties_in_words
from core.fortification.tree import search_tree
from core.fortification.what_if import sweep
from core.solving import Solved
from core.text import count
from figures.fortification.budgets import budgets_table, cost_chart, frequency_chart
from figures.fortification.costs import answer_of, exceeds
from figures.fortification.service_map import ServiceMap
from figures.fortification.tree import tree_picture
from figures.fortification.words import costs_table, named, ties_table
from ui.fortification.questions import ask, pinned
from ui.player import show_figure
from ui.show import plain, show_table


def show_tempting_plan(solved: Solved[Settings, Plan]) -> None:
    if not _has_a_choice(solved):
        return
    if solved.settings.method == "greedy":
        best = ask("best", PROBLEM.run, solved, pinned(solved), "Find the best plan", quick=True)
        if best is None:
            return
        solved = replace(solved, result=best)
    answer = answer_of(solved)
    plan, ruler = answer.plan, answer.ruler
    if plan.greedy is None or answer.greedy is None:
        st.info("The run ended before it reached the tempting plan. Allow more time.")
        return
    verdict = "Here that does as well."
    if exceeds(answer.greedy, answer.cost):
        verdict = (
            f"But the attacker turns elsewhere, and it costs {ruler.total(answer.greedy - answer.cost)} more."
        )
    st.markdown(f"It is tempting to protect what an unhindered attacker would hit. **{plain(verdict)}**")
    ours = "The best plan" if solved.result.status == "optimal" else "The best plan found"
    sides = ((ours, plan.defence, answer.cost), ("The tempting plan", plan.greedy, answer.greedy))
    drawing = ServiceMap(answer.system)
    for column, (title, defence, cost) in zip(st.columns(2), sides, strict=True):
        with column:
            st.markdown(f"**{title}: travel rises by {plain(ruler.rise(cost))}**")
            st.caption(plain(f"Protect {named(solved.network, defence.protected)}."))
            show_figure(drawing.half_width_figure(defence), f"fortification.{title}")
    show_table(costs_table(answer), "fortification")


def show_more_protection(solved: Solved[Settings, Plan]) -> None:
    settings, answer = pinned(solved), answer_of(solved)
    quick = settings.protect * settings.attack <= 30
    found = ask("sweep", sweep, solved, settings, "Solve for other budgets", quick)
    if found is None:
        return
    if not found.complete:
        st.caption("This was stopped early: only the budgets that were proved are shown.")
    elif not found.budgets:
        st.info("Losing even one facility would cut a customer off. Add facilities to compare budgets.")
    if not found.budgets:
        return
    costs = {each.protect: each.cost for each in found.budgets if each.attack == settings.attack}
    if settings.protect in costs and settings.protect + 1 in costs:
        now, then = costs[settings.protect], costs[settings.protect + 1]
        gain = f"cut the worst-case rise from {answer.ruler.rise(now)} to {answer.ruler.rise(then)}"
        st.markdown(f"**One more protection would {plain(gain) if exceeds(now, then) else 'buy nothing'}.**")
    left, right = st.columns([3, 2])
    with left:
        show_figure(cost_chart(answer.system, found), "fortification.costs")
    with right:
        show_figure(frequency_chart(answer.system, found), "fortification.frequency")
    show_table(budgets_table(solved.network, found), "fortification")


def show_ties(solved: Solved[Settings, Plan]) -> None:
    if not _has_a_choice(solved):
        return
    result = ask(
        "ties", PROBLEM.run, solved, pinned(solved, list_ties=True), "List equally good plans", quick=True
    )
    if result is None:
        return
    if result.decision.ties is None:
        st.info("The run ended before the best plan was proved. Allow more time.")
        return
    st.markdown(f"**{plain(ties_in_words(solved.network, result.decision.ties))}**")
    show_table(ties_table(solved.network, result.decision.ties), "fortification")


def show_search_tree(solved: Solved[Settings, Plan]) -> None:
    settings = pinned(solved)
    most = most_attacker_problems(settings.protect, settings.attack)
    st.markdown(
        "The paper's search. Each box is a protection with the worst attack on it. "
        "A better plan must protect one of that attack's targets, so each branch tries one."
    )
    tree = ask("tree", search_tree, solved, settings, "Grow the tree", quick=most <= 20_000)
    if tree is None:
        return
    size = count(tree.nodes[0].size, "node")
    st.caption(
        f"The tree has {size}; the paper's bound is {most:,}."
        if tree.complete
        else f"Stopped after {size}. The whole tree may have up to {most:,}."
    )
    key, paths = "fortification.tree", [node.protected for node in tree.nodes]
    opened_in, focus = st.session_state.get(f"{key}.focus", (None, ()))
    focus = focus if opened_in is tree else tree.best
    if tree.nodes[paths.index(focus)].size > 1 and not any(path[:-1] == focus for path in paths[1:]):
        st.info("In a tree this large, only the upper levels and the way to the best plan can be opened.")

    def unfold(place: str) -> None:
        st.session_state[f"{key}.focus"] = (tree, paths[int(place)])

    show_figure(tree_picture(answer_of(solved).system, tree, focus), key, unfold)


def _has_a_choice(solved: Solved[Settings, Plan]) -> bool:
    if not (solved.settings.protect and solved.settings.attack):
        st.info("There are plans to compare once at least one facility is protected and one destroyed.")
        return False
    return True
