import streamlit as st

from core import ROOT
from ui.catalogue import ENTRIES, Entry
from ui.navigation import ensure_frame
from ui.workspace import workspace


def show_card(entry: Entry) -> None:
    picture = ROOT / "ui" / "pictures" / f"{entry.name}.png"
    if picture.exists():
        st.image(picture, width="stretch")
    st.markdown(f"**{entry.title}: {entry.question[0].lower()}{entry.question[1:]}**  \n{entry.use}")
    if st.button("Open the example", key=f"example.{entry.name}"):
        if entry.samples:
            workspace().sources[entry.name] = entry.samples[0]
        st.switch_page(entry.script)


ensure_frame()
st.header("Countermove", anchor=False)
st.markdown("The proved best move, the best reply to it, and a picture of why.")
entries = list(ENTRIES.values())
for first in range(0, len(entries), 3):
    for column, entry in zip(st.columns(3), entries[first : first + 3], strict=False):
        with column.container(border=True, height="stretch"):
            show_card(entry)
