"""From what a function or a command is given to a network, or to the text of a bilevel model."""

import os
import sys
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any, Literal, TypeAlias, TypedDict, Unpack, get_args

from countermove.errors import InputError
from countermove.network import Network
from countermove.network.source import Distances, Merge, Reading
from countermove.network.templates import TEMPLATES
from countermove.notes import ASK, remedy
from countermove.reading import Files, Upload, revised
from countermove.reading.files import assemble_files
from countermove.reading.formats.uploads import InMemory
from countermove.text import shorten

# A path, a pandas DataFrame or a NetworkX graph. Neither library comes with types.
Data: TypeAlias = str | os.PathLike[str] | Any

_ALLOWED = {
    "merge": get_args(Merge),
    "distances": get_args(Distances),
    "first_row": ("header", "data"),
    "decimal_mark": (".", ","),
}


class HowToRead(TypedDict, total=False):
    """The keywords of `read`, which every function that needs a network takes too."""

    nodes: Data | Sequence[Data]
    sites: Data | Sequence[Data]
    table: str | Mapping[str, str]
    column: Mapping[str, str | int | Sequence[str | int] | None]
    sheet: str | None
    first_row: Literal["header", "data"] | None
    decimal_mark: Literal[".", ","] | None
    skip_bad_rows: bool
    directed: bool | None
    undirected: bool
    reverse: bool
    merge: Literal["min", "last", "sum"] | None
    distances: Literal["direct", "paths"] | None
    one_way: bool


def network_from(data: Data | Network, problem: str = "", /, **how: Unpack[HowToRead]) -> Network:
    """The name of the `problem` at hand helps to tell what the tables hold."""
    for keyword in how.keys() - HowToRead.__annotations__.keys():
        raise TypeError(f"There is no keyword {keyword!r}. See help() on the function.")
    choices = _reading_choices(how)
    if not isinstance(data, Network):
        files = Files(
            _opened(data, "The table"), *(_further(how.get(each), each) for each in ("nodes", "sites"))
        )
        purpose = TEMPLATES[problem].purpose if problem in TEMPLATES else None
        return assemble_files(files, Reading(**choices, purpose=purpose))
    for keyword in ("nodes", "sites", "sheet", "first_row"):
        if how.get(keyword) is not None:
            words = " cannot be added to a network that has been read. Read them all in one call."
            raise InputError(remedy(**{keyword: ASK}), words, kind="no-effect")
    return revised(data, **choices) if choices else data


def _reading_choices(how: HowToRead) -> dict[str, Any]:
    """The fields of `Reading` that were given."""
    if how.get("directed") and how.get("undirected"):
        both = (remedy(directed=True), " and ", remedy(undirected=True))
        raise InputError(*both, " exclude each other. Drop one.", kind="conflict")
    for keyword, allowed in _ALLOWED.items():
        if (value := how.get(keyword)) not in (None, *allowed):
            words = f" is {shorten(repr(value))}. Choose from: {', '.join(allowed)}."
            raise InputError(remedy(**{keyword: ASK}), words, kind="bad-value")
    if not isinstance(column := how.get("column") or {}, Mapping):
        words = ' is not a dict from roles to columns. Write it like {"demand": "Population"}.'
        raise InputError(remedy(column=ASK), words, kind="bad-value")
    table = how.get("table") or {}
    if not isinstance(table := {"": table} if isinstance(table, str) else table, Mapping):
        words = ' is not a dict from sheets or files to what they hold. Write it like {"Depots": "sites"}.'
        raise InputError(remedy(table=ASK), words, kind="bad-value")
    plain = ("sheet", "reverse", "merge", "distances", "one_way", "decimal_mark", "skip_bad_rows")
    choices: dict[str, Any] = {name: how.get(name) for name in plain}
    choices["directed"] = False if how.get("undirected") else how.get("directed")
    choices["has_header"] = {"header": True, "data": False}.get(how.get("first_row") or "")
    choices["columns"] = {role: _column_text(name) for role, name in column.items()} or None
    choices["tables"] = {str(name): str(use).lower() for name, use in table.items()} or None
    return {name: value for name, value in choices.items() if value is not None}


def _column_text(name: object) -> str:
    """A list is for the nominations of a survey."""
    return (
        ",".join(map(str, name)) if isinstance(name, list | tuple) else "none" if name is None else str(name)
    )


def _further(tables: Data, keyword: str) -> list[Upload | InMemory]:
    listed = [] if tables is None else tables if isinstance(tables, list | tuple) else [tables]
    return [
        _opened(each, f"The table of {keyword}" + f" {at + 1}" * bool(at)) for at, each in enumerate(listed)
    ]


def _opened(data: Data, name: str) -> Upload | InMemory:
    if isinstance(data, str | os.PathLike):
        return Upload.of(Path(data))
    if _is_instance(data, "pandas", "DataFrame"):
        from countermove.reading.formats.data_frames import read_data_frame

        return InMemory(name, partial(read_data_frame, name, data))
    if _is_instance(data, "networkx", "Graph"):
        from countermove.reading.formats.networkx_graphs import read_graph

        name = str(data.name or "The graph")
        return InMemory(name, lambda _expected: read_graph(name, data))
    raise InputError(
        f"A {type(data).__name__} cannot be read. Give a path, a pandas DataFrame or a NetworkX graph."
    )


def _is_instance(data: object, library: str, kind: str) -> bool:
    """Whoever has one of its objects has imported the library, which takes a while."""
    return library in sys.modules and isinstance(data, getattr(sys.modules[library], kind))


def model_from(model: str | os.PathLike[str], relax_integers: bool) -> str:
    """Text of several lines is the model itself. Anything else is its path."""
    from countermove.problems.bilevel import program_of
    from countermove.problems.bilevel.formats import TypingError, read_files, read_path

    if not isinstance(model, str | os.PathLike):
        raise InputError(f"A {type(model).__name__} is not a model. Give its text or its path.")
    if isinstance(model, str) and "\n" in model:
        name, text = "The model", read_files([Upload("The model", model.encode())], relax_integers)
    else:
        name, text = Path(model).name, read_path(Path(model), relax_integers)
    try:
        program_of(text)
    except TypingError as error:
        raise InputError(f"{name}: {error}", kind=error.note.kind, **error.note.facts) from None
    return text
