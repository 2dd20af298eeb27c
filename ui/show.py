"""Putting text, figures and tables on a page. Users' text stays text."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import pandas as pd
import plotly.graph_objects as go
import streamlit as st

from core.errors import InputError
from core.tables import Table
from figures.story import KeyFigure
from ui.workspace import workspace

IMAGE_FORMAT, IMAGE_FORMATS = "charts.format", ("png", "svg")


def plain(text: str) -> str:
    """Escape text for any Streamlit call that reads Markdown, widget labels included."""
    # Streamlit turns addresses, :codes: and arrows into markup even when escaped; a word joiner prevents it.
    text = re.sub(r"(:(?=[\w/+-])|@|(?<=www)(?=\.)|[<-](?=[->=])|[>~](?==))", "\\1\N{WORD JOINER}", text)
    return re.sub(r"([!-/:-@\[-`{-~])", r"\\\1", " ".join(text.splitlines()))


@contextmanager
def explained() -> Iterator[None]:
    """Show bad input as a message in place of the rest of the block."""
    try:
        yield
    except InputError as error:
        st.error(plain(str(error)))


def show_key_figures(figures: Sequence[KeyFigure]) -> None:
    for column, figure in zip(st.columns(len(figures) or 1), figures, strict=False):
        column.metric(plain(figure.label), plain(figure.value), help=plain(figure.help) or None, border=True)


def show_figure(figure: go.Figure, key: str, **options: Any) -> Any:
    config = {"displaylogo": False, "modeBarButtonsToRemove": ["select2d", "lasso2d", "autoScale2d"]}
    kind = workspace().choices.get(IMAGE_FORMAT, IMAGE_FORMATS[0])
    saving = {
        "format": kind,
        "filename": "-".join(key.lower().split(".")[:2]),
        "scale": 2 if kind == "png" else 1,
    }
    config |= {"toImageButtonOptions": saving}
    return st.plotly_chart(
        figure, key=key, config=config, height=figure.layout.height or "stretch", **options
    )


def show_table(table: Table, page: str, download: bool = True) -> None:
    frame = pd.DataFrame(table.rows, columns=list(table.columns))
    numbers = dict.fromkeys(frame.select_dtypes("number"), st.column_config.NumberColumn(format="localized"))
    height = min(35 * len(frame) + 38, 320)
    st.dataframe(frame, hide_index=True, height=height, placeholder="–", column_config=numbers)
    if download:
        name = f"{page}-{table.title.lower().replace(' ', '-')}.csv"
        label = f"Download {table.title.lower()} as CSV"
        st.download_button(label, table.to_csv, name, "text/csv", key=name, on_click="ignore")


def show_tables(tables: Sequence[Table], page: str) -> None:
    for column, table in zip(st.columns(len(tables) or 1), tables, strict=False):
        with column:
            st.markdown(f"**{plain(table.title)}**")
            show_table(table, page)
