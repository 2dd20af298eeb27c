"""Walks a visitor through a lesson: predict, make a move, see the reply, see why."""

from dataclasses import replace
from typing import Any

import streamlit as st

from ui.classroom.entrance import offer_challenge
from ui.session import tasks
from ui.session.examples import visit
from ui.session.workspace import workspace
from ui.stage.move_input import MoveInput
from ui.stage.views import ANSWER, open_view
from ui.stage.your_move import meet_reply
from ui.widgets.binding import choice
from ui.widgets.player import show_figure
from ui.widgets.show import plain, remembered

from countermove.figures.catalogue import ENTRIES, problem_named
from countermove.figures.replay import Picture, Replay, replay_of
from countermove.solving import Example
from countermove.teaching.classroom.game import Game
from countermove.teaching.lessons.catalogue import LESSONS
from countermove.teaching.lessons.parts import Lesson, Note, Topic

STEPS = ("Predict", "Make your move", "See the reply", "See why")
_LIMIT_SECONDS = 60


def show_lesson(name: str) -> None:
    key, topic = f"lessons.{name}", LESSONS[name]
    lesson = tasks.outcome_of(key, topic.prepare, time_limit=_LIMIT_SECONDS, public=True)
    if lesson is None:
        return
    with st.sidebar:
        offer_challenge(topic.title, Game(topic.page, lesson.solved, lesson.side, name, lesson.setting))
    step = workspace().choices.get(f"{key}.step")
    step = step if isinstance(step, int) and 0 <= step < len(STEPS) else 0
    numbered = (f"{n + 1}.&nbsp;{title}" for n, title in enumerate(STEPS))
    marks = [f"**{title}**" if n == step else f":gray[{title}]" for n, title in enumerate(numbered)]
    st.subheader(plain(lesson.moral if step == 3 else topic.title), anchor=False)
    st.markdown(" &nbsp; › &nbsp; ".join(marks))
    if step == 3:
        _explain(name, lesson)
        return
    picture, words = st.columns([8, 5], gap="medium")
    with words:
        ready = (_predict, _move, _reply)[step](key, lesson, picture)
        with st.container(horizontal=True):
            if step:
                _go_to(key, step - 1, "Back")
            _go_to(key, step + 1, STEPS[step + 1], type="primary", disabled=not ready)


def show_note(note: Note) -> None:
    with st.expander("For the lecturer"):
        st.markdown(f"**The aim.** {plain(note.aim)}")
        st.markdown(f"**The mistake most will make.** {plain(note.mistake)}")
        st.markdown("\n".join(["**To close on.**", *(f"- {plain(each)}" for each in note.questions)]))


def _go_to(key: str, step: int, label: str, **options: Any) -> None:
    st.button(label, on_click=workspace().choices.update, args=({f"{key}.step": step},), **options)


def _start_again(key: str) -> None:
    choices = workspace().choices
    for name in [each for each in choices if each.startswith(f"{key}.")]:
        del choices[name]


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
        show_figure(remembered(replay_of, lesson.board), f"{key}.board", fills=True)
    return guess is not None


def _move_input(key: str, lesson: Lesson) -> MoveInput:
    return MoveInput(f"{key}.move", lesson.side.rule)


def _move(key: str, lesson: Lesson, picture: Any) -> bool:
    move_input = _move_input(key, lesson)
    st.markdown(plain(lesson.setting))
    st.markdown(f"**{plain(lesson.side.prompt)}**")
    move_input.show_controls()
    with picture:
        move_input.show_board(lesson.board)
    return lesson.side.rule.is_ready(move_input.move)


def _reply(key: str, lesson: Lesson, picture: Any) -> bool:
    outcome = meet_reply(f"{key}.reply", lesson.side, lesson.solved, _move_input(key, lesson).move)
    if outcome is not None:
        with picture:
            show_figure(remembered(replay_of, outcome.picture), f"{key}.outcome", fills=True)
    return outcome is not None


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
            show_figure(remembered(_exhibit, figure), f"{key}.exhibit.{place}")
    with st.container(horizontal=True):
        st.button("Start again", on_click=_start_again, args=(key,))
        if st.button(f"Explore {ENTRIES[LESSONS[name].page].title.lower()}", type="primary"):
            _explore(LESSONS[name], lesson)


def _exhibit(picture: Picture) -> Replay:
    return replay_of(picture).at_height(360)


def _explore(topic: Topic, lesson: Lesson) -> None:
    """Open the lesson's own case on its problem's page."""
    problem = problem_named(topic.page)
    assert problem is not None
    settings = replace(lesson.solved.settings, time_limit=problem.opening.settings.time_limit)
    visit(problem, Example(settings, topic.sample))
    open_view(topic.page, ANSWER)
    st.switch_page(ENTRIES[topic.page].script)
