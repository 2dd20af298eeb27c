"""A result's sentence with what can be done with it, and a result beside a pinned one."""

from typing import Any

import streamlit as st

from ui.classroom.entrance import offer_page_challenge
from ui.session.workspace import workspace
from ui.stage.sharing import offer_python, show_downloads, show_link
from ui.stage.used import show_used
from ui.stage.views import ANSWER, open_view
from ui.widgets.binding import mirror
from ui.widgets.form import Form
from ui.widgets.player import show_figure
from ui.widgets.show import plain, remembered

from countermove.figures.replay import Replay
from countermove.figures.story import Advice, View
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
    with st.container(horizontal=True, vertical_alignment="center", key="actions"):
        if solved is not None:
            status = " ".join((view.status(solved), *map(str, view.remarks(solved))))
            st.caption(plain(status if spoil else "The answer is hidden while you play."), width="stretch")
            _show_actions(view, solved, picture)
        space = workspace()
        st.toggle(
            "Present", **mirror("presenting", space.presenting, lambda on: setattr(space, "presenting", on))
        )
    if solved is not None:
        show_used(view.problem, solved)
    if story is not None and story.advice is not None and spoil:
        _show_advice(form, story.advice)


def _show_advice(form: Form[Any], advice: Advice) -> None:
    with st.container(key="advice", horizontal=True, vertical_alignment="center"):
        st.markdown(plain(advice.words), width="stretch")
        if advice.button:
            st.button(plain(advice.button), on_click=lambda: form.update(**advice.changes))


def _show_actions(view: View[Any, Any], solved: Solved[Any, Any], picture: Replay | None) -> None:
    space, page = workspace(), view.problem.name

    def pin() -> None:
        space.pinned[page] = solved
        open_view(page, ANSWER)

    if not space.presenting and page in space.pinned:
        st.button("Unpin", type="tertiary", on_click=_unpin, args=(page,))
    elif not space.presenting:
        about = "Keep this result, then change a setting to see both side by side."
        st.button("Pin", type="tertiary", help=about, on_click=pin)
    with st.popover("Share", type="tertiary"):
        show_downloads(view, solved, picture)
        offer_python(view.problem, solved)
        show_link(page)
        offer_page_challenge(view, solved)


def _unpin(page: str) -> None:
    workspace().pinned.pop(page, None)


def show_side_by_side(
    view: View[Any, Any], pinned: Solved[Any, Any], now: Solved[Any, Any], changes: list[str]
) -> None:
    st.markdown(f"**Changed since the pin:** {plain('; '.join(changes))}.")
    for column, title, solved in zip(st.columns(2), ("Pinned", "Now"), (pinned, now), strict=True):
        story, picture = remembered(view.story, solved), remembered(view.replay, solved)
        with column.container(border=True, gap="xsmall", height="stretch"):
            st.markdown(f"**{title}.** {plain(story.sentence)}")
            st.caption(" · ".join(f"{plain(each.label)} **{plain(each.value)}**" for each in story.figures))
            if picture is not None:
                show_figure(
                    picture.alone(), f"{view.problem.name}.{title}", fills=True, headline=story.sentence
                )
