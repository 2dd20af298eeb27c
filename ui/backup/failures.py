"""How the best pair and its travel change as failures grow likelier."""

import streamlit as st

from core.backup import Plan, Settings, build_instance
from core.backup.evaluation import expected_travel
from core.backup.what_if import line_of, reigns
from core.solving import Solved
from core.tables import Table
from figures.backup.curves import failure_curve, moving_pair, reign_at
from figures.backup.situation import chance, relative, served_by
from ui import tasks
from ui.player import show_figure
from ui.show import plain, show_table

_MOST_NODES_UNASKED = 400


def show_failures(solved: Solved[Settings, Plan]) -> None:
    network, settings = solved.network, solved.settings
    # The curve is the same at every probability, so moving the slider does not solve it again.
    question = Settings(norm=settings.norm)
    button = "" if network.node_count <= _MOST_NODES_UNASKED else "Solve for every probability"
    found = tasks.outcome_of("backup.reigns", reigns, network, question, time_limit=None, button=button)
    if not found:
        return
    instance = build_instance(network, Settings(failure=settings.failure, norm=settings.norm))
    own, failure = build_instance(network, settings), settings.failure
    comparable = own.pair or (own.sites is not None and instance.points is not None)
    naive, best = (expected_travel(found[at].value(failure), failure) for at in (0, reign_at(found, failure)))
    ignoring = served_by(instance, found[0].pair).in_words
    verdict = f"means {relative(naive, best, 1)} travel" if naive > best * (1 + 1e-9) else "is still best"
    st.markdown(
        plain(f"Ignoring failures, you would choose {ignoring}. At {chance(failure)} that {verdict}.")
    )
    left, right = st.columns(2)
    with left:
        show_figure(moving_pair(instance, found), "backup.moving_pair")
    with right:
        show_figure(
            failure_curve(instance, found, line_of(own) if comparable else None), "backup.failure_curve"
        )
    rows = [
        [each.start, each.end, *network.labels_of(network.ids_of(each.pair)), each.nearer] for each in found
    ]
    columns = (
        "from probability",
        "to probability",
        "first facility",
        "second facility",
        "travel if both work",
    )
    show_table(Table("Best pairs", columns, rows), "backup")
