import streamlit as st

from ui.home.warm_up import warm_up
from ui.navigation import ensure_frame
from ui.session.examples import visit
from ui.stage.views import ANSWER, open_view

from countermove.figures.catalogue import ENTRIES, Entry
from countermove.paths import ROOT


def show_problem(entry: Entry) -> None:
    st.image(ROOT / "ui" / "home" / "pictures" / f"{entry.name}.png", width="stretch")
    st.markdown(f"**{entry.question}**  \n{entry.use}")
    if st.button(f"{entry.title}: open the example", key=f"example.{entry.name}", type="primary"):
        problem = entry.load().problem
        visit(problem, problem.opening, run_at_once=False)
        open_view(entry.name, ANSWER)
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
