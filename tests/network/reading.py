"""What the tests of the readers share."""

import io
import zipfile

import numpy as np
import openpyxl

from countermove.reading import Upload, read_network


def upload(content, name="file.csv"):
    return Upload(name, content.encode() if isinstance(content, str) else content)


def read(content, nodes=None, name="file.csv", **options):
    return read_network(upload(content, name), nodes and upload(nodes, "nodes.csv"), **options)


def links(network, column=None):
    """By pair of ids, sorted if links are two-way: the value in `column`, 1 where there is none."""
    pairs = zip(network.ids_of(network.sources), network.ids_of(network.targets), strict=True)
    pairs = [pair if network.directed else tuple(sorted(pair)) for pair in pairs]
    return dict(zip(pairs, network.link_column(column or "weight").tolist(), strict=True))


def node_values(network, column):
    return dict(zip(network.ids, network.node_column(column, np.nan).tolist(), strict=True))


def report(network):
    return " ".join(map(str, network.notes))


def zipped(files):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return packed.getvalue()


def workbook(sheets):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(saved)
    return saved.getvalue()


def short_id(case):
    """A test's name must not hold a whole file, nor the time stamp of an archive."""
    return "bytes" if isinstance(case, bytes) else ascii(case[:30])


def warned(network):
    """By kind of warning, its count."""
    return {note.kind: note.facts.get("count") for note in network.notes if note.is_warning}
