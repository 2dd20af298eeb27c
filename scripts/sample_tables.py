"""Writes the tables of the samples, byte for byte the same on every run."""

import csv
import gzip
import io
from collections.abc import Iterable, Sequence

from countermove.paths import ROOT


def write_table(name: str, header: str, rows: Iterable[Sequence[object]]) -> None:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([header.split(","), *rows])
    data = text.getvalue().encode()
    (ROOT / "sample_data" / name).write_bytes(gzip.compress(data, mtime=0) if name.endswith(".gz") else data)
