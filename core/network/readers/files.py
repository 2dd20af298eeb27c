"""Read a CSV link table, a node table, or both."""

import csv
import gzip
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
    rows = _rows(file)
    links = [row for row in rows if "source" in row]
    points = [row for row in rows + (_rows(nodes) if nodes else []) if "source" not in row]
    if directed is None and file.name.startswith("pmed"):
        directed = False
    if directed is None:
        pairs = {(row["source"], row["target"]) for row in links if row["source"] != row["target"]}
        directed = any(pair[::-1] in pairs for pair in pairs)
    graph = nx.DiGraph() if directed else nx.Graph()
    for row in points:
        graph.add_node(row.pop("id"), **row)
    for row in links:
        graph.add_edge(row.pop("source"), row.pop("target"), **row)
    graph.remove_edges_from(list(nx.selfloop_edges(graph)))
    return from_networkx(graph, file.name)


def _text(file: Upload) -> str:
    content = gzip.decompress(file.content) if file.name.endswith(".gz") else file.content
    text = content.decode("utf-16" if content[:2] == b"\xff\xfe" else "utf-8-sig")
    lines = [line for line in text.splitlines() if line.strip(" ,;") and line[0] not in "#%"]
    if ";" in lines[0]:
        lines = [line.replace(",", ".").replace(";", ",") for line in lines]
    if "," not in lines[0]:
        lines = [",".join(line.split()) for line in lines]
    if lines[0].endswith(",,"):
        del lines[0]
    if lines[0][0].isdigit():
        counted = file.name.startswith(("pmed", "hep", "phy")) or file.name.endswith(".mtx")
        lines[: int(counted)] = ["source,target," + ("length" if "pmed" in file.name else "weight")]
    names = {"from": "source", "src": "source", "to": "target", "dst": "target", "distance": "length"}
    names |= {"city": "id", "first.demand": "demand"}
    header = [name.strip(' "').lower() for name in lines[0].split(",")]
    return "\n".join([",".join(names.get(name, name) for name in header), *lines[1:]])


def _rows(file: Upload) -> list[dict[str, Any]]:
    rows = []
    try:
        reader = csv.DictReader(io.StringIO(_text(file)))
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
