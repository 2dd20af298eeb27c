"""The ways in for the visitor's own data: files or pasted cells, with what they should hold."""

from functools import partial

import streamlit as st

from ui.network.intake import input_round, open_uploads, pending_on
from ui.widgets.show import plain

from countermove.network.templates import TEMPLATES
from countermove.reading import Upload, limits
from countermove.tables import XLSX_TYPE, workbook_of

_FORMATS = (
    "CSV and other tables, xlsx, xls, ods, Parquet and matrices; GeoJSON, KML, GeoPackage and shapefiles "
    "(give all parts together: they count as one file); GraphML, GEXF, GML, Pajek, DOT, JSON, TSPLIB, "
    f"TNTP and more, also in gzip or zip. Up to {limits.MOST_LINKS:,} links."
)


def show_inputs(page: str, adding: bool = False) -> None:
    """If `adding`, to the tables in the preview."""
    key = f"intake.input.{input_round()}.{adding}"

    def take_files() -> None:
        if files := st.session_state.get(f"{key}.files"):
            open_uploads(page, [Upload(file.name, file.getvalue()) for file in files], adding)

    def take_text() -> None:
        pending = pending_on(page) if adding else None
        name = f"Pasted text {len(pending.uploads) + 1}" if pending and pending.uploads else "Pasted text"
        if (text := st.session_state.get(f"{key}.text", "")).strip():
            open_uploads(page, [Upload(name, text.encode(errors="replace"))], adding)

    st.file_uploader(
        "A table of values, or of sites" if adding else "One or several files",
        accept_multiple_files=True,
        max_upload_size=limits.MOST_FILE_BYTES // 2**20,
        key=f"{key}.files",
        help=_FORMATS,
        on_change=take_files,
    )
    st.text_area("Or paste from a spreadsheet", key=f"{key}.text", height=68)
    st.button("Read the text", key=f"{key}.read", width="stretch", on_click=take_text)


def show_template(page: str) -> None:
    template = TEMPLATES[page]
    lines = [
        f"**{table.title}:** {plain(', '.join(table.columns).replace('_', ' '))}."
        for table in template.tables
    ]
    st.caption("  \n".join([*lines, f"{template.about} Your own column names will do."]))
    st.download_button(
        "Download a filled-in template",
        partial(workbook_of, template.tables),
        f"{page}-template.xlsx",
        XLSX_TYPE,
        on_click="ignore",
        width="stretch",
    )
