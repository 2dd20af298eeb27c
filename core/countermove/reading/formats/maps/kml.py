"""KML, through fastkml. Its placemarks are one table, in which a column names each one's folder."""

import logging
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from countermove.network.source import Contents
from countermove.notes import Note
from countermove.reading.formats.cells import cell_text
from countermove.reading.formats.maps.features import Feature, read_features
from countermove.reading.formats.maps.systems import DEGREES
from countermove.reading.formats.markup import tags_of
from countermove.reading.formats.uploads import damage_explained
from countermove.text import count

_NAMESPACES = 'xmlns="http://www.opengis.net/kml/2.2" xmlns:gx="http://www.google.com/kml/ext/2.2"'
# What fastkml cannot read is counted in a note instead.
logging.getLogger("fastkml").addHandler(logging.NullHandler())


def read_kml(file: str, text: str) -> Contents:
    from fastkml import KML

    # This pass also refuses entities, and says where the XML is broken.
    tags = Counter(tag.name for tag in tags_of(file, text) if tag.text is None)
    with damage_explained(file, "a damaged KML file"):
        features = list(_features(KML.from_string(_in_version_22(text), strict=False), ""))
    if len({feature.values["folder"] for feature in features}) == 1:
        for feature in features:
            del feature.values["folder"]
    features += [Feature(None, {})] * (tags["Placemark"] - len(features))
    contents = read_features(file, "KML", features, DEGREES)
    if not (linked := tags["NetworkLink"]):
        return contents
    words = f"{file} refers to {count(linked, 'other file')}, which cannot be read from here."
    note = Note.warning("not-read", words, file=file, count=linked)
    return replace(contents, notes=(*contents.notes, note.advising("Save it with their contents.")))


def _in_version_22(text: str) -> str:
    """fastkml passes over other versions, and refuses the undeclared prefixes that Google Earth allows."""
    # Old files may lack the outermost element.
    body = re.sub(r"(?s)<!--.*?-->|<\?xml\b[^<>]*>|<!DOCTYPE[^<>]*>|</?(?:\w+:)?kml\b[^<>]*>", "", text)
    body = re.sub(r"""\sxmlns(?::\w+)?\s*=\s*(?:"[^"]*"|'[^']*')""", "", body)
    if root := re.search(r"<(\w+:)kml\b", text):
        body = re.sub(f"(</?){root[1]}", r"\1", body)
    prefixes = {*re.findall(r"[<\s]([A-Za-z_]\w*+):\w++(?=[\s=/>])", body, re.ASCII)} - {"gx", "xml", "xmlns"}
    declared = "".join(f' xmlns:{prefix}="urn:{prefix}"' for prefix in sorted(prefixes))
    return f"<kml {_NAMESPACES}{declared}>{body}</kml>"


def _features(container: Any, folder: str) -> Iterator[Feature]:
    from fastkml import Placemark

    for each in container.features:
        if isinstance(each, Placemark):
            geometry = each.geometry and each.geometry.__geo_interface__
            yield Feature(geometry or None, _values(each) | {"folder": folder})
        elif hasattr(each, "features"):
            yield from _features(each, cell_text(each.name) or folder)


def _values(placemark: Any) -> dict[str, str]:
    values = {"name": placemark.name, "address": placemark.address}
    for element in placemark.extended_data.elements if placemark.extended_data else ():
        values |= {each.name: each.value for each in getattr(element, "data", [element])}
    return {cell_text(name): cell_text(value) for name, value in values.items() if name and value}
