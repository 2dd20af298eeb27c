"""A file to play with, read as its script reads it."""

import base64
import json
import re
import zlib
from dataclasses import replace

from countermove.figures.catalogue import view_of
from countermove.solving import Solved
from countermove.solving.sweeps import settings_at

# By page: a small grid around its example.
GRIDS = {
    "competitive": {"leader_budget": (1, 2, 3), "follower_budget": (1, 2)},
    "influence": {"seeds": (2, 3), "probability": (0.15, 0.3)},
    "fortification": {"protect": (1, 3, 4), "attack": (2, 3)},
    "backup": {"open": (2, 3), "failure": (0.1, 0.4, 0.8)},
    "bilevel": {"land": (10, 12, 15), "quota": (2, 4)},
}


def contents_of(content):
    packed = re.search(rb'<script id="packed"[^>]*>([^<]*)', content)[1]
    return json.loads(zlib.decompress(base64.b64decode(packed)))


def written(content):
    """All that is particular to this file, as text."""
    main = content.decode().partition("<main>")[2].partition("</main>")[0]
    return main + json.dumps(contents_of(content), ensure_ascii=False)


def solved_directly(name, first, spans, at):
    plans = view_of(name).plans
    settings = settings_at(plans.dials(first.network, first.settings), first.settings, spans, at)
    return Solved(first.network, settings, plans.problem.solve(first.network, settings))


def status_pattern(name, solved):
    """Its status line, with any time in it."""
    marked = replace(solved, result=replace(solved.result, seconds=987.0))
    return re.compile(r"[\d.,]+".join(map(re.escape, view_of(name).status(marked).split("987"))))
