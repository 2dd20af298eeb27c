"""Any input gets a reading or a message. FUZZ_ROUNDS makes the search longer, and FUZZ_SEED another."""

import io
import os
import random
import re
import zipfile
from contextlib import suppress
from pathlib import Path

import pytest

from countermove.errors import InputError
from countermove.network import writers
from countermove.problems.bilevel.formats import parse, read_files
from countermove.problems.bilevel.gallery import FOLDER
from countermove.reading import Upload
from tests.network import maps
from tests.network.reading import read, workbook, zipped

ROUNDS, SEED = int(os.environ.get("FUZZ_ROUNDS", 40)), os.environ.get("FUZZ_SEED", "")
ODD = (
    *(
        "",
        "0",
        "-1",
        "1.5",
        "99999999999999999999",
        "1e999",
        "1e-999",
        "nan",
        "inf",
        "null",
        "true",
        "²",
        "٣",
    ),
    *("[]", "{}", '""', "\\", "#", "\n", "\0", "é", *"\"'<>[]{}(),;:=-+* \t"),
)
SMALL = read("from,to,km\na,b,1.5\nb,c,2", "id,x,y\na,0,0\nb,1,2\nc,3,1")
AREA = {"type": "MultiPolygon", "coordinates": [[[[0, 0], [6, 0], [0, 6], [0, 0]]]]}
FEATURES = [*maps.TOWNS, *maps.ROADS, (AREA, {"name": "Park"})]
SAVED = Path(__file__).parent / "workbooks"
NETWORKS = {
    "a.csv": '# Roads\nfrom;to;km\n"a";b;1,5\nb;c;2\n',
    "a.txt": "ada ben 1\n#sun ben 2\nben cleo 3\n",
    "matrix.csv": "km,a,b\na,0,2\nb,2,0\n",
    "a.edges": "a b {'weight': 2}\nb c {}\n",
    "a.adjlist": "a: b, c\nb: d\n",
    "a.sif": "a pp b\nb pp c d\n",
    "a.dot": 'strict digraph g { node [pos="1,2"]; a:n -> {b -1} [weight=2]; subgraph s { c [label=<x>] } }',
    "list.dl": "dl nr=2 nc=2 format=edgelist2\nlabels embedded\ndata:\n1 1 2\n2 1 3\n",
    "matrix.dl": "dl n=3 nm=1 format=lowerhalf diagonal absent\nlabels:\na,b,c\ndata:\n1\n0 2\n",
    "a.net": '*Vertices 3\n1 "a" 0.1 0.2\n*Arcs\n1 2 3\n*Edgeslist\n2 3\n*Matrix\n0 1 0\n0 0 1\n1 0 0\n',
    "a.gml": 'graph [ directed 1 node [ id 1 label "a" graphics [ x 1 y 2 ] ] edge [ source 1 target 2 ] ]',
    "a.mtx": "%%MatrixMarket matrix coordinate real symmetric\n3 3 2\n2 1 1.5\n3 2 2\n",
    "array.mtx": "%%MatrixMarket matrix array real general\n2 2\n0\n1\n2\n0\n",
    "a.vrp": "DIMENSION: 2\nEDGE_WEIGHT_TYPE: GEO\nNODE_COORD_SECTION\n1 0 0\n2 10 10\n"
    "DEMAND_SECTION\n1 0\n2 5\nDEPOT_SECTION\n1\n-1\nEOF\n",
    "a.tsp": "DIMENSION: 3\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: UPPER_ROW\n"
    "EDGE_WEIGHT_SECTION\n1 9\n2\nEOF\n",
    "net.tntp": "<NUMBER OF LINKS> 2\n<FIRST THRU NODE> 2\n~ a b ;\n1 2 900 6 7 ;\n2 3 900 4 5 ;\n",
    "trips.tntp": "<NUMBER OF ZONES> 2\nOrigin 1\n2 : 5.0;\nOrigin 2\n1 : 3;\n",
    "a.json": '{"directed": true, "nodes": [{"id": "a", "x": 1}], "links": [{"source": "a", "target": 1}]}',
    "a.cyjs": '{"elements": [{"data": {"id": "a"}}, {"group": "edges", "data": {"source": 1, "target": 2}}]}',
    "a.graphml": writers.graphml(SMALL),
    "a.gexf": writers.gexf(SMALL),
    "a.geojson": maps.geojson(FEATURES, 32632),
    "a.kml": maps.kml([*maps.TOWNS, *maps.ROADS]),
    "a.shp.zip": maps.zipped_shapefile(maps.TOWNS),
    "roads.shp.zip": maps.zipped_shapefile(maps.ROADS),
    "a.gpkg": maps.geopackage(maps.TOWNS, roads=maps.ROADS),
    "a.parquet": maps.parquet([{"from": "a", "to": "b", "km": 1.5}]),
    "geo.parquet": maps.geoparquet(FEATURES),
    "a.xlsx": workbook({"Links": [["from", "to", "km"], ["a", "b", 1.5], ["b", "c", "=1+1"]]}),
    "a.xls": (SAVED / "roads.xls").read_bytes(),
    "a.ods": (SAVED / "roads.ods").read_bytes(),
}
CITY = {
    ending: (FOLDER / f"city-and-developer.{ending}").read_text() for ending in ("txt", "json", "mps", "aux")
}
MODELS = {
    "text": {"a.txt": CITY["txt"]},
    "json": {"a.json": CITY["json"]},
    "mps": {"a.mps": CITY["mps"], "a.aux": CITY["aux"]},
    "lp": {
        "a.lp": "max\n aim: 4 y - x + 1\nst\n r: 1 <= x + 2 y <= 9\n x - y = 0\nbounds\n x free\n"
        " -1 <= y <= 4\ngeneral\n x\nbinary\n z\nend\n",
        "a.aux": "N 1\nM 1\nOS 1\n@VARSBEGIN\ny 1\n@CONSTSBEGIN\nr\n",
    },
    "shorthand": {
        "a.mps": "ROWS\n N aim\n L r\nCOLUMNS\n y aim -1 r 1\nRHS\n R r 1\nRANGES\n R r 2\n"
        "BOUNDS\n LI B y -1\nENDATA\n",
        "a.aux": "N 1 M 2 LC 1 LR 1 LR 2 LO -1 OS 1 IC 1 IB 0",
    },
}


def mutated(content, chance):
    """With a few words or bytes replaced, repeated or cut out. In an archive, mostly those of one member."""
    content = content.encode() if isinstance(content, str) else content
    if content.startswith(b"PK") and chance.random() < 0.9:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = {name: archive.read(name) for name in archive.namelist()}
        name = chance.choice(
            [name for name in members if re.search(r"towns\.\w+(?<!sbn)$|content|sheet|book", name)]
        )
        return zipped(members | {name: mutated(members[name], chance)})
    if b"\0" in content:
        changed, filled = bytearray(content), [at for at, byte in enumerate(content) if byte]
        for at in chance.choices(filled, k=chance.randint(1, 3)):
            changed[at - chance.randint(0, 1)] = chance.choice((0, 1, 127, 255, chance.randrange(256)))
        return bytes(changed)
    words = re.findall(rb"[\w.]+|\W", content)
    for _ in range(chance.randint(1, 3)):
        start = chance.randrange(len(words) + 1)
        part = slice(start, start + chance.choice((0, 1, 1, 1, 3, 10, 1000)))
        others = (
            [chance.choice(ODD).encode()],
            chance.sample(words, min(1, len(words))),
            words[part] * 2,
            [],
        )
        words[part] = chance.choice(others)
    return b"".join(words)


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("name", NETWORKS)
def test_a_damaged_network_is_read_or_refused(name):
    chance = random.Random(name + SEED)
    assert read(NETWORKS[name], name=name).node_count
    for _ in range(ROUNDS):
        with suppress(InputError):
            assert read(mutated(NETWORKS[name], chance), name=name).node_count


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("kind", MODELS)
def test_a_damaged_model_is_read_or_refused(kind):
    chance, files = random.Random(kind + SEED), {name: text.encode() for name, text in MODELS[kind].items()}
    assert parse(read_files([Upload(*each) for each in files.items()])).names
    for name in chance.choices(list(files), k=3 * ROUNDS):
        damaged = files | {name: mutated(files[name], chance)}
        with suppress(InputError):
            assert parse(read_files([Upload(*each) for each in damaged.items()])).names


@pytest.mark.parametrize("name", ["list.dl", "matrix.dl", "net.tntp"])
def test_a_long_run_of_blank_lines_is_passed_over(name):
    # A pattern that goes back over them would take hours.
    assert read(NETWORKS[name] + "\n" * 300_000).fingerprint == read(NETWORKS[name]).fingerprint
