"""Which column of a table plays which role, judged by its name."""

import re
import unicodedata
from collections.abc import Sequence

from core.network.roles import LINK_COLUMNS, NODE_COLUMNS, Kind

POSITIONS = ("position_x", "position_y")
ROLES: dict[Kind, tuple[str, ...]] = {
    "links": ("source", "target", *LINK_COLUMNS, "direction"),
    "nodes": ("id", "label", *NODE_COLUMNS, *POSITIONS),
}
# Names that could hardly be anything but a header.
PLAIN_ENDS = (
    *("source target", "from to", "src dst", "src dest", "src tgt", "src trg", "origin destination"),
    *("source destination", "origin dest", "sender receiver", "sender recipient", "von nach", "quelle ziel"),
    *("kaynak hedef", "nereden nereye", "origen destino", "origine destination", "source cible"),
    *("مبدا مقصد", "از به"),
)
TOTAL = re.compile(r"(?i)((grand|sub) ?)?(totals?|sum|summe|gesamt|toplam|جمع):?")
# Names that could also be those of two nodes.
_OTHER_ENDS = ("start end", "tail head", "parent child", "ego alter", "source sink", "u v", "i j", "de a")
_END_WORDS = r"(node|vertex|id|name|label|city|station|airport|place|point)*"
# Best first.
_SYNONYMS = {
    "links": {
        "weight": "edgeweight linkweight w wt value strength count frequency gewicht poids peso agirlik وزن",
        "probability": "prob p pr chance wahrscheinlichkeit olasilik احتمال",
        "length": "distance dist len edgelength linklength km miles kilometres kilometers cost traveltime "
        "lange laenge entfernung distanz longueur distancia uzunluk mesafe طول فاصله",
        "direction": "type directed",
    },
    "nodes": {
        "id": "nodeid node vertex vertexid key knoten dugum شناسه گره index no nr number",
        "label": "name nodename nodelabel sharedname city cityname town place site location title "
        "stadt ort nom nombre ad isim sehir نام شهر",
        "x": "xcoord xcoordinate coordx xpos posx easting",
        "y": "ycoord ycoordinate coordy ypos posy northing",
        "latitude": "lat breite breitengrad latitud enlem عرضجغرافیایی",
        "longitude": "lon long lng langengrad longitud boylam طولجغرافیایی",
        "demand": "demands firstdemand demand1 population pop weight w nachfrage bedarf einwohner "
        "demande demanda talep nufus تقاضا جمعیت",
    },
}


def plain_name(name: str) -> str:
    """Without case, accents, punctuation or a unit: `Länge (km)` gives `lange`."""
    name = re.sub(r"(?<=\S)\s*[(\[].*|[ _](km|mi|m|miles|deg)$", "", name[:80].casefold())
    letters = unicodedata.normalize("NFKD", name.translate(str.maketrans("ıيك", "iیک")))
    return "".join(filter(str.isalnum, letters))


def named_ends(header: Sequence[str], pairs: Sequence[str] = (*PLAIN_ENDS, *_OTHER_ENDS)) -> dict[str, int]:
    """The source and target columns, if both are among `pairs` (also as `from_node`, `SourceId`...)."""
    names = [plain_name(name) for name in header]
    for pair in pairs:
        found = []
        for end in pair.split():
            pattern = re.compile(_END_WORDS + end + _END_WORDS)
            matches = [column for column, name in enumerate(names) if pattern.fullmatch(name)]
            found += sorted(matches, key=lambda column: len(names[column]))[:1]
        if len(found) == 2:
            return {"source": found[0], "target": found[1]}
    return {}


def numbered_ends(header: Sequence[str]) -> dict[str, int]:
    """Two columns such as `Vertex 1` and `Vertex 2`, or `person_a` and `person_b`."""
    names = [plain_name(name) for name in header]
    for column, name in enumerate(names):
        twin = name[:-1] + {"1": "2", "a": "b"}.get(name[-1:], "?")
        if name[:-1].isalpha() and name[:-1] not in ("x", "y", "demand") and twin in names:
            return {"source": column, "target": names.index(twin)}
    return {}


def named_roles(header: Sequence[str], kind: Kind) -> dict[str, int]:
    """The roles that the names suggest, each column playing at most one."""
    roles = (named_ends(header) or numbered_ends(header)) if kind == "links" else {}
    names = [plain_name(name) for name in header]
    for role in ROLES[kind]:
        if role in ("source", "target"):
            continue
        for wanted in (plain_name(role), *_SYNONYMS[kind].get(role, "").split()):
            free = [at for at, name in enumerate(names) if name == wanted and at not in roles.values()]
            if free:
                roles[role] = min(free, key=lambda column: header[column] != role)
                break
    return roles
