"""Putting text, key figures and tables on a page. Users' text stays text."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from types import MethodType
from typing import Any, TypeVar

import pandas as pd
import streamlit as st

from countermove.errors import InputError
from countermove.figures.story import KeyFigure
from countermove.tables import XLSX_TYPE, Table

_MOST_REMEMBERED = 24
_BEFORE_MARKUP = re.compile(
    r"(?<=:)(?=[\w/+-])|(?<=[\w.+-]@)|(?<=www)(?=\.)|(?<=[<-])(?=[->=])|(?<=[>~])(?==)"
)
_Value = TypeVar("_Value")


def plain(text: str) -> str:
    """Escape text for any Streamlit call that reads Markdown, widget labels included."""
    # Streamlit turns addresses, :codes: and arrows into markup even when escaped. An empty span prevents
    # that, and adds nothing to what is copied.
    pieces = _BEFORE_MARKUP.split(" ".join(text.splitlines()))
    return ":red[]".join(re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", piece) for piece in pieces)


@contextmanager
def explained() -> Iterator[None]:
    """Show bad input as a message in place of the rest of the block."""
    try:
        yield
    except InputError as error:
        st.error(plain(str(error)))


def show_key_figure(figure: KeyFigure, border: bool = False) -> None:
    st.metric(plain(figure.label), plain(figure.value), help=plain(figure.help) or None, border=border)


def show_key_figures(figures: Sequence[KeyFigure]) -> None:
    for column, figure in zip(st.columns(len(figures) or 1), figures, strict=False):
        with column:
            show_key_figure(figure, border=True)


def remembered(function: Callable[..., _Value], *arguments: Any) -> _Value:
    """Drawing takes longer than most solves, so it is not repeated for a click elsewhere on the page."""
    call = (function, *arguments)
    entry = next((each for each in st.session_state.get("remembered", ()) if _are_same(each[0], call)), None)
    return remember(function(*arguments) if entry is None else entry[1], *call)


def remember(value: _Value, *call: Any) -> _Value:
    """Have `remembered` give this value for that function and its arguments."""
    others = [each for each in st.session_state.get("remembered", ()) if not _are_same(each[0], call)]
    st.session_state["remembered"] = [(call, value), *others][:_MOST_REMEMBERED]
    return value


def _are_same(one: Any, other: Any) -> bool:
    """Results and figures count as the same only if they are one object, since comparing them is slow."""
    if isinstance(one, tuple) and isinstance(other, tuple):
        return len(one) == len(other) and all(map(_are_same, one, other))
    return one is other or (isinstance(one, str | int | float | MethodType) and one == other)


def _format_for(column: pd.Series, is_precise: bool) -> str:
    """The usual one has three decimals, in which a small number, or a fine fraction, would be lost."""
    fine = (column - column.round() if is_precise else column).abs()
    if not fine.between(1e-9, 0.01, inclusive="neither").any():
        return "localized"
    return "%.10g" if is_precise or column.abs().max() >= 1e6 else "%.6g"


def show_table(table: Table, page: str, download: bool = True) -> None:
    frame = pd.DataFrame(table.rows, columns=table.headings)
    numbers = {
        name: st.column_config.NumberColumn(format=_format_for(column, table.is_precise))
        for name, column in frame.select_dtypes("number").items()
    }
    height = min(35 * len(frame) + 38, 320)
    st.dataframe(frame, hide_index=True, height=height, placeholder="–", column_config=numbers)
    if download:
        offer_download(table, page)


def offer_download(table: Table, page: str) -> None:
    """In xlsx, text such as "@ann" needs no apostrophe to keep it from being run as a formula."""
    title = table.title.lower()
    with st.container(horizontal=True, gap="xsmall"):
        for kind, write, media in (("CSV", table.to_csv, "text/csv"), ("xlsx", table.to_xlsx, XLSX_TYPE)):
            name = f"{page}-{title.replace(' ', '-')}.{kind.lower()}"
            label = f"Download {plain(title)} as {kind}"
            st.download_button(label, write, name, media, key=name, on_click="ignore")


def show_tables(tables: Sequence[Table], page: str) -> None:
    """Two to a row."""
    for first in range(0, len(tables), 2):
        pair = tables[first : first + 2]
        for column, table in zip(st.columns(len(pair)), pair, strict=True):
            with column:
                st.markdown(f"**{plain(table.title)}**")
                show_table(table, page)
