"""A result on the page: its sentence, figures and picture, alone or beside a pinned one."""

from dataclasses import asdict
from typing import Any

import plotly.graph_objects as go
import streamlit as st

from core.solving import Problem, Solved
from core.text import listing, number, shorten
from figures.gif import animated_gif
from figures.panel import enlarged, half_width
from figures.report import report_html
from figures.story import picture_of, status_line, story_of
from ui.binding import LABELS, choice, mirror
from ui.sharing import show_link
from ui.show import IMAGE_FORMAT, IMAGE_FORMATS, plain, show_figure, show_key_figures
from ui.workspace import workspace


def show_answer(problem: Problem[Any, Any], solved: Solved[Any, Any], with_picture: bool) -> None:
    space, page = workspace(), problem.name
    story, pinned = story_of(page, solved), space.pinned.get(page)
    picture = _drawn(page, solved)
    with st.container(key="sentence", gap=None):
        st.subheader(plain(story.sentence), anchor=False)
        with st.container(horizontal=True, vertical_alignment="center", wrap=False, key="actions"):
            st.caption(plain(" ".join((status_line(solved.result), *solved.result.notes))), width="stretch")
            _show_actions(problem, solved, picture)
    if pinned is not None and (changes := changes_between(page, pinned, solved)):
        _show_side_by_side(page, pinned, solved, changes)
        return
    show_key_figures(story.figures)
    if with_picture and picture is not None:
        show_picture(picture, f"{page}.picture")


def _drawn(page: str, solved: Solved[Any, Any]) -> go.Figure | None:
    """Drawing takes longer than most solves, so it is not repeated for a click elsewhere on the page."""
    last = st.session_state.get("drawn")
    if last is None or last[0] is not solved:
        last = st.session_state["drawn"] = (solved, picture_of(page, solved))
    return last[1]


def show_picture(figure: go.Figure, key: str) -> None:
    """A page's main picture, which fills the screen in presenter view."""
    if workspace().presenting:
        with st.container(key=f"stage-{key}"):
            show_figure(enlarged(figure).update_layout(height=None), f"{key}.large")
    else:
        show_figure(figure, key)


def _show_actions(problem: Problem[Any, Any], solved: Solved[Any, Any], picture: go.Figure | None) -> None:
    space, page = workspace(), problem.name
    if not space.presenting:
        if page in space.pinned:
            st.button("Unpin", type="tertiary", on_click=_unpin, args=(page,))
        else:
            about = "Keep this result, then change a setting to see both side by side."
            st.button(
                "Pin", type="tertiary", help=about, on_click=lambda: space.pinned.update({page: solved})
            )
        with st.popover("Share", type="tertiary"):
            _show_downloads(problem, solved, picture)
            show_link(page)
    presenting = mirror("presenting", space.presenting, lambda on: setattr(space, "presenting", on))
    st.toggle("Present", **presenting)


def _unpin(page: str) -> None:
    workspace().pinned.pop(page, None)


def _show_downloads(problem: Problem[Any, Any], solved: Solved[Any, Any], picture: go.Figure | None) -> None:
    page = problem.name
    options: dict[str, Any] = {"on_click": "ignore", "width": "stretch"}
    st.download_button(
        "Download report", lambda: report_html(problem, solved), f"{page}-report.html", "text/html", **options
    )
    if picture is not None and picture.frames:
        sentence = story_of(page, solved).sentence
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


def changes_between(page: str, before: Solved[Any, Any], after: Solved[Any, Any]) -> list[str]:
    changes = []
    if before.network.fingerprint != after.network.fingerprint:
        names = (shorten(before.network.name), shorten(after.network.name))
        changes.append(
            "the network was edited" if names[0] == names[1] else "network: {} → {}".format(*names)
        )
    old = asdict(before.settings)
    for field, value in asdict(after.settings).items():
        if value != old[field]:
            label = LABELS.get(f"{page}.{field}", field.replace("_", " ")).lower()
            was, now = _in_words(old[field]), _in_words(value)
            changes.append(
                f"{label}: {was} → {now}" if was != now and "\n" not in was else f"the {label} was edited"
            )
    return changes


def _in_words(value: Any) -> str:
    if isinstance(value, bool) or value is None:
        return {True: "on", False: "off", None: "none"}[value]
    if isinstance(value, tuple):
        return listing([_in_words(each) for each in value], most=8, empty="none")
    return number(value, 6) if isinstance(value, int | float) else str(value)


def _show_side_by_side(
    page: str, pinned: Solved[Any, Any], now: Solved[Any, Any], changes: list[str]
) -> None:
    st.markdown(f"**Changed since the pin:** {plain('; '.join(changes))}.")
    for column, title, solved in zip(st.columns(2), ("Pinned", "Now"), (pinned, now), strict=True):
        story, picture = story_of(page, solved), picture_of(page, solved)
        with column.container(border=True, gap="xsmall", height="stretch"):
            st.markdown(f"**{title}.** {plain(story.sentence)}")
            st.caption(" · ".join(f"{plain(each.label)} **{plain(each.value)}**" for each in story.figures))
            if picture is not None:
                show_figure(half_width(picture), f"{page}.{title}")
