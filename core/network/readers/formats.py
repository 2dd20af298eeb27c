"""Which format a file is in, judged by what it holds: names are often wrong."""

import re
from collections.abc import Callable
from dataclasses import replace

from core.errors import InputError
from core.network.readers.columns import Kind
from core.network.readers.contents import Hints
from core.network.readers.decoding import decode
from core.network.readers.delimited import read_delimited
from core.network.readers.gexf import read_gexf
from core.network.readers.gml import read_gml
from core.network.readers.graphml import read_graphml
from core.network.readers.json_graphs import read_json
from core.network.readers.matrix_market import read_matrix_market
from core.network.readers.networkx_list import read_networkx_list
from core.network.readers.pajek import read_pajek
from core.network.readers.uploads import Upload
from core.network.readers.workbook import read_workbook
from core.network.source import Contents

_BINARY = {
    rb"\xd0\xcf\x11\xe0": "an old or password-protected Excel file (xls)",
    rb"%PDF-": "a PDF document",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a": "a picture",
    rb"BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd": "a bzip2, xz, 7z, RAR or Zstandard archive",
    rb".{257}ustar": "a tar archive",
    rb"PAR1\x15|ARROW1\x00": "a Parquet or Arrow file",
    rb"MATLAB \d\.\d MAT|\x89HDF|\x93NUMPY|\x80[\x02-\x05]|SQLite format": "a program's own binary file",
}
_COMMENTS = r"(?:\s++|[#%].*+|//.*+|/\*(?s:.*?)\*/)*+"
_PROLOG = r"(?s:\s++|<\?.*?\?>|<!--.*?-->|<!DOCTYPE(?:[^\[>]|\[.*?\])*+>)*+"
_READERS: dict[str, Callable[[str, str], Contents]] = {
    r"\s*%+ ?MatrixMarket": read_matrix_market,
    _PROLOG + r"<(?:\w+:)?graphml\b": read_graphml,
    _PROLOG + r"<(?:\w+:)?gexf\b": read_gexf,
    _COMMENTS + r"\*(?:network|vertices)\b": read_pajek,
    _COMMENTS + r'(?:\w++\s++(?:"[^"]*+"|[\w.]++)\s++){0,9}graph\s*\[\s*(?:[\w#\]]|\Z)': read_gml,
    _COMMENTS + r'(?:\{\s*(?:["}]|\w+\s*:|\Z)|\[\s*(?:[\[{\]]|\Z))': read_json,
    _COMMENTS + r"[^\s,]++[ \t,]++[^\s,]++[ \t,]++\{(?:'.*)?\}[ \t]*(?:\n|\Z)": read_networkx_list,
}
_UNSUPPORTED = {
    "Graphviz DOT": (("dot", "gv"), _COMMENTS + r'(?:strict\s+)?(?:di)?graph\s*(?:"[^"]*"|\w+)?\s*\{'),
    "UCINET DL": (
        ("dl",),
        r"\s*dl\b[\s,]*(?:n[rcm]?\s*=|n\s+\d+\s*(?:,|format|\n\s*(?:format|labels|data))|format)",
    ),
    "Cytoscape SIF": (("sif",), r"(?:\S++[ \t]++(?:pp|pd|pr|rc|cr|gl|pm|mp)[ \t]++\S.*+\n){3}"),
    "GUESS GDF": (("gdf",), r"\s*nodedef>"),
    "Netdraw VNA": (("vna",), r"\s*\*(?:node|tie) data"),
    "Tulip TLP": (("tlp",), r"\s*\(tlp\b"),
    "DIMACS": ((), r"(?:c\b.*+\n\s*+)*+p (?:edge|col|sp|max|min) \d+ \d+"),
    "TSPLIB": (("tsp", "vrp"), r"(?s:.{0,1000}?)\b(?:NODE_COORD|EDGE_WEIGHT)_SECTION"),
    "an adjacency list": (("adjlist",), r"(?!)"),
    "HTML": ((), _PROLOG + r"<(?:html|table)\b"),
    "XML other than GraphML and GEXF": (("xgmml",), r"\s*<(?:\?xml|!DOCTYPE|[\w:]+\s+[\w:]+=)"),
}


def read_file(file: Upload, hints: Hints, expected: Kind | None) -> list[Contents]:
    """What an unpacked file holds: one entry, or one per sheet of a workbook."""
    if file.content.startswith(b"PK\x03\x04"):
        return read_workbook(file, hints, expected)
    for signature, what in _BINARY.items():
        if re.match(signature, file.content[:300], re.DOTALL):
            raise InputError(
                f"{file.name} is {what}, which cannot be read. "
                "Save the network as CSV, xlsx or GraphML, plain or in a zip or gzip archive."
            )
    text, notes = decode(file, hints.code_page)
    if not text or text.isspace():
        raise InputError(f"{file.name} is empty. Check that it is the right file.")
    contents = _read_text(file.name, text, hints, expected)
    return [replace(contents, notes=notes + contents.notes)]


def _read_text(name: str, text: str, hints: Hints, expected: Kind | None) -> Contents:
    if fenced := re.fullmatch(r"(?s)\s*```\w*(\n.*)```\s*", text):
        # Pasted from a chat or a web page.
        text = fenced[1]
    opening = text[:50_000]
    for pattern, reader in _READERS.items():
        if re.match(pattern, opening, re.IGNORECASE):
            return reader(name, text)
    for what, (endings, pattern) in _UNSUPPORTED.items():
        if name.lower().endswith(tuple(f".{each}" for each in endings)) or re.match(
            pattern, opening, re.IGNORECASE
        ):
            raise InputError(
                f"{name} is {what}, a format that is not supported. "
                "Export the network as GraphML, GEXF or a CSV list of links."
            )
    return read_delimited(name, text, hints, expected)
