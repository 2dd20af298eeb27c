"""The tabs on who is reached, how far to trust the sample, the number of seeds, and the methods."""

from collections.abc import Sequence
from dataclasses import replace

import streamlit as st

from core.influence import PROBLEM, Seeding, Settings
from core.influence.evaluation import Replications
from core.influence.lagrangian import STEP_FACTOR, STEP_SIZE
from core.influence.what_if import CurvePoint, reach_curve, true_gap
from core.solving import Solved
from core.text import count
from figures.convergence import reading_chart
from figures.influence.charts import curve_chart, fresh_against_sample, methods_chart, replications_chart
from figures.influence.focus import scene_for
from figures.influence.spread import chance_picture
from figures.influence.words import estimate_in_words, gap_in_words, reach_in_words
from ui import tasks
from ui.binding import choice
from ui.player import show_figure
from ui.proof import Runs
from ui.show import plain

Answer = Solved[Settings, Seeding]
_NOT_SCORED = "The run was ended before its seeds were scored on fresh scenarios. Run it again."


def _seeding(solved: Answer) -> Seeding:
    assert solved.result.decision is not None
    return solved.result.decision


def show_chances(solved: Answer) -> None:
    seeding = _seeding(solved)
    if seeding.outlook is None:
        st.info(_NOT_SCORED)
        return
    st.markdown(f"How often each node is reached in {seeding.outlook.scenarios:,} fresh scenarios.")
    figure = chance_picture(scene_for(solved.network, seeding), seeding.seeds, seeding.outlook)
    show_figure(figure, "influence.chances")


def show_trust(solved: Answer) -> None:
    seeding, settings, value = _seeding(solved), solved.settings, solved.result.value
    if seeding.outlook is None or value is None:
        st.info(_NOT_SCORED)
        return
    fresh = seeding.outlook.reach
    sample, truth = st.columns(2, gap="large")
    with sample:
        st.markdown(
            f"**“Optimal” means best on the sample:** {count(settings.scenarios, 'simulated future')}, not "
            "all possible ones. Seeds chosen on a sample are partly chosen for its luck, so it tends to "
            f"flatter them. These reach {reach_in_words(value)} there, and {estimate_in_words(fresh)} on "
            f"{seeding.outlook.scenarios:,} scenarios that played no part in the choice. "
            "Use fewer scenarios to see the two drift apart."
        )
        show_figure(fresh_against_sample({"": (fresh, value)}), "influence.flattery")

    def draw(found: Replications) -> None:
        st.markdown(f"**{plain(gap_in_words(found, fresh.mean))}**")
        show_figure(replications_chart(found), "influence.replications")

    with truth:
        st.markdown(
            "**Could other seeds be better in truth?** Solving independent samples bounds by how much."
        )
        times = st.number_input("Independent samples", 2, 1000, width=180, **choice("influence.samples", 10))
        arguments = (solved.network, replace(settings, replications=times), seeding.seeds)
        found = tasks.outcome_of(
            "influence.gap", true_gap, *arguments, time_limit=None, button="Bound the true gap", live=draw
        )
        if found is not None:
            draw(found)


def show_reach_by_seeds(solved: Answer) -> None:
    network, settings, outlook = solved.network, solved.settings, _seeding(solved).outlook
    most = min(network.node_count, max(10, 2 * settings.seed_count))

    def draw(points: Sequence[CurvePoint]) -> None:
        show_figure(
            curve_chart(points, settings.seed_count, outlook.reach if outlook else None), "influence.curve"
        )

    quick = PROBLEM.is_quick(network, replace(settings, method="greedy", holdout=20 * settings.holdout))
    button = "" if quick else f"Try 1 to {most:,} seeds"
    st.markdown("Expected reach on fresh scenarios, with 95 % intervals. Later seeds add less and less.")
    arguments = (network, settings, most)
    points = tasks.outcome_of(
        "influence.curve", reach_curve, *arguments, time_limit=None, button=button, live=draw
    )
    if points:
        draw(points)


def show_runs(runs: Runs) -> None:
    """Under the proof: the Lagrangian heuristic's step size, and several methods on fresh scenarios."""
    result = next(iter(runs.values()))
    if any(STEP_SIZE in point.readings for point in result.trace):
        readings = ((STEP_SIZE, "Step size ψ"), (STEP_FACTOR, "Step factor τ"))
        for column, (reading, title) in zip(st.columns(2), readings, strict=True):
            with column:
                figure = reading_chart(result, reading, title)
                show_figure(figure.update_layout(height=240), f"influence.steps.{reading}")
    if len(runs) > 1:
        show_figure(methods_chart(runs), "influence.methods")
