"""Why the answer is what it is: the rows that bind, and what the follower's independence costs."""

from collections.abc import Callable

import streamlit as st

from ui.session import tasks
from ui.widgets.player import show_figure
from ui.widgets.show import plain, show_table

from countermove.figures.bilevel.bars import outcomes_chart, slack_chart
from countermove.figures.bilevel.words import (
    aim_name,
    independence_cost,
    row_label,
    rows_table,
    values_in_words,
)
from countermove.figures.style import LOST, OURS, YOURS
from countermove.problems.bilevel import Plan, Settings, program_of
from countermove.problems.bilevel.evaluation import standing_of
from countermove.problems.bilevel.interdiction import interdiction_of
from countermove.problems.bilevel.what_if import best_reply
from countermove.solving import Solved
from countermove.text import count, listing, precise

Answer = Solved[Settings, Plan]
_NO_PLAN = "There is no best decision in this model, so there is nothing to show here."


def insights_for(solved: Answer | None) -> dict[str, Callable[[Answer], None]]:
    """In an interdiction, a leader in control would simply have nothing taken."""
    is_interdiction = solved is not None and interdiction_of(program_of(solved.settings.text))
    independence = {} if is_interdiction else {"Cost of independence": _show_independence}
    return {**independence, "Binding rows": _show_binding_rows}


def _show_binding_rows(solved: Answer) -> None:
    program, plan = program_of(solved.settings.text), solved.result.decision
    if plan is None or not program.rows:
        st.info(_NO_PLAN if plan is None else "This model has no rows, only bounds.")
        return
    flags = standing_of(program, plan.point).binding[: len(program.rows)]
    binding = [row_label(program, position) for position, flag in enumerate(flags) if flag]
    heading = f"**Binding: {len(binding):,} of {count(len(flags), 'row')}.**"
    st.markdown(f"{heading} {plain(f'No room is left in {listing(binding, 8)}.') if binding else ''}")
    picture, table = st.columns(2)
    with picture:
        show_figure(slack_chart(program, plan), "bilevel.slack")
    with table:
        show_table(rows_table(program, plan), "bilevel")
        if plan.prices:
            st.caption("A price is the change in the follower's objective per unit added to the right side.")


def _show_independence(solved: Answer) -> None:
    settings, result = solved.settings, solved.result
    program, plan = program_of(settings.text), result.decision
    if plan is None or result.value is None:
        st.info(_NO_PLAN)
        return
    if (ideal := plan.centralised) is None:
        st.markdown(
            "**If it controlled both, the leader could do as well as it liked.** The follower stops it."
        )
        return
    if not ideal.proved:
        st.markdown(f"**In control of both, the leader could get {precise(ideal.value)} or better.**")
        st.caption("That figure is only for comparison, so the search for it was cut short.")
        return
    cost, limit = independence_cost(program, plan), "" if result.status == "optimal" else "at most "
    if not cost:
        st.markdown(
            "**Here the follower's independence costs nothing:** it does what the leader would order."
        )
        return
    st.markdown(f"**The follower's independence costs the leader {limit}{precise(cost)}.**")
    naive = tasks.outcome_of("bilevel.naive", best_reply, settings, ideal.x, time_limit=settings.time_limit)
    if naive is None:
        return
    outcomes = {"Controlling both": (ideal.value, YOURS), "Planning for the reply": (result.value, OURS)}
    wish = values_in_words(program.variables, ideal.x + ideal.y)
    words = f"In control of both, it would pick {wish}, for {precise(ideal.value)}."
    if naive.decision is not None and program.split:
        outcomes["Ignoring the follower's aims"] = (naive.value, LOST)
        reply = values_in_words(program.follower.variables, naive.decision.y)
        words += f" If it makes that move anyway, the follower answers {reply}, for {precise(naive.value)}."
    elif naive.status == "infeasible":
        words += f" It cannot make that move anyway. {naive.notes[0]}"
    st.markdown(plain(words))
    show_figure(outcomes_chart(outcomes, aim_name(program, "leader")), "bilevel.outcomes")
