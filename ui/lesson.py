"""Walks a visitor through a lesson: predict, make a move, see the reply, see why."""

from typing import Any

import plotly.graph_objects as go
import streamlit as st

from figures.catalogue import ENTRIES
from figures.network import node_trace
from figures.style import YOURS
from lessons.catalogue import LESSONS
from lessons.parts import Lesson, Pick
from ui import tasks
from ui.binding import choice
from ui.show import plain, show_figure
from ui.workspace import workspace
from ui.your_move import Picker, show_score

STEPS = ("Predict", "Make your move", "See the reply", "See why")
_LIMIT_SECONDS = 60


def show_lesson(name: str) -> None:
    key, topic = f"lessons.{name}", LESSONS[name]
    lesson = tasks.outcome_of(key, topic.prepare, time_limit=_LIMIT_SECONDS)
    if lesson is None:
        return
    step = workspace().choices.get(f"{key}.step", 0)
    marks = [
        f"**{n + 1}. {title}**" if n == step else f":gray[{n + 1}. {title}]" for n, title in enumerate(STEPS)
    ]
    st.subheader(plain(lesson.moral if step == 3 else topic.title), anchor=False)
    st.markdown(" &nbsp; › &nbsp; ".join(marks))
    if step == 3:
        _explain(name, lesson)
        return
    picture, words = st.columns([8, 5], gap="medium")
    with words:
        if step == 0:
            ready = _predict(key, lesson, picture)
        elif step == 1:
            ready = _move(key, lesson, picture)
        else:
            ready = _reply(key, lesson, topic.play, picture)
        with st.container(horizontal=True):
            if step:
                _go_to(key, step - 1, "Back")
            _go_to(key, step + 1, STEPS[step + 1], type="primary", disabled=not ready)


def _tall(figure: go.Figure) -> go.Figure:
    return go.Figure(figure).update_layout(height=520)


def _go_to(key: str, step: int, label: str, **options: Any) -> None:
    st.button(label, on_click=workspace().choices.update, args=({f"{key}.step": step},), **options)


def _predict(key: str, lesson: Lesson, picture: Any) -> bool:
    st.markdown(plain(lesson.setting))
    options = range(len(lesson.guesses))
    guess = st.radio(
        f"**{plain(lesson.question)}**",
        options,
        index=None,
        format_func=lambda place: plain(lesson.guesses[place]),
        **choice(f"{key}.guess", None, options),
    )
    with picture:
        show_figure(_tall(lesson.board), f"{key}.board")
    return guess is not None


def _picker(key: str, move: Pick) -> Picker:
    too_many = f"Choose only {move.count}. Click one again to drop it."
    return Picker(
        f"{key}.move", move.scene.network, move.options, lambda picks: too_many * (len(picks) > move.count)
    )


def _move(key: str, lesson: Lesson, picture: Any) -> bool:
    move = lesson.move
    st.markdown(plain(lesson.setting))
    if not isinstance(move, Pick):
        st.slider(
            move.prompt, move.low, move.high, step=move.step, format="%g", **choice(f"{key}.move", move.low)
        )
        with picture:
            show_figure(_tall(lesson.board), f"{key}.board")
        return True
    picker = _picker(key, move)
    picker.show_list(f"**{move.prompt}: choose {move.count}**")
    chosen = move.scene.network.indices_of(picker.picks)
    stars = node_trace(move.scene, chosen, "Your choice", YOURS, symbol="star", labelled=False)
    with picture:
        picker.show_board(_tall(lesson.board).add_trace(stars.update(marker_size=24)))
    return len(picker.picks) == move.count


def _reply(key: str, lesson: Lesson, play: Any, picture: Any) -> bool:
    move = lesson.move
    made = (
        _picker(key, move).picks
        if isinstance(move, Pick)
        else workspace().choices.get(f"{key}.move", move.low)
    )
    reply = tasks.outcome_of(f"{key}.reply", play, made, time_limit=_LIMIT_SECONDS)
    if reply is None:
        return False
    st.markdown(plain(reply.text))
    show_score(reply.measure, reply.yours, reply.best, higher_wins=reply.higher_wins, proved=reply.proved)
    with picture:
        show_figure(_tall(reply.picture), f"{key}.outcome")
    return True


def _explain(name: str, lesson: Lesson) -> None:
    key, right = f"lessons.{name}", plain(lesson.guesses[lesson.right_guess])
    if workspace().choices.get(f"{key}.guess") == lesson.right_guess:
        verdict = f"**You predicted it:** “{right}”."
    else:
        verdict = f"**Not what you predicted.** The answer is “{right}”."
    st.markdown(f"{verdict} {plain(lesson.why)}")
    for place, column in enumerate(st.columns(len(lesson.exhibits))):
        caption, figure = lesson.exhibits[place]
        with column:
            st.markdown(f"**{plain(caption)}**")
            show_figure(go.Figure(figure).update_layout(height=360), f"{key}.exhibit.{place}")
    with st.container(horizontal=True):
        _go_to(key, 0, "Start again")
        if st.button(f"Explore {ENTRIES[LESSONS[name].page].title.lower()}", type="primary"):
            st.switch_page(ENTRIES[LESSONS[name].page].script)
