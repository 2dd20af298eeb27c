"""How the best places and their travel change as failures grow likelier."""

from dataclasses import replace

import streamlit as st

from ui.session import tasks
from ui.widgets.player import show_figure
from ui.widgets.show import plain, show_table

from countermove.figures.backup.curves import failure_curve, moving_facilities, reign_at
from countermove.figures.backup.situation import Answer, chance, relative, served_by, wording_for
from countermove.problems.backup import Settings, build_instance
from countermove.problems.backup.evaluation import expected_travel
from countermove.problems.backup.what_if import best_ranges, line_of
from countermove.tables import Cell, Table

# For a pair, and for any other number.
_MOST_TRIPS_UNASKED = 400**2, 70**2


def show_failures(solved: Answer) -> None:
    network, failure, wording = solved.network, solved.settings.failure, wording_for(solved)
    own = build_instance(network, solved.settings)
    # The curve is the same at every probability, so moving the slider does not solve it again.
    question = Settings(norm=own.norm, open_count=own.count, penalty=own.penalty)
    is_small = own.size * len(own.candidates) <= _MOST_TRIPS_UNASKED[own.count != 2]
    button = "" if is_small else "Solve for every probability"
    found = tasks.outcome_of(
        "backup.best_ranges", best_ranges, network, question, time_limit=None, button=button
    )
    if not found:
        return
    instance = build_instance(network, replace(question, failure=failure))
    comparable = own.pair or (own.sites is not None and instance.points is not None)
    naive, best = (expected_travel(found[at].value(failure), failure) for at in (0, reign_at(found, failure)))
    ignoring, verdict = served_by(instance, found[0].facilities).in_words, "is still best"
    if naive > best * (1 + 1e-9):
        verdict = f"adds {wording.total(naive - best)} ({relative(naive, best, 1)})"
    st.markdown(
        plain(f"Ignoring failures, you would choose {ignoring}. At {chance(failure)} that {verdict}.")
    )
    left, right = st.columns(2)
    with left:
        show_figure(moving_facilities(instance, found, wording), "backup.moving_facilities")
    with right:
        yours = line_of(own) if comparable else None
        show_figure(failure_curve(instance, found, yours, wording), "backup.failure_curve")
    rows: list[list[Cell]] = [
        [
            each.start,
            each.end,
            ", ".join(network.labels[node] for node in each.facilities),
            each.nearer * wording.factor,
        ]
        for each in found
    ]
    columns = (
        "from probability",
        "to probability",
        "facilities",
        wording.title(f"{wording.noun} if all work"),
    )
    show_table(Table("Best places", columns, rows), "backup")
