import streamlit as st

from ui.classroom.entrance import show_entrance
from ui.classroom.projector import show_projector
from ui.classroom.student import show_student
from ui.navigation import ensure_frame
from ui.session.server import register
from ui.session.workspace import workspace
from ui.widgets.show import plain

from countermove.errors import InputError
from countermove.paths import ROOT

ensure_frame()
st.html(ROOT / "ui" / "classroom" / "style.css")
try:
    challenge = register().find(st.query_params["code"]) if "code" in st.query_params else None
except InputError as error:
    challenge = None
    st.error(plain(str(error)))
if challenge is None:
    show_entrance()
elif challenge.setup.host == workspace().owner:
    show_projector(challenge)
else:
    show_student(challenge)
