"""Graphviz DOT, by its published grammar: defaults, ports, links between groups and strict graphs."""

import re
from collections.abc import Iterator
from itertools import pairwise, product
from typing import NamedTuple

from countermove.errors import InputError
from countermove.network.source import Contents
from countermove.notes import Note
from countermove.reading import limits
from countermove.reading.formats.records import Records, further_networks
from countermove.text import count, shorten

_TOKEN = re.compile(
    r"(?:\s++|(?:#|//).*+|/\*(?s:.*?)\*/)*+"
    r'(?:(?P<quoted>"(?:[^"\\]|\\(?s:.))*+")|(?P<mark>-[->]|[{}\[\];,=:+<])'
    r"|(?P<word>-?[\w.\x80-\U0010ffff]++)|(?P<other>(?s:.))|(?P<end>\Z))"
)
_ANGLE = re.compile("[<>]")
_KEYWORDS = ("strict", "graph", "digraph", "subgraph", "node", "edge")
Values = dict[str, str]
# The values that new nodes and links start with, under "node" and "edge".
Defaults = dict[str, Values]


class _Token(NamedTuple):
    # A keyword or a mark as itself; else "id", "end" or "other".
    kind: str
    text: str
    line: int


def read_dot(file: str, text: str) -> Contents:
    tokens = _Tokens(file, text)
    graph, further = _Graph(tokens), 0
    while not tokens.skip("end"):
        if not tokens.skip(";"):
            _Graph(tokens)
            further += 1
    nodes, links = Records(file, "nodes"), Records(file, "links")
    for node, (line, values) in graph.nodes.items():
        label = re.sub(r"\\[nlr]", " ", values.pop("label", "").replace("\\N", node)).strip()
        place = values.pop("pos", "").rstrip("!").split(",")
        drawn = dict(zip(("position_x", "position_y"), place, strict=False))
        nodes.add(line, values | drawn | {"id": node, "label": label})
    for line, source, target, values in graph.links.values():
        links.add(line, _link(values, source, target))
    notes = further_networks(further)
    if graph.repeats:
        words = f"Merged {count(graph.repeats, 'repeated link')}, as a strict graph has each link once."
        notes += (Note.warning("merged", words, count=graph.repeats),)
    sheet = links.sheet(unit_weights=True)
    return Contents(file, "Graphviz DOT", sheet, (nodes.sheet(),), graph.directed, notes=notes)


def _link(values: Values, source: str, target: str) -> Values:
    values.pop("pos", None)
    arrows = values.pop("dir", "")
    source, target = (target, source) if arrows == "back" else (source, target)
    if arrows:
        values["direction"] = "undirected" if arrows in ("both", "none") else "directed"
    # Hand-written graphs put a link's number in its label.
    if "weight" not in values and re.fullmatch(r"\d+(\.\d+)?", values.get("label", "")):
        values["weight"] = values["label"]
    return values | {"source": source, "target": target}


class _Tokens:
    def __init__(self, file: str, text: str) -> None:
        self.file, self._rest = file, _tokens_of(text)
        self.next = next(self._rest)

    def skip(self, *kinds: str) -> bool:
        if is_next := self.next.kind in kinds:
            self.next = next(self._rest, self.next)
        return is_next

    def take(self, *kinds: str) -> _Token:
        token = self.next
        if not self.skip(*kinds):
            where = "its end" if token.kind == "end" else f'"{shorten(token.text)}"'
            raise InputError(
                f"{self.file}, line {token.line}: the DOT is broken or cut short, at {where}. "
                "Correct it, or export the network again."
            )
        return token

    def name(self) -> str:
        parts = [self.take("id").text]
        while self.skip("+"):
            parts.append(self.take("id").text)
        return "".join(parts)

    def attributes(self) -> Values:
        values = {}
        while self.skip("["):
            while not self.skip("]"):
                name = self.name()
                values[name] = self.name() if self.skip("=") else ""
                self.skip(",", ";")
        return values


def _tokens_of(text: str) -> Iterator[_Token]:
    at, counted, line = 0, 0, 1
    while found := _TOKEN.match(text, at):
        kind, at = str(found.lastgroup), found.end()
        word, start = found[kind], found.start(kind)
        line, counted = line + text.count("\n", counted, start), start
        if word == "<":
            at = _end_of_html(text, start)
            yield _Token("id", re.sub("<[^<>]*>", " ", text[start + 1 : at - 1]).strip(), line)
        elif kind == "quoted":
            yield _Token("id", word[1:-1].replace('\\"', '"').replace("\\\n", ""), line)
        elif kind == "word":
            yield _Token(word.lower() if word.lower() in _KEYWORDS else "id", word, line)
        else:
            yield _Token(word if kind == "mark" else kind, word, line)


def _end_of_html(text: str, start: int) -> int:
    depth = 0
    for angle in _ANGLE.finditer(text, start):
        depth += 1 if angle[0] == "<" else -1
        if not depth:
            return angle.end()
    return len(text)


class _Graph:
    """Reads the next graph from the tokens."""

    def __init__(self, tokens: _Tokens) -> None:
        self._tokens, self._is_strict = tokens, tokens.skip("strict")
        self.directed = tokens.take("graph", "digraph").kind == "digraph"
        # Each with its line and its values. In a strict graph, a link's key is its ends.
        self.nodes: dict[str, tuple[int, Values]] = {}
        self.links: dict[object, tuple[int, str, str, Values]] = {}
        self.repeats = 0
        self._named_groups: dict[str, dict[str, None]] = {}
        self._group({"node": {}, "edge": {}}, 0)

    def _group(self, inherited: Defaults, depth: int) -> list[str]:
        """An optional name, and statements in braces. Gives the nodes in it, with those it had before."""
        tokens = self._tokens
        limits.require_depth(f"{tokens.file}, line {tokens.next.line}", depth)
        members = self._named_groups.setdefault(tokens.name(), {}) if tokens.next.kind == "id" else {}
        defaults = {kind: dict(values) for kind, values in inherited.items()}
        if depth and members and tokens.next.kind != "{":
            return list(members)
        tokens.take("{")
        while not tokens.skip("}"):
            if tokens.next.kind in ("node", "edge", "graph"):
                defaults.get(tokens.take(tokens.next.kind).kind, {}).update(tokens.attributes())
            elif not tokens.skip(";"):
                members.update(dict.fromkeys(self._statement(defaults, depth)))
        return list(members)

    def _statement(self, defaults: Defaults, depth: int) -> list[str]:
        """Nodes, a group or a chain of links. Gives the nodes in it."""
        tokens, line = self._tokens, self._tokens.next.line
        is_group = tokens.next.kind != "id"
        ends = [self._end(defaults, depth)]
        while tokens.skip("->", "--"):
            ends.append(self._end(defaults, depth))
        values = tokens.attributes()
        for node in ends[0] if len(ends) == 1 and not is_group else ():
            self.nodes[node][1].update(values)
        for sources, targets in pairwise(ends):
            listed = len(self.links) + self.repeats + len(sources) * len(targets)
            limits.require_within(tokens.file, listed, limits.MOST_LINKS, "links")
            for pair in product(sources, targets):
                key = (pair if self.directed else frozenset(pair)) if self._is_strict else len(self.links)
                self.repeats += key in self.links
                self.links.setdefault(key, (line, *pair, dict(defaults["edge"])))[3].update(values)
        return [node for end in ends for node in end]

    def _end(self, defaults: Defaults, depth: int) -> list[str]:
        """A group, or nodes between commas. A setting of the graph, `name = value`, has none."""
        tokens = self._tokens
        names: list[str] = []
        if tokens.skip("subgraph") or tokens.next.kind == "{":
            return self._group(defaults, depth + 1)
        while not names or tokens.skip(","):
            line, name = tokens.next.line, tokens.name()
            if tokens.skip("="):
                tokens.name()
                break
            while tokens.skip(":"):
                # A port says only where on the node a link is drawn.
                tokens.name()
            self.nodes.setdefault(name, (line, dict(defaults["node"])))
            names.append(name)
        return names
