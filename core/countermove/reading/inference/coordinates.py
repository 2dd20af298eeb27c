"""Coordinates as people write them: 52.5 N, 52°31′12″N, or both in one cell."""

import re

from countermove.network.names import words_of
from countermove.network.numbers import is_number, read_number

_NUMBER = r"\d+(?:[.,]\d+)?"
_ANGLE = re.compile(
    rf"(?P<before>[NSEW])?\s*(?P<sign>[+\-−–])?\s*(?P<degrees>{_NUMBER})\s*(?:[°º˚:]|deg|d)?\s*"
    rf"(?:(?<![\d.,])(?P<minutes>{_NUMBER})\s*(?:['′’´:]|min|m)?\s*"
    rf"(?:(?<![\d.,])(?P<seconds>{_NUMBER})\s*(?:[\"″”]|''|′′|’’|sec|s(?=\s*[NSEW]))?\s*)?)?(?P<after>[NSEW])?"
)
_WKT = re.compile(r"(?i)(?:SRID=\d+;)?POINT\s*Z?\s*\(\s*(\S+)\s+([^\s)]+)[^)]*\)")
# Where a cell may be cut in two, likeliest first.
_CUTS = (r"\s*[;/|]\s*", r",\s+", r",", r"(?<=[NSEW])\s*(?=\d)", r"\s+(?=[NSEW]\s*\d)", r"\s+")
_LETTERS = {"latitude": "NS", "longitude": "EW"}


def read_angle(text: str, role: str) -> float | None:
    """Degrees of latitude or longitude. No angle has thousands, so a comma is a decimal mark."""
    if (plain := read_number(text, "," if "," in text else ".")) is not None:
        return plain
    text = re.sub(r"[new]$|(?<![\d])s$", lambda end: end[0].upper(), text[:60])
    # Aviation writes 53-06-52N.
    found = _ANGLE.fullmatch(re.sub(r"(?<=\d)-(?=\d.*[NSEW]$)", " ", text))
    if found is None:
        return None
    letter = (found["before"] or "") + (found["after"] or "")
    parts = [float((found[part] or "0").replace(",", ".")) for part in ("degrees", "minutes", "seconds")]
    if letter not in ("", *_LETTERS[role]) or max(parts[1:]) > 60 or (found["minutes"] and parts[0] % 1):
        return None
    is_negative = letter in ("S", "W") or found["sign"] not in (None, "+")
    return (parts[0] + parts[1] / 60 + parts[2] / 3600) * (-1 if is_negative else 1)


def halves(text: str, name: str, is_plane: bool = False) -> tuple[str, str] | None:
    """The east and the north of a cell that holds both, in the column `name`."""
    if point := _WKT.fullmatch(text):
        return point[1], point[2]
    text = text.strip("()[] ")
    parts = next((parts for cut in _CUTS if len(parts := re.split(cut, text)) == 2), None)
    if parts is None or len(text) > 100:
        return None
    first, second = parts
    if re.search("[NS]", first) or re.search("[EW]", first):
        is_east_first = bool(re.search("[EW]", first))
    else:
        order = re.search("lat|lon|lng", "".join(words_of(name)))
        is_east_first = is_plane or (order is not None and order[0] != "lat")
    return (first, second) if is_east_first else (second, first)


def pair_roles(cells: list[str], name: str) -> tuple[str, ...]:
    """The two roles that a column with these first cells plays, if it holds both coordinates."""
    words = "".join(words_of(name))
    is_named = re.search(
        "coord|koord|lat|lon|gps|geo|location|position|point|^xy$|经纬|坐标|座標|координат", words
    )
    if (
        not cells
        or any(map(is_number, cells))
        or not (is_named or all(re.search(r"\.\d{3}|°", c) for c in cells))
    ):
        return ()
    pairs = [halves(cell, name) for cell in cells]
    found = [
        (east, north)
        for pair in filter(None, pairs)
        if (east := read_angle(pair[0], "longitude")) is not None
        and (north := read_angle(pair[1], "latitude")) is not None
    ]
    if 2 * len(found) <= len(cells):
        return ()
    is_plane = words.endswith("xy") or any(max(map(abs, pair)) > 180 for pair in found)
    return ("x", "y") if is_plane else ("longitude", "latitude")
