import streamlit as st

from ui.binding import choice
from ui.catalogue import ENTRIES
from ui.lesson import show_lesson, title_of
from ui.navigation import ensure_frame

ensure_frame()
names = list(ENTRIES)
with st.sidebar:
    st.header("Lessons", anchor=False)
    name = st.radio(
        "Each takes a few minutes and turns on one surprise.",
        names,
        format_func=title_of,
        captions=[entry.title for entry in ENTRIES.values()],
        **choice("lessons.open", names[0], names),
    )
show_lesson(name)
