"""Under the proof: the paper's search tree."""

import streamlit as st

from ui.fortification.questions import ask, pinned
from ui.stage.proof import Runs
from ui.widgets.player import show_figure

from countermove.figures.fortification.costs import answer_of
from countermove.figures.fortification.tree import tree_picture
from countermove.problems.fortification import Plan, Settings
from countermove.problems.fortification.enumeration import most_attacker_problems
from countermove.problems.fortification.resilience.scope import answers_resilience
from countermove.problems.fortification.settings import ATTACK
from countermove.problems.fortification.tree import search_tree
from countermove.solving import Solved
from countermove.text import count


def offer_search_tree(solved: Solved[Settings, Plan] | None, runs: Runs) -> None:
    # During a run, the page's result is still the earlier one.
    if solved is None or solved.result is not next(iter(runs.values())):
        return
    if solved.result.decision is None or solved.settings.threat != ATTACK:
        return
    if answers_resilience(solved):
        return
    fold = st.expander("The paper's search tree", key="fortification.tree.fold", on_change="rerun")
    if fold.open:
        with fold:
            _show_search_tree(solved)


def _show_search_tree(solved: Solved[Settings, Plan]) -> None:
    settings, system = pinned(solved), answer_of(solved).system
    most = most_attacker_problems(system.protect, system.attack)
    st.markdown(
        "The paper's search. Each box is a protection with the worst attack on it. "
        "A better plan must protect one of that attack's targets, so each branch tries one."
    )
    tree = ask("tree", search_tree, solved, settings, "Grow the tree", quick=most <= 20_000)
    if tree is None:
        return
    size = count(tree.nodes[0].size, "box", "boxes")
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

    show_figure(tree_picture(system, tree, focus), key, unfold)
