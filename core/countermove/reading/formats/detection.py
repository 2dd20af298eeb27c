"""Which format a file is in, judged by what it holds: names are often wrong."""

import re
from collections.abc import Callable
from dataclasses import replace

from countermove.errors import InputError
from countermove.network.roles import Kind
from countermove.network.source import Contents, Reading
from countermove.reading.formats.decoding import decode
from countermove.reading.formats.delimited import read_delimited
from countermove.reading.formats.dot import read_dot
from countermove.reading.formats.gexf import read_gexf
from countermove.reading.formats.gml import read_gml
from countermove.reading.formats.graphml import read_graphml
from countermove.reading.formats.json_graphs import read_json
from countermove.reading.formats.maps.geopackage import read_geopackage
from countermove.reading.formats.maps.kml import read_kml
from countermove.reading.formats.maps.shapefiles import read_shapefile
from countermove.reading.formats.matrix_market import read_matrix_market
from countermove.reading.formats.neighbour_lists import (
    looks_like_adjacency_list,
    read_adjacency_list,
    read_sif,
)
from countermove.reading.formats.networkx_list import read_networkx_list
from countermove.reading.formats.pajek import read_pajek
from countermove.reading.formats.parquet import read_parquet
from countermove.reading.formats.tntp import read_tntp
from countermove.reading.formats.tsplib import read_tsplib
from countermove.reading.formats.ucinet import read_dl
from countermove.reading.formats.uploads import SHAPEFILE_PARTS, Upload
from countermove.reading.formats.workbook import read_workbook
from countermove.reading.formats.worksheet_cells import OLD_EXCEL

_BINARY = {
    rb"%PDF-": "a PDF document",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a": "a picture",
    rb"BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd": "a bzip2, xz, 7z, RAR or Zstandard archive",
    rb".{257}ustar": "a tar archive",
    rb"ARROW1\x00": "an Arrow file",
    rb"MATLAB \d\.\d MAT|\x89HDF|\x93NUMPY|\x80[\x02-\x05]": "a program's own binary file",
}
_COMMENTS = r"(?:\s++|[#%].*+|//.*+|/\*(?s:.*?)\*/)*+"
_PROLOG = r"(?s:\s++|<\?.*?\?>|<!--.*?-->|<!DOCTYPE(?:[^\[>]|\[.*?\])*+>)*+"
_READERS: dict[str, Callable[[str, str], Contents]] = {
    r"\s*%+ ?MatrixMarket": read_matrix_market,
    _PROLOG + r"<(?:\w+:)?graphml\b": read_graphml,
    _PROLOG + r"<(?:\w+:)?gexf\b": read_gexf,
    _PROLOG + r"<(?:(?:\w+:)?kml\b|(?:Document|Folder|Placemark)\b[^<>]*/kml/)": read_kml,
    _COMMENTS + r"\*(?:network|vertices)\b": read_pajek,
    _COMMENTS + r'(?:strict\s+)?(?:di)?graph\s*+(?:"[^"]*"|-?[\w.]+)?\s*+\{': read_dot,
    r"\s*dl\b[\s,]*(?:n[rcm]?\s*=|n\s+\d+\s*(?:,|format|\n\s*(?:format|labels|data))|format)": read_dl,
    r"(?s:.{0,3000}?)\b(?:NODE_COORD|EDGE_WEIGHT)_SECTION": read_tsplib,
    r"(?:\s++|~.*+)*+<NUMBER OF (?:ZONES|NODES|LINKS)>|\s*node\s+x\s+y\s+;": read_tntp,
    r"(?:\S++[ \t]++(?:pp|pd|pr|rc|cr|gl|pm|mp)[ \t]++\S.*+\n){3}": read_sif,
    _COMMENTS + r'(?:\w++\s++(?:"[^"]*+"|[\w.]++)\s++){0,9}graph\s*\[\s*(?:[\w#\]]|\Z)': read_gml,
    _COMMENTS + r'(?:\{\s*(?:["}]|\w+\s*:|\Z)|\[\s*(?:[\[{\]]|\Z))': read_json,
    _COMMENTS + r"[^\s,]++[ \t,]++[^\s,]++[ \t,]++\{(?:'.*)?\}[ \t]*(?:\n|\Z)": read_networkx_list,
}
# For files whose content could as well be a table.
_ENDINGS = {"sif": read_sif, "adjlist": read_adjacency_list, "adj": read_adjacency_list, "tntp": read_tntp}
_UNSUPPORTED = {
    "GUESS GDF": (("gdf",), r"\s*nodedef>"),
    "Netdraw VNA": (("vna",), r"\s*\*(?:node|tie) data"),
    "Tulip TLP": (("tlp",), r"\s*\(tlp\b"),
    "DIMACS": ((), r"(?:c\b.*+\n\s*+)*+p (?:edge|col|sp|max|min) \d+ \d+"),
    "HTML": ((), _PROLOG + r"<(?:html|table)\b"),
    "XML other than GraphML, GEXF and KML": (("xgmml",), r"\s*<(?:\?xml|!DOCTYPE|[\w:]+\s+[\w:]+=)"),
}


def read_file(file: Upload, reading: Reading, expected: Kind | None) -> list[Contents]:
    """What an unpacked file holds: one entry, or one per sheet of a workbook or layer of a map."""
    if file.content.startswith((b"PK\x03\x04", OLD_EXCEL)):
        return read_workbook(file, reading, expected)
    if file.ending in SHAPEFILE_PARTS:
        raise InputError(
            f"{file.name} is one part of a shapefile. Give it together with the .shp and the rest."
        )
    if file.content.startswith(b"\x00\x00\x27\x0a"):
        return [read_shapefile(file, reading.code_page)]
    if file.content.startswith(b"SQLite format 3\x00"):
        return read_geopackage(file, reading.sheet)
    if file.content.startswith(b"PAR1\x15") or file.content[:4] == file.content[-4:] == b"PAR1":
        return [read_parquet(file, expected)]
    for signature, what in _BINARY.items():
        if re.match(signature, file.content[:300], re.DOTALL):
            raise InputError(
                f"{file.name} is {what}, which cannot be read. "
                "Save the network as CSV, xlsx or GraphML, plain or in a zip or gzip archive."
            )
    text, notes = decode(file, reading.code_page)
    if not text or text.isspace():
        raise InputError(f"{file.name} is empty. Check that it is the right file.")
    contents = _read_text(file.name, text, reading, expected)
    return [replace(contents, notes=notes + contents.notes)]


def _read_text(name: str, text: str, reading: Reading, expected: Kind | None) -> Contents:
    if fenced := re.fullmatch(r"(?s)\s*```\w*(\n.*)```\s*", text):
        # Pasted from a chat or a web page.
        text = fenced[1]
    opening = text[:50_000]
    for pattern, reader in _READERS.items():
        if re.match(pattern, opening, re.IGNORECASE):
            return reader(name, text)
    if by_ending := _ENDINGS.get(name.lower().rpartition(".")[2]):
        return by_ending(name, text)
    for what, (endings, pattern) in _UNSUPPORTED.items():
        if name.lower().endswith(tuple(f".{each}" for each in endings)) or re.match(
            pattern, opening, re.IGNORECASE
        ):
            raise InputError(
                f"{name} is {what}, a format that is not supported. "
                "Export the network as GraphML, GEXF or a CSV list of links."
            )
    if (
        expected is None
        and reading.has_header is None
        and reading.separator is None
        and looks_like_adjacency_list(name, text)
    ):
        return read_adjacency_list(name, text)
    return read_delimited(name, text, reading, expected)
