"""A result's sentence with what can be done with it."""

from typing import Any

import streamlit as st

from ui.classroom.entrance import offer_page_challenge
from ui.session.workspace import workspace
from ui.stage.notes import Notes, notes_on, show_dismissed, show_notes, status_in_sight
from ui.stage.options import offer_keeping
from ui.stage.sharing import offer_python, show_downloads, show_link
from ui.widgets.binding import mirror
from ui.widgets.form import Form
from ui.widgets.show import plain, remembered

from countermove.figures.replay import Replay
from countermove.figures.story import View
from countermove.solving import Solved


def show_headline(
    view: View[Any, Any],
    form: Form[Any],
    solved: Solved[Any, Any] | None,
    picture: Replay | None = None,
    spoil: bool = True,
) -> None:
    """Unless it may `spoil` the game, it asks the question in place of giving the answer."""
    story = remembered(view.story, solved) if solved else None
    if story is not None:
        st.subheader(plain(story.sentence if spoil else story.question or story.sentence), anchor=False)
    notes = notes_on(view, solved, spoil) if solved else Notes()
    is_dismissed = notes.are_dismissed_on(form.page)
    with st.container(horizontal=True, vertical_alignment="center", key="actions"):
        if solved is not None:
            status = status_in_sight(view, solved) if spoil else "The answer is hidden while you play."
            st.caption(plain(status), width="stretch")
            if notes and is_dismissed:
                show_dismissed(form, solved, notes)
            _show_actions(view, solved, picture)
        space = workspace()
        st.toggle(
            "Present", **mirror("presenting", space.presenting, lambda on: setattr(space, "presenting", on))
        )
    if solved is not None and notes and not is_dismissed:
        show_notes(form, solved, notes)


def _show_actions(view: View[Any, Any], solved: Solved[Any, Any], picture: Replay | None) -> None:
    if not workspace().presenting:
        offer_keeping(view, solved)
    with st.popover("Share", type="tertiary"):
        show_downloads(view, solved, picture)
        offer_python(view.problem, solved)
        show_link(view.problem.name)
        offer_page_challenge(view, solved)
