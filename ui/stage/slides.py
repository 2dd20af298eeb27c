"""Which slides to keep, and whose template they use. Both hold for every page."""

import streamlit as st

from ui.session.workspace import workspace
from ui.widgets.binding import choice
from ui.widgets.show import plain

from countermove.errors import InputError
from countermove.figures.deck_parts import MOST_MEGABYTES, PARTS


def _key(part: str) -> str:
    return f"slides.{PARTS.index(part)}"


def ticked_parts() -> list[str]:
    return [part for part in PARTS if workspace().choices.get(_key(part), True)]


def offer_slide_choices() -> None:
    fold = st.expander("Choose slides and template", key="slides.fold", on_change="rerun")
    if not fold.open:
        return
    with fold:
        for column, parts in zip(st.columns(2), (PARTS[:4], PARTS[4:]), strict=True):
            with column.container(gap=None):
                for part in parts:
                    st.checkbox(part, **choice(_key(part), True, (True, False)))
        if (template := workspace().template) is not None:
            st.caption(plain(f"The slides use {template.name}."))
            st.button("Forget this template", on_click=lambda: setattr(workspace(), "template", None))
        key = f"slides.template.{st.session_state.get('slides.uploads', 0)}"
        label = "Your PowerPoint template" if template is None else "Another template"
        st.file_uploader(label, key=key, on_change=_take, args=(key,), max_upload_size=MOST_MEGABYTES)
        if refusal := st.session_state.pop("slides.refusal", ""):
            st.error(plain(refusal))


def _take(key: str) -> None:
    from countermove.figures.slides.template import template_from

    if (file := st.session_state[key]) is None:
        return
    st.session_state["slides.uploads"] = st.session_state.get("slides.uploads", 0) + 1
    try:
        workspace().template = template_from(file.name, file.getvalue())
    except InputError as error:
        st.session_state["slides.refusal"] = str(error)
