"""A result on the page: its sentence, figures and picture, alone or beside a pinned one."""

from typing import Any

import plotly.graph_objects as go
import streamlit as st

from core.solving import Solved
from figures.gif import animated_gif
from figures.panel import enlarged, half_width
from figures.report import report_html
from figures.story import View, changes_between, status_line
from ui.binding import choice, mirror
from ui.sharing import show_link
from ui.show import IMAGE_FORMAT, IMAGE_FORMATS, plain, show_figure, show_key_figures
from ui.workspace import workspace


def show_answer(view: View[Any, Any], solved: Solved[Any, Any], with_picture: bool) -> None:
    space, page = workspace(), view.problem.name
    story, pinned = view.story(solved), space.pinned.get(page)
    picture = _drawn(view, solved)
    with st.container(key="sentence", gap=None):
        st.subheader(plain(story.sentence), anchor=False)
        with st.container(horizontal=True, vertical_alignment="center", wrap=False, key="actions"):
            st.caption(plain(" ".join((status_line(solved.result), *solved.result.notes))), width="stretch")
            _show_actions(view, solved, picture)
    if pinned is not None and (changes := changes_between(view.problem, pinned, solved)):
        _show_side_by_side(view, pinned, solved, changes)
        return
    show_key_figures(story.figures)
    if with_picture and picture is not None:
        show_picture(picture, f"{page}.picture")


def _drawn(view: View[Any, Any], solved: Solved[Any, Any]) -> go.Figure | None:
    """Drawing takes longer than most solves, so it is not repeated for a click elsewhere on the page."""
    last = st.session_state.get("drawn")
    if last is None or last[0] is not solved:
        last = st.session_state["drawn"] = (solved, view.picture(solved))
    return last[1]


def show_picture(figure: go.Figure, key: str) -> None:
    """A page's main picture, which fills the screen in presenter view."""
    if workspace().presenting:
        with st.container(key=f"stage-{key}"):
            show_figure(enlarged(figure).update_layout(height=None), f"{key}.large")
    else:
        show_figure(figure, key)


def _show_actions(view: View[Any, Any], solved: Solved[Any, Any], picture: go.Figure | None) -> None:
    space, page = workspace(), view.problem.name
    if not space.presenting:
        if page in space.pinned:
            st.button("Unpin", type="tertiary", on_click=_unpin, args=(page,))
        else:
            about = "Keep this result, then change a setting to see both side by side."
            st.button(
                "Pin", type="tertiary", help=about, on_click=lambda: space.pinned.update({page: solved})
            )
        with st.popover("Share", type="tertiary"):
            _show_downloads(view, solved, picture)
            show_link(page)
    presenting = mirror("presenting", space.presenting, lambda on: setattr(space, "presenting", on))
    st.toggle("Present", **presenting)


def _unpin(page: str) -> None:
    workspace().pinned.pop(page, None)


def _show_downloads(view: View[Any, Any], solved: Solved[Any, Any], picture: go.Figure | None) -> None:
    page = view.problem.name
    options: dict[str, Any] = {"on_click": "ignore", "width": "stretch"}
    st.download_button(
        "Download report", lambda: report_html(view, solved), f"{page}-report.html", "text/html", **options
    )
    if picture is not None and picture.frames:
        sentence = view.story(solved).sentence
        st.download_button(
            "Download animation as GIF",
            lambda: animated_gif(picture, sentence),
            f"{page}.gif",
            "image/gif",
            **options,
        )
    st.radio(
        "The camera on any chart saves it as",
        IMAGE_FORMATS,
        format_func=str.upper,
        horizontal=True,
        **choice(IMAGE_FORMAT, IMAGE_FORMATS[0], IMAGE_FORMATS),
    )


def _show_side_by_side(
    view: View[Any, Any], pinned: Solved[Any, Any], now: Solved[Any, Any], changes: list[str]
) -> None:
    st.markdown(f"**Changed since the pin:** {plain('; '.join(changes))}.")
    for column, title, solved in zip(st.columns(2), ("Pinned", "Now"), (pinned, now), strict=True):
        story, picture = view.story(solved), view.picture(solved)
        with column.container(border=True, gap="xsmall", height="stretch"):
            st.markdown(f"**{title}.** {plain(story.sentence)}")
            st.caption(" · ".join(f"{plain(each.label)} **{plain(each.value)}**" for each in story.figures))
            if picture is not None:
                show_figure(half_width(picture), f"{view.problem.name}.{title}")
