"""Play the leader: drag x in the picture, or type a decision of any size."""

from dataclasses import replace
from functools import partial

import streamlit as st

from core.bilevel import Plan, Program, Settings, program_of
from core.bilevel.what_if import best_reply
from core.solving import Solved
from core.text import number, shorten
from figures.bilevel.bars import decisions_chart
from figures.bilevel.replay import drag_picture
from figures.bilevel.words import values_in_words
from ui import tasks
from ui.binding import mirror
from ui.show import plain, show_figure
from ui.workspace import workspace
from ui.your_move import show_score

_MOVE = "bilevel.move"
_MOST_BOXES = 60


def show_your_move(solved: Solved[Settings, Plan]) -> None:
    program, result = program_of(solved.settings.text), solved.result
    if not program.split:
        st.info("The leader has no variable in this model, so there is no move to make.")
    elif program.is_planar:
        st.caption(
            plain(f"Drag the slider under the picture to set {program.names[0]}, and watch the follower.")
        )
        show_figure(drag_picture(program, result), "bilevel.drag")
    else:
        entry, panel = st.columns([3, 2], gap="large")
        with entry:
            x = _enter_move(program, result.decision)
        with panel:
            _score(solved, program, x)


def _enter_move(program: Program, best: Plan | None) -> tuple[float, ...]:
    choices, variables = workspace().choices, program.leader.variables
    move = dict(choices.get(_MOVE, ()))

    def store(name: str, value: float) -> None:
        choices[_MOVE] = tuple((dict(choices.get(_MOVE, ())) | {name: value}).items())

    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption("Set the leader's variables. The follower then makes its best reply.", width="stretch")
        st.button("Clear", on_click=lambda: choices.pop(_MOVE, None))
        if best is not None:
            solvers = tuple(zip(best.x_names, best.x, strict=True))
            st.button("Start from the solver's", on_click=lambda: choices.update({_MOVE: solvers}))
    x = [float(move.get(each.name, min(max(0.0, each.lower), each.upper))) for each in variables]
    with st.container(horizontal=True):
        for place, name in enumerate(program.names[: min(len(x), _MOST_BOXES)]):
            binding = mirror(f"{_MOVE}.{place}", x[place], partial(store, name))
            st.number_input(plain(shorten(name, 14)), step=1.0, format="%g", width=125, **binding)
    if len(x) > _MOST_BOXES:
        st.caption(f"Only the first {_MOST_BOXES} of {len(x):,} variables can be changed here.")
    return tuple(x)


def _score(solved: Solved[Settings, Plan], program: Program, x: tuple[float, ...]) -> None:
    settings, result = solved.settings, solved.result
    reply = tasks.outcome_of("bilevel.reply", best_reply, settings, x, time_limit=settings.time_limit)
    if reply is None:
        return
    if reply.status == "unbounded":
        st.success("The follower is indifferent along a line on which you gain without end.")
    elif reply.status == "infeasible":
        st.warning(plain(f"That move is not allowed. {reply.notes[0]}"))
    elif (plan := reply.decision) is not None:
        st.markdown(plain(f"The follower answers {values_in_words(plan.y_names, plan.y)}."))
        if result.value is None:
            st.markdown(f"You get {number(reply.value)}.")
        else:
            higher_wins, proved = program.leader.objective.sense == "max", result.status == "optimal"
            show_score("Objective", reply.value, result.value, higher_wins=higher_wins, proved=proved)
        show_figure(
            decisions_chart(replace(plan, centralised=None)).update_layout(height=260), "bilevel.answer"
        )
