import streamlit as st

from ui.lessons.walk import show_lesson, show_note
from ui.navigation import ensure_frame
from ui.widgets.binding import choice

from countermove.figures.catalogue import ENTRIES
from countermove.teaching.lessons.catalogue import LESSONS

ensure_frame()
names = list(LESSONS)
with st.sidebar:
    st.header("Lessons", anchor=False)
    name = st.radio(
        "Each takes a few minutes and turns on one surprise.",
        names,
        format_func=lambda name: LESSONS[name].title,
        captions=[ENTRIES[topic.page].title for topic in LESSONS.values()],
        **choice("lessons.open", names[0], names),
    )
    show_note(LESSONS[name].note)
show_lesson(name)
