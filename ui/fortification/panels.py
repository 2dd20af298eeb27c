"""What explains the plan: other budgets, other plans, the other threat and the paper's search tree."""

from dataclasses import replace

import numpy as np
import streamlit as st

from ui.fortification.questions import ask, pinned
from ui.stage.proof import Runs
from ui.widgets.player import show_figure
from ui.widgets.show import plain, remembered, show_table

from countermove.figures.fortification.budgets import budgets_table, curve_of, curve_with_plans
from countermove.figures.fortification.costs import answer_of, exceeds
from countermove.figures.fortification.service_map import ServiceMap
from countermove.figures.fortification.tables import costs_table, threats_table, ties_table
from countermove.figures.fortification.tree import tree_picture
from countermove.figures.fortification.words import named, share_in_words, threats_in_words
from countermove.figures.replay import Replay
from countermove.problems.fortification import PROBLEM, Defence, Plan, Settings, System
from countermove.problems.fortification.enumeration import most_attacker_problems
from countermove.problems.fortification.fitting import USUAL_FAILURE, values_at
from countermove.problems.fortification.resilience.scope import answers_resilience
from countermove.problems.fortification.settings import ATTACK, REAL_WORLD
from countermove.problems.fortification.ties import ties_in_words
from countermove.problems.fortification.tree import search_tree
from countermove.problems.fortification.what_if import sweep
from countermove.solving import Solved
from countermove.text import count, number


def show_more_protection(solved: Solved[Settings, Plan]) -> None:
    system = answer_of(solved).system
    is_quick = system.protect * system.attack <= 60
    found = ask("sweep", sweep, solved, pinned(solved), "Solve for other budgets", is_quick)
    if found is None:
        return
    curve = curve_of(system, found)
    if curve.note:
        st.caption(curve.note)
    if found.budgets:
        st.markdown(f"**{plain(curve.headline)}**")
        show_figure(remembered(curve_with_plans, system, found), "fortification.curve")
        show_table(budgets_table(system, found), "fortification")


def show_other_plans(solved: Solved[Settings, Plan]) -> None:
    answer = answer_of(solved)
    if not (answer.system.protect and (answer.system.attack or answer.by_chance)):
        st.info("There are plans to compare once at least one facility is protected and one can be lost.")
        return
    _show_tempting_plan(solved)
    if answer.system.protection_budget.is_count and not answer.by_chance:
        _show_ties(solved)


def _show_tempting_plan(solved: Solved[Settings, Plan]) -> None:
    if solved.settings.method == "greedy":
        best = ask("best", PROBLEM.solve, solved, pinned(solved), "Find the best plan", quick=True)
        if best is None:
            return
        solved = replace(solved, result=best)
    answer = answer_of(solved)
    plan, scale = answer.plan, answer.scale
    if plan.greedy is None or answer.greedy is None:
        st.info(
            "The tempting plan could leave demand unserved."
            if answer.by_chance
            else "The run ended before it reached the tempting plan. Allow more time."
        )
        return
    lure, snag = "what an unhindered attacker would hit", "the attacker turns elsewhere"
    if answer.by_chance:
        lure, snag = "the sites that save most by themselves", "together they save less than the best plan"
    verdict = "Here that does as well."
    if exceeds(answer.greedy, answer.cost):
        verdict = f"But {snag}, and it costs {scale.total(answer.greedy - answer.cost)} more."
    st.markdown(f"It is tempting to protect {lure}. **{plain(verdict)}**")
    ours = "The best plan" if solved.result.status == "optimal" else "The best plan found"
    sides = ((ours, plan.defence, answer.cost), ("The tempting plan", plan.greedy, answer.greedy))
    pictures = remembered(_side_by_side, answer.system, plan)
    for column, (title, defence, cost), picture in zip(st.columns(2), sides, pictures, strict=True):
        with column:
            st.markdown(f"**{title}: {scale.wording.noun} rises by {plain(scale.rise(cost))}**")
            st.caption(plain(f"Protect {named(solved.network, defence.protected)}."))
            show_figure(picture, f"fortification.{title}")
    show_table(costs_table(answer), "fortification")


def _side_by_side(system: System, plan: Plan) -> list[Replay]:
    drawing = ServiceMap(system)
    return [drawing.still(each, is_half=True) for each in (plan.defence, plan.greedy or Defence((), ()))]


def _show_ties(solved: Solved[Settings, Plan]) -> None:
    settings = pinned(solved, list_ties=True)
    result = ask("ties", PROBLEM.solve, solved, settings, "List equally good plans", quick=True)
    if result is None:
        return
    if (ties := result.decision.ties) is None:
        st.info("The run ended before the best plan was proved. Allow more time.")
        return
    st.markdown(f"**{plain(ties_in_words(solved.network, ties))}**")
    if len(ties.plans) > 1:
        show_table(ties_table(solved.network, ties), "fortification")


def show_other_threat(solved: Solved[Settings, Plan]) -> None:
    answer, settings = answer_of(solved), solved.settings
    if (threats := answer.plan.threats) is None:
        failure = USUAL_FAILURE if settings.failure is None else settings.failure
        settings = pinned(solved, compare_threats=True, failure=failure, ignore_capacities=True)
        result = ask("threats", PROBLEM.solve, solved, settings, "Plan for the other threat", quick=True)
        if result is None:
            return
        if (threats := result.decision and result.decision.threats) is None:
            st.info("The run ended before both plans were proved. Allow more time.")
            return
    st.markdown(f"**{plain(threats_in_words(answer.scale, threats))}**")
    show_table(threats_table(answer, threats), "fortification")
    attack = f"destroys {settings.attack}"
    if settings.attack_budget is not None:
        attack = f"has a budget of {number(settings.attack_budget)}"
    notes = [f"The attacker {attack}."]
    chances = values_at(solved.network, "failure", solved.network.indices_of(answer.plan.facilities))
    if settings.failure is not None and np.isnan(chances).any():
        notes.append(
            f"A site with no chance of its own fails {share_in_words(settings.failure)} of the time."
        )
    if answer.system.capacities is not None:
        notes.insert(0, "The threats cannot be compared with capacities, so all these costs ignore them.")
    if threats.unprotected.expected is None:
        notes.append("With no penalty, a plan under which demand could go unserved has no expected cost.")
    if answer.plan.threats is None:
        notes.append(
            f'To change these or add this table to the report, compare the threats under "{REAL_WORLD}".'
        )
    st.caption(plain(" ".join(notes)))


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

    show_figure(tree_picture(system, tree, focus), key, unfold)
