"""The terms of the other questions: a target, groups and their floor, and the sources of a rumour."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from countermove.arrays import Ints
from countermove.errors import InputError
from countermove.network import Network
from countermove.network.columns import group_columns, node_texts, sheets_of
from countermove.notes import ASK, Remedy, remedy
from countermove.problems.influence.settings import Settings
from countermove.problems.seeds import nodes_named
from countermove.text import count, listing, shorten

# A goal may be missed by this share of itself, so that 0.44 of 25 people is 11.
SLACK = 1e-9
MOST_GROUPS = 100
GOAL_METHODS, RUMOUR_METHODS = ("exact", "milp"), ("exact", "milp", "greedy", "degree")
# A column is taken for the groups unasked if it makes no more than this.
_FEW_GROUPS = 40
_YES = frozenset({"yes", "y", "true", "1", "1.0", "x", "✓", "ja", "oui", "sí", "si", "evet"})
_NO = frozenset({"no", "n", "false", "0", "0.0", "", "-", "nein", "non", "hayır"})
_TARGET, _FLOOR = remedy("a target", target=ASK), remedy("a floor", floor=ASK)
_RUMOUR = remedy("a rumour", rumour=ASK)


@dataclass(frozen=True, eq=False)
class Groups:
    """The nodes by their cell in a column. Those whose cell is blank are the group "", which has no floor."""

    column: str
    names: tuple[str, ...]
    of_node: Ints

    @property
    def sizes(self) -> Ints:
        return np.bincount(self.of_node)

    @property
    def named(self) -> Ints:
        return np.flatnonzero([bool(name) for name in self.names])

    @property
    def blank_count(self) -> int:
        return len(self.of_node) - int(self.sizes[self.named].sum())


def check_question(settings: Settings) -> None:
    """Refuse terms that do not make one question, or that the method cannot honour."""
    has_rumour, has_floor = settings.has_rumour, settings.floor is not None
    for is_clash, first, second in (
        (has_rumour and settings.has_target, _RUMOUR, _TARGET),
        (has_rumour and has_floor, _RUMOUR, _FLOOR),
        (settings.has_target and settings.budget is not None, _TARGET, remedy("a budget", budget=ASK)),
        (None not in (settings.target, settings.target_share), _TARGET, "a target share"),
    ):
        if is_clash:
            raise InputError("There cannot be both ", first, " and ", second, ". Drop one.", kind="conflict")
    if has_rumour and settings.block is None and settings.budget is None:
        raise InputError(
            "A rumour has its sources, so no seeds are chosen. Say ",
            remedy("how many nodes to block", block=ASK),
            ", or give ",
            remedy("a budget", budget=ASK),
            ".",
            kind="missing",
        )
    if settings.block is not None and not has_rumour:
        raise InputError(
            "The rumour has no source. ", remedy("Name at least one", rumour=ASK), ".", kind="missing"
        )
    if has_floor and settings.group is None:
        raise InputError(
            "A floor needs groups. ", remedy("Name their column", group=ASK), ".", kind="missing"
        )
    if settings.true_reach:
        _check_method(settings, remedy("an automatic sample", scenarios="auto"), "exact")
    if has_rumour:
        _check_method(settings, _RUMOUR, *RUMOUR_METHODS)
    if settings.has_goal:
        _check_method(settings, _TARGET if settings.has_target else _FLOOR, *GOAL_METHODS)


def _check_method(settings: Settings, term: Remedy, *methods: str) -> None:
    if settings.method not in methods:
        choices = " or ".join(filter(None, (", ".join(methods[:-1]), methods[-1])))
        raise InputError(
            f'The method "{shorten(settings.method)}" cannot honour ',
            term,
            ". ",
            remedy(f"Use the method {choices}", method="exact" if len(methods) == 1 else ASK),
            ".",
            kind="wrong-method",
        )
    if settings.replications:
        raise InputError(
            remedy("Replications", replications=ASK),
            " cannot be combined with ",
            term,
            ". Drop them: an automatic sample bounds the true optimum itself.",
            kind="conflict",
        )


def target_of(settings: Settings, whole: float) -> float:
    """The reach that is asked for, where reaching everyone is worth `whole`; 0 if there is no target."""
    return settings.target or (settings.target_share or 0.0) * whole


def groups_of(network: Network, settings: Settings) -> Groups | None:
    """By the column that the settings name, or else by the first that makes a few, other than yes and no."""
    if settings.group is None:
        found = (_grouped(network, column) for column in group_columns(network))
        few = (each for each in found if 2 <= len(each.named) <= _FEW_GROUPS)
        return next((each for each in few if not _are_yes_or_no(each.names)), None)
    groups = _grouped(network, settings.group)
    if not 0 < len(groups.named) <= MOST_GROUPS:
        others = listing([f'"{each}"' for each in group_columns(network) if each != settings.group], empty="")
        raise InputError(
            f'The column "{shorten(settings.group)}" makes {count(len(groups.named), "group")}. ',
            remedy(f"Choose one that makes 1 to {MOST_GROUPS}", group=ASK),
            f", such as {others}." if others else ".",
            kind="bad-value",
            setting="group",
        )
    return groups


def _grouped(network: Network, column: str) -> Groups:
    names, of_node = np.unique(np.array(node_texts(network, column), object), return_inverse=True)
    return Groups(column, tuple(names), of_node.astype(np.int32))


def yes_or_no_columns(network: Network) -> list[str]:
    """Those that could mark the sources of a rumour."""
    return [each for each in group_columns(network) if _are_yes_or_no(node_texts(network, each))]


def _are_yes_or_no(cells: Iterable[str]) -> bool:
    words = {cell.strip().casefold() for cell in set(cells)}
    return words <= _YES | _NO and not _YES.isdisjoint(words)


def sources_of(network: Network, settings: Settings) -> Ints:
    """Those that are named, and those that the column marks."""
    if not settings.has_rumour:
        return np.zeros(0, np.int32)
    columns = {name.casefold() for sheet, _ in sheets_of(network, "nodes") for name in sheet.names}
    try:
        sources = nodes_named(network, settings.rumour, remedy("Sources of a rumour", rumour=ASK))
    except InputError as error:
        if (
            error.note.kind != "unknown-node"
            or (name := str(error.note.facts["name"])).casefold() not in columns
        ):
            raise
        mend = remedy("take the sources from that column", rumour_column=name)
        raise InputError(
            f'"{shorten(name)}" is not a node but a column. Name nodes, or ', mend, ".", kind="unknown-node"
        ) from None
    if settings.rumour_column is not None:
        sources += _marked(network, settings.rumour_column)
    return np.unique(np.array(sources, np.int32))


def _marked(network: Network, column: str) -> list[int]:
    cells = node_texts(network, column)
    words = [cell.strip().casefold() for cell in cells]
    for node, word in enumerate(words):
        if word not in _YES and word not in _NO:
            raise InputError(
                f'The column "{shorten(column)}" says "{shorten(cells[node])}" for '
                f'"{shorten(network.labels[node])}". Write yes or 1 for the sources of the rumour, and no, 0 '
                "or nothing for the others.",
                kind="bad-value",
                setting="rumour_column",
            )
    if _YES.isdisjoint(words):
        raise InputError(
            f'The column "{shorten(column)}" says yes for nobody. Mark at least one source of the rumour.',
            kind="bad-value",
            setting="rumour_column",
        )
    return [node for node, word in enumerate(words) if word in _YES]
