"""A refusal on a page, with a button for each setting that would mend it."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from ui.network.intake import open_change
from ui.widgets.form import Form
from ui.widgets.show import plain

from countermove.notes import ASK, Note, Remedy
from countermove.solving.keywords import meaning_of
from countermove.text import capital


def show_refusal(form: Form[Any], refusal: Note, more: str = "") -> None:
    with st.container(horizontal=True, vertical_alignment="center", key="refusal"):
        st.error(plain(f"{form.problem.plainly(refusal, form.network)} {more}".strip()))
        for label, mend in buttons_for(form, refusal).items():
            st.button(plain(label), type="primary", on_click=mend)


def buttons_for(form: Form[Any], note: Note) -> dict[str, Callable[[], None]]:
    """By label, what each of the note's remedies does."""
    return dict(filter(None, (_button_for(form, remedy) for remedy in note.remedies)))


def _button_for(form: Form[Any], remedy: Remedy) -> tuple[str, Callable[[], None]] | None:
    """None where the control is already in sight."""
    settings = {each.keyword: each for each in form.declared.values()}
    if not remedy.keywords.keys() <= settings.keys():
        return "Change how it is read", partial(open_change, form.page)
    label = capital(form.problem.plainly(remedy.words, form.network))
    if ASK not in remedy.keywords.values():
        meanings = [meaning_of(settings[keyword], value) for keyword, value in remedy.keywords.items()]
        changes = {name: value for meaning in meanings for name, value in meaning.items()}
        return label, partial(form.update, **changes)
    setting = settings[next(iter(remedy.keywords))]
    if not setting.fold or form.is_open(setting.fold):
        return None
    return f"Show “{setting.label}”", partial(form.open_fold, setting.fold)
