"""Read a CSV link table, a node table, or both."""

import csv
import io
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import networkx as nx

from core.errors import InputError
from core.network.convert import from_networkx
from core.network.model import LINK_COLUMNS, NODE_COLUMNS, Network


@dataclass(frozen=True)
class Upload:
    name: str
    content: bytes

    @classmethod
    def of(cls, path: Path) -> "Upload":
        try:
            return cls(path.name, path.read_bytes())
        except OSError as error:
            raise InputError(f"{path} cannot be opened: {error.strerror}. Check the path.") from None


def read_path(path: Path, nodes: Path | None = None, directed: bool | None = None) -> Network:
    return read_network(Upload.of(path), Upload.of(nodes) if nodes else None, directed)


def read_network(file: Upload, nodes: Upload | None = None, directed: bool | None = None) -> Network:
    graph = nx.DiGraph()
    for row in _rows(file) + (_rows(nodes) if nodes else []):
        if "id" in row and "source" not in row:
            graph.add_node(row.pop("id"), **row)
        elif row["source"] != row["target"]:
            graph.add_edge(row.pop("source"), row.pop("target"), **row)
    if directed is None:
        directed = any(graph.has_edge(target, source) for source, target in graph.edges)
    return from_networkx(graph if directed else graph.to_undirected(), file.name)


def _rows(file: Upload) -> list[dict[str, Any]]:
    rows = []
    try:
        reader = csv.DictReader(io.StringIO(file.content.decode("utf-8-sig")))
        for cells in reader:
            row = {name.strip().lower(): cell.strip() for name, cell in cells.items() if name and cell}
            if "id" not in row and not {"source", "target"} <= row.keys():
                raise InputError(f"{file.name}, line {reader.line_num}: give a source and target, or an id.")
            numeric = row.keys() & {*LINK_COLUMNS, *NODE_COLUMNS}
            rows.append(row | {name: float(row[name]) for name in numeric})
    except InputError:
        raise
    except (ValueError, csv.Error) as error:
        raise InputError(f"{file.name} cannot be read ({error}). Save it as UTF-8 CSV.") from None
    return rows
