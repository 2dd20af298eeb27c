"""Files on their way in: what was guessed, a chance to correct it, and what the network would be."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import streamlit as st

from core.errors import InputError
from core.network import Network
from core.network.merging import MERGES
from core.network.readers import Contents, Files, Reading, Upload, assemble, contents_of, limits, open_files
from core.network.readers.decoding import CODE_PAGES
from core.network.readers.delimited import SEPARATORS
from core.network.readers.files import joined, open_table
from core.network.readers.values import DECIMAL_MARKS
from core.text import shorten
from figures.explore import summary
from ui.network.header import show_notes
from ui.network.history import history
from ui.network.roles import choose_kind, choose_roles
from ui.show import plain

Value = TypeVar("Value")

_PENDING, _ROUND = "network.pending", "network.round"


@dataclass
class Pending:
    # None if a node table is to be added to the present network.
    file: Upload | None
    nodes: Upload | None
    # Part of each correction's key, so that other files start from their own guesses.
    key: str
    _results: dict[str, tuple[object, Any]] = field(default_factory=dict)

    def remembered(self, step: str, question: object, work: Callable[[], Value]) -> Value:
        """A large file is not read again for a rerun that changes nothing."""
        if step not in self._results or self._results[step][0] != question:
            with st.spinner("Reading…"):
                self._results[step] = question, work()
        return self._results[step][1]


def pending_files() -> Pending | None:
    return st.session_state.get(_PENDING)


def close_preview() -> None:
    """An uploader can be emptied only by giving it a new key."""
    st.session_state.pop(_PENDING, None)
    st.session_state[_ROUND] = st.session_state.get(_ROUND, 0) + 1


def show_file_inputs() -> None:
    prefix = f"network.input.{st.session_state.get(_ROUND, 0)}"

    def take(kind: str) -> None:
        uploads = []
        for part, name in (("file", "Pasted text"), ("nodes", "Pasted nodes")):
            given = st.session_state.get(f"{prefix}.{kind}.{part}")
            if isinstance(given, str):
                uploads.append(Upload(name, given.encode(errors="replace")) if given.strip() else None)
            else:
                uploads.append(Upload(given.name, given.getvalue()) if given else None)
        key = f"{prefix}.{hash(tuple(uploads))}"
        st.session_state[_PENDING] = Pending(uploads[0], uploads[1], key) if any(uploads) else None

    about_nodes = "A column id, and values such as demand or x and y. Alone, it adds to the present network."
    upload, paste = st.tabs(["Upload", "Paste"])
    with upload:
        formats = (
            "CSV, TSV, spaced text, xlsx, an adjacency matrix, GraphML, GEXF, GML, Pajek, Matrix Market, "
            f"JSON or OR-Library, also in gzip or zip. Up to {limits.MOST_LINKS:,} links."
        )
        for label, part, about in (
            ("Network file", "file", formats),
            ("Node table (optional)", "nodes", about_nodes),
        ):
            st.file_uploader(
                label, key=f"{prefix}.upload.{part}", help=about, on_change=take, args=("upload",)
            )
    with paste:
        st.text_area(
            "Links, points or a matrix",
            key=f"{prefix}.paste.file",
            height=120,
            placeholder="from, to, length\nAshby, Brook, 4\nBrook, Cole, 2.5",
            help="Cells copied from a spreadsheet, or the text of any format that can be uploaded.",
        )
        st.text_area("Nodes (optional)", key=f"{prefix}.paste.nodes", height=68, help=about_nodes)
        st.button("Read the text", width="stretch", on_click=take, args=("paste",))


def show_preview(pending: Pending) -> None:
    top = st.container()
    left, right = st.columns([5, 2], gap="medium")
    with right:
        directed = st.radio(
            "Direction",
            (None, True, False),
            format_func={None: "As read", True: "One-way", False: "Two-way"}.__getitem__,
            horizontal=True,
            key=f"{pending.key}.directed",
        )
        repeats = st.selectbox(
            "If a link is repeated",
            list(MERGES),
            format_func=lambda each: MERGES[each].capitalize(),
            key=f"{pending.key}.repeats",
        )
        hints, mark = _choose_hints(pending.key)
        report = st.container()

    network, refusal = None, ""
    try:
        contents = _opened(pending, hints)
        with left:
            contents = _corrected(contents, pending, hints)
        roles = [(sheet.kind, sheet.roles) for sheet in (contents.links, *contents.nodes) if sheet]
        question = (hints, roles, directed, repeats, mark, pending.file or history().network)
        network = pending.remembered("network", question, lambda: _built(contents, directed, repeats, mark))
    except InputError as error:
        refusal = str(error)

    with top, st.container(horizontal=True, vertical_alignment="center"):
        with st.container(key="sentence"):
            said = (
                f"{shorten(network.name)} holds {summary(network)}."
                if network
                else "This cannot be read yet."
            )
            st.subheader(plain(said), anchor=False)
        st.button("Use this network", type="primary", disabled=not network, on_click=_use, args=(network,))
        st.button("Cancel", on_click=close_preview)
    if network is None:
        top.error(plain(f'{refusal} "{shorten(history().network.name)}" stays as it is.'))
    else:
        with report:
            st.markdown("**What was read**")
            show_notes(network.notes)


def _choose_hints(key: str) -> tuple[Reading, str | None]:
    def pick(label: str, names: dict[Any, str]) -> Any:
        titles = {None: "Guess", **{value: name[0].upper() + name[1:] for value, name in names.items()}}
        return st.selectbox(label, list(titles), format_func=titles.__getitem__, key=f"{key}.{label}")

    with st.expander("How the text is written"):
        has_header = pick("First row", {True: "a header", False: "data"})
        separator = pick("Cells are separated by", SEPARATORS)
        mark = pick("Decimal mark", DECIMAL_MARKS)
        return Reading(
            code_page=pick("Code page, if not Unicode", CODE_PAGES),
            separator=separator,
            has_header=has_header,
        ), mark


def _opened(pending: Pending, hints: Reading) -> Contents:
    if (file := pending.file) is not None:
        return pending.remembered("contents", hints, lambda: open_files(Files(file, pending.nodes), hints))
    present = history().network

    def added_to_present() -> Contents:
        assert pending.nodes is not None
        contents = joined(contents_of(present), open_table(pending.nodes, "nodes", hints))
        return replace(contents, format="The present network, with a node table")

    return pending.remembered("contents", (hints, present), added_to_present)


def _corrected(contents: Contents, pending: Pending, hints: Reading) -> Contents:
    key = f"{pending.key}.{hints}"
    if pending.file is None:
        return replace(contents, nodes=(*contents.nodes[:-1], choose_roles(contents.nodes[-1], key)))
    contents = choose_kind(contents, key)
    links = choose_roles(contents.links, f"{key}.links") if contents.links else None
    nodes = tuple(choose_roles(sheet, f"{key}.{at}") for at, sheet in enumerate(contents.nodes))
    return replace(contents, links=links, nodes=nodes)


def _built(contents: Contents, directed: bool | None, repeats: Any, mark: str | None) -> Network:
    network = assemble(contents, Reading(directed=directed, merge=repeats, decimal_mark=mark))
    return replace(network, notes=(f"Format: {contents.format}.", *network.notes))


def _use(network: Network) -> None:
    close_preview()
    history().start(lambda: network)
