from typing import Any

import streamlit as st

from ui.home.warm_up import warm_up
from ui.navigation import ensure_frame
from ui.session.examples import visit
from ui.session.workspace import workspace
from ui.stage.views import ANSWER, open_view

from countermove.figures.catalogue import ENTRIES, Entry
from countermove.paths import ROOT
from countermove.solving import Problem


def open_example(problem: Problem[Any, Any]) -> None:
    """If the page holds anything else, it offers the way back to that."""
    space, page, example = workspace(), problem.name, problem.opening
    if page not in space.settings:
        if example.sample:
            space.sources[page] = example.sample
    elif (space.sources.get(page), space.settings[page]) != (example.sample, example.settings):
        visit(problem, example)
    open_view(page, ANSWER)


def show_problem(entry: Entry) -> None:
    st.image(ROOT / "ui" / "home" / "pictures" / f"{entry.name}.png", width="stretch")
    st.markdown(f"**{entry.question}**  \n{entry.use}")
    if st.button(f"{entry.title}: open the example", key=f"example.{entry.name}", type="primary"):
        open_example(entry.load().problem)
        st.switch_page(entry.script)


def show_other_ways_in() -> None:
    st.markdown("**New to these ideas?**  \nIn a few short lessons, you predict, move and see why.")
    if st.button("Take a lesson"):
        st.switch_page("pages/lessons.py")
    st.markdown("**Have a network of your own?**  \nLoad, generate or draw it once, and every page uses it.")
    if st.button("Bring your network"):
        st.switch_page("pages/network.py")
    st.page_link("pages/play.py", label="In a class? Join with its code", icon=":material/group:")


ensure_frame()
with st.container(key="sentence"):
    st.subheader(
        "Countermove: the proved best move, the best reply to it, and a picture of why.", anchor=False
    )
*cards, last = (
    column.container(border=True, height="stretch", gap="xsmall")
    for _ in range(2)
    for column in st.columns(3)
)
for card, entry in zip(cards, ENTRIES.values(), strict=True):
    with card:
        show_problem(entry)
with last:
    show_other_ways_in()
warm_up()
