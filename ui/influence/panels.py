"""The tabs on the seeds, who is reached and how far to trust the sample."""

from dataclasses import replace

import streamlit as st

from ui.session import tasks
from ui.stage.proof import Runs
from ui.widgets.binding import choice
from ui.widgets.player import show_figure
from ui.widgets.show import plain, remembered, show_table, show_tables

from countermove.figures.convergence import reading_chart
from countermove.figures.influence import VIEW
from countermove.figures.influence.chances import answer_chances
from countermove.figures.influence.charts import (
    fresh_against_sample,
    group_chart,
    histogram,
    methods_chart,
    replications_chart,
)
from countermove.figures.influence.tables import groupings, reach_by_group, tables
from countermove.figures.influence.words import (
    Answer,
    basis_in_words,
    estimate_in_words,
    gap_in_words,
    measure_of,
    reach_in_words,
    sample_size,
    seeding_of,
)
from countermove.problems.influence.advice import ORDER
from countermove.problems.influence.evaluation import Replications
from countermove.problems.influence.lagrangian import STEP_FACTOR, STEP_SIZE
from countermove.problems.influence.what_if import true_gap
from countermove.solving import EXPERT
from countermove.text import count

_NOT_SCORED = "The run was ended before its seeds were scored on fresh scenarios. Run it again."
_NOT_RANKED = f"This answer's seeds were not ranked. Run it again, with Rank the seeds on under {EXPERT}."


def show_seeds(solved: Answer) -> None:
    seeds, *others = remembered(tables, solved)
    advice = seeding_of(solved).advice
    if advice is None:
        st.caption(_NOT_RANKED)
    elif ORDER in advice.unfinished:
        st.caption("The run ended before these seeds were ranked. Allow more time.")
    elif "best stand-in" in seeds.columns and advice.ranking:
        st.markdown(
            "**Adds** is what a seed brings to those above it. If one declines, its **stand-in** is the best "
            "single person to take their place"
            + ("." if solved.settings.budget is None else ", for the money that is then free.")
        )
    show_table(seeds, "influence")
    with st.container(horizontal=True):
        with st.popover("Copy the names"):
            st.code("\n".join(str(row[seeds.columns.index("name")]) for row in seeds.rows), language=None)
        more = len(others) > 1 and st.toggle("More tables", key="influence.more-tables")
    if more:
        show_tables(others[-2:], "influence")


def show_who(solved: Answer) -> None:
    seeding = seeding_of(solved)
    if seeding.outlook is None:
        st.info(_NOT_SCORED)
        return
    if columns := groupings(solved):
        column = st.selectbox("By", columns, width=240, **choice("influence.group", columns[0], columns))
        by_group = remembered(reach_by_group, solved, column)
        bars, figures = st.columns([3, 2], gap="large")
        with bars:
            show_figure(group_chart(by_group), "influence.groups")
        with figures:
            show_table(by_group, "influence")
    st.markdown(f"How often each person is reached in {seeding.outlook.scenarios:,} fresh scenarios.")
    show_figure(remembered(answer_chances, solved), "influence.chances")


def show_trust(solved: Answer) -> None:
    seeding, settings, value = seeding_of(solved), solved.settings, solved.result.value
    if seeding.outlook is None or value is None:
        st.info(_NOT_SCORED)
        return
    fresh, measure = seeding.outlook.reach, measure_of(settings)
    if settings.true_reach or settings.has_goal or settings.has_rumour:
        st.markdown(f"**{plain(VIEW.status(solved))}** {plain(basis_in_words(solved))}")
        show_figure(histogram(seeding.outlook, measure), "influence.histogram")
        return
    sample, truth = st.columns(2, gap="large")
    with sample:
        st.markdown(
            f"**“Optimal” means best on the sample:** {count(sample_size(solved), 'simulated future')}, not "
            "all possible ones. Seeds chosen on a sample are partly chosen for its luck, so it tends to "
            f"flatter them. These reach {reach_in_words(value)} there, and {estimate_in_words(fresh)} on "
            f"{seeding.outlook.scenarios:,} scenarios that played no part in the choice. "
            f"Choose fewer scenarios under {EXPERT} to see the two drift apart."
        )
        show_figure(fresh_against_sample({"": (fresh, value)}, measure), "influence.flattery")
        show_figure(histogram(seeding.outlook, measure), "influence.histogram")

    def draw(found: Replications) -> None:
        st.markdown(f"**{plain(gap_in_words(found, fresh.mean))}**")
        show_figure(replications_chart(found, measure), "influence.replications")

    with truth:
        st.markdown(
            "**Could other seeds be better in truth?** Solving independent samples bounds by how much."
        )
        times = st.number_input("Independent samples", 2, 1000, width=180, **choice("influence.samples", 10))
        asked = replace(settings, replications=times, scenarios=sample_size(solved))
        arguments = (solved.network, asked, seeding.seeds)
        found = tasks.outcome_of(
            "influence.gap", true_gap, *arguments, time_limit=None, button="Bound the true gap", live=draw
        )
        if found is not None:
            draw(found)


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
