"""Which of the user's data a file holds. It is found by searching what is written, not by listing it."""

import html
import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise, product, zip_longest
from typing import Any

from countermove.figures.replay import Trace
from countermove.network import Network
from countermove.network.columns import group_columns, node_texts
from countermove.network.roles import COORDINATES, DIRECTION, DISTANCE, NUMERIC_ROLES, POSITIONS, Need, title
from countermove.solving import Problem
from countermove.text import listing

_NUMBER = re.compile(r"(-?\d[\d,]*(?:\.(\d+))?)\s?(%|million|m\b|billion|bn|trillion)?")
_SCALES = {"%": 0.01, "million": 1e6, "m": 1e6, "billion": 1e9, "bn": 1e9, "trillion": 1e12}
# No name is cut shorter than the first anywhere, or than the second on pointing at it.
_SHORTEST_CUT, _UNCUT = 6, 50
_ABOUT_POINTS = ("customdata", "hovertext")
_MOST_LISTED = 20

Spot = tuple[float, float]


def disclosure(
    problem: Problem[Any, Any],
    network: Network,
    asked: Sequence[Any],
    words: Iterable[str],
    parts: Sequence[Trace],
) -> list[str]:
    """A line for each kind of data in a file's `words` and in the `parts` of its pictures.

    `asked` has the settings that were solved. The parts still have their `customdata`, which says what each
    point is, and is not itself written.
    """
    # A name may be wrapped over several lines.
    labels = (each for part in parts for each in part.get("text") or () if isinstance(each, str))
    unwrapped = [each.replace("<br>", " ") for each in labels if "<br>" in each]
    text = _Text(words, _lines_in([*parts, *unwrapped]))
    if not problem.samples:
        return _of_model(asked[0].text, text)
    needs = [need for each in asked for need in problem.needs(network, each)]
    # Events are read from the user's tables, but kept among the settings.
    events = [event.name for event in getattr(asked[0], "events", ()) if text.has(event.name)]
    about_events = f"Events, such as {listing(events[:2])}, with their chances and what they hit."
    return [*_of_network(network, needs, text, parts), *[about_events] * bool(events)]


class _Text:
    def __init__(self, words: Iterable[str], labels: Iterable[str]) -> None:
        self._labels = set(labels)
        lines = {" ".join(line.replace("\u2060", "").split()) for line in (*words, *self._labels)}
        self._whole = "\n".join(lines)
        self._cut = "\n".join(line for line in lines if "…" in line)
        self._tokens = set(re.findall(r"\w+", self._whole))

    def has(self, name: str) -> bool:
        """Whole or cut short. A name that is only a number counts where it stands alone, as a label."""
        if name in self._labels or not any(map(str.isalpha, name)):
            return name in self._labels
        name = " ".join(name.split())
        if self._tokens.issuperset(re.findall(r"\w+", name)) and name in self._whole:
            return True
        ends = range(_SHORTEST_CUT, len(name)) if name[:_SHORTEST_CUT] in self._cut else ()
        return any(f"{name[:end]}…" in self._cut for end in ends)


def _lines_in(value: Any) -> Iterator[str]:
    """Every text in a part of a picture, as it reads."""
    if isinstance(value, str):
        yield from (html.unescape(line).replace("\u2060", "") for line in re.split(r"<[^>]*>", value))
    elif isinstance(value, dict):
        yield from _lines_in([each for key, each in value.items() if key != "customdata"])
    elif isinstance(value, list):
        for each in value:
            if not isinstance(each, float | int | None):
                yield from _lines_in(each)


def _of_model(model: str, text: _Text) -> list[str]:
    from countermove.problems.bilevel import program_of

    program = program_of(model)
    names = [
        name for name in (*program.names, *(row.name for row in program.rows)) if name and text.has(name)
    ]
    return [
        *[f"Names from your model: {listing(names, 4)}."] * bool(names),
        "Its comments, and the numbers that the pictures show. A small model can be read off whole.",
    ]


def _of_network(network: Network, needs: Sequence[Need], text: _Text, parts: Sequence[Trace]) -> list[str]:
    names = [label for label in network.labels if text.has(label)]
    ids = [one for one, label in zip(network.ids, network.labels, strict=True) if one != label]
    ids = [each for each in ids if any(map(str.isalpha, each)) and text.has(each)]
    spots = {spot for part in parts for spot in _spots(part) if spot}
    places = {spot: nodes for spot, nodes in _places(network).items() if spot in spots}
    placed = set().union(*places.values())
    at: dict[Spot | None, set[int]] = defaultdict(set, {spot: {*nodes} for spot, nodes in places.items()})
    said: dict[int, set[str]] = defaultdict(set)
    for node, spot, hover in _points(network, parts):
        at[spot].add(node)
        said[node].update(hover)
    links = _links_drawn(network, parts, at)
    values = [*_node_values(network, said), *_link_values(network, parts, links)]
    groups = [
        name
        for name in group_columns(network)
        if text.has(name) or any(map(text.has, set(node_texts(network, name)) - {""} - {*network.labels}))
    ]
    used = [title(role) for role in _roles_used(network, needs) if title(role) not in values]
    lines = {
        f"Names: {_share(len(names), network.node_count)}, such as {listing(names[:2])}.": names,
        f"Ids, such as {listing(ids[:2])}.": ids,
        f"Places: the exact coordinates of {_share(len(placed), network.node_count)}.": placed,
        f"Links: {_share(len(links), network.link_count)}.": links,
        "One link, as an example of their direction.": DIRECTION in needs
        and network.link_count
        and not links,
        f"Values, one by one: {listing(values, _MOST_LISTED)}.": values,
        f"Groups: {listing(groups, _MOST_LISTED)}.": groups,
        f"Figures worked out from {listing(used, _MOST_LISTED)}, which may give single values away.": used,
        f"The name “{network.name}”, and the headings of the columns used.": text.has(network.name),
    }
    return [line for line, is_held in lines.items() if is_held]


def _share(part: int, whole: int) -> str:
    return f"all {whole:,}" if part == whole else f"{part:,} of {whole:,}"


def _spots(part: Trace) -> list[Spot | None]:
    """None where a line is broken."""
    return [
        _spot(x, y) if isinstance(x, float | int) and isinstance(y, float | int) else None
        for x, y in zip(part.get("x") or (), part.get("y") or (), strict=False)
    ]


def _spot(x: float, y: float) -> Spot:
    return round(x, 6), round(y, 6)


def _places(network: Network) -> dict[Spot, set[int]]:
    """The nodes at each of the user's coordinates. A longitude may be drawn a full turn away."""
    found = defaultdict(set)
    for pair, turns in ((("x", "y"), [0]), (("longitude", "latitude"), [-360, 0, 360])):
        for node, (x, y) in enumerate(network.points(*pair).tolist()):
            for turn in turns if math.isfinite(x + y) else ():
                found[_spot(x + turn, y)].add(node)
    return found


def _points(network: Network, parts: Sequence[Trace]) -> Iterator[tuple[int, Spot | None, list[str]]]:
    """Each node that is drawn, where, and what is said of it on pointing. Not all can be told by an id."""
    named = defaultdict(list)
    for node, label in enumerate(network.labels):
        named[label[:_UNCUT]].append(node)
    for part in parts:
        for spot, key, hover in zip_longest(_spots(part), *(part.get(key) or () for key in _ABOUT_POINTS)):
            name, *said = [*filter(None, _lines_in(hover))] or [""]
            has_id = isinstance(key, str) and key in network.index
            for node in [network.index[str(key)]] if has_id else named.get(name[:_UNCUT], ()):
                yield node, spot, said


def _links_drawn(network: Network, parts: Sequence[Trace], at: Mapping[Spot | None, set[int]]) -> list[int]:
    """Those between whose ends some line runs. `at` has the nodes at each spot."""
    lines = {pair for part in parts if "lines" in part.get("mode", "") for pair in pairwise(_spots(part))}
    joined = {
        frozenset(ends)
        for start, end in lines
        if start and end
        for ends in product(at.get(start, ()), at.get(end, ()))
    }
    ends = zip(network.sources.tolist(), network.targets.tolist(), strict=True)
    return [link for link, pair in enumerate(ends) if frozenset(pair) in joined]


def _numbers_in(texts: Iterable[str]) -> set[tuple[float, float]]:
    """Each with how far it may have been rounded."""
    found = set()
    for line in texts:
        for digits, decimals, word in _NUMBER.findall(line):
            for scale in {1.0, _SCALES.get(word, 1.0)}:
                found.add((scale * float(digits.replace(",", "")), scale * 0.501 * 10.0 ** -len(decimals)))
    return found


def _is_among(value: float, numbers: Iterable[tuple[float, float]]) -> bool:
    """A 0 for a small fraction, or a 1 for 1.4, gives nothing away."""
    return any(abs(value - number) <= min(slack, 0.05 * abs(value)) for number, slack in numbers)


def _is_mostly(matches: Sequence[bool]) -> bool:
    """A few values of any column equal some number by chance."""
    return 2 * sum(matches) > len(matches)


def _node_values(network: Network, said: Mapping[int, set[str]]) -> list[str]:
    """The columns whose values are in what is `said` on pointing at their nodes."""
    numbers = {node: _numbers_in(lines) for node, lines in said.items() if lines}
    return [
        title(role)
        for role, column in network.node_values.items()
        if role not in (*COORDINATES, *POSITIONS)
        if _is_mostly([_is_among(column[at], each) for at, each in numbers.items() if abs(column[at]) > 0])
    ]


def _link_values(network: Network, parts: Sequence[Trace], links: Sequence[int]) -> list[str]:
    """The columns whose values are written on the links, or show on pointing at them."""
    on_links = (part for part in parts if part.get("meta") in ("weights", "roads"))
    numbers = _numbers_in(set(_lines_in([[part.get("text"), part.get("hovertext")] for part in on_links])))
    return [
        title(role)
        for role, column in network.link_values.items()
        if _is_mostly([_is_among(each, numbers) for each in set(column[links].tolist()) if abs(each) > 0])
    ]


def _roles_used(network: Network, needs: Iterable[Need]) -> list[str]:
    """Totals, distances and the sizes of markers are worked out from these."""
    roles = []
    for need in needs:
        role = "length" if need == DISTANCE else need.role
        # Weights can stand in for lengths.
        role = "weight" if role == "length" and role not in network.link_values else role
        is_amount = need.may_use_column and role in NUMERIC_ROLES and role not in COORDINATES
        if is_amount and role in network.values_of(need.kind):
            roles.append(role)
    return list(dict.fromkeys(roles))
