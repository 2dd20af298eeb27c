"""The nodes that must, or may never, be seeds: the settings and their checks, for both influence problems."""

from collections.abc import Sequence
from difflib import get_close_matches

import numpy as np

from countermove.arrays import Bools, Floats
from countermove.errors import InputError
from countermove.network import Network
from countermove.notes import ASK, Part, remedy
from countermove.solving import setting
from countermove.text import listing, shorten

# Sums may pass a budget by this share, so that 0.1 + 0.2 is 0.3.
TOLERANCE = 1e-9
FOLD = "Must and never"
_MUST, _NEVER = "Must be seeds", "Never seeds"
_MUST_LIST, NEVER_LIST = remedy(_MUST, must=ASK), remedy(_NEVER, never=ASK)
# With more nodes, looking for a near spelling would hold up the page.
_MOST_TO_COMPARE = 5_000


def must_setting() -> tuple[str, ...]:
    return setting((), _MUST, "Ids or names. They count against what we may spend.", fold=FOLD)


def never_setting() -> tuple[str, ...]:
    return setting((), _NEVER, "Ids or names. They can still be reached, and sway others.", fold=FOLD)


def nodes_by_connections(network: Network) -> dict[str, str]:
    """Labels by id, the best connected first."""
    nodes = network.ids_of(np.argsort(-network.degrees, kind="stable"))
    return dict(zip(nodes, network.labels_of(nodes), strict=True))


def must_and_never(
    network: Network,
    must: Sequence[str],
    never: Sequence[str],
    costs: Floats,
    budget: float,
    limit: Part = "",
) -> tuple[Bools, Bools]:
    """For each node, whether it must be a seed and whether it may not be.

    Where the budget is a number of seeds, give costs of 1 and say so in `limit`, as in "the 3 seeds allowed".
    """
    required, barred = np.zeros((2, network.node_count), bool)
    required[nodes_named(network, must, _MUST_LIST)] = True
    barred[nodes_named(network, never, NEVER_LIST)] = True

    def names(chosen: Bools) -> str:
        return listing([f'"{network.labels[node]}"' for node in np.flatnonzero(chosen)])

    if (required & barred).any():
        raise InputError(
            f"{names(required & barred)} cannot be in both lists, ",
            _MUST_LIST,
            " and ",
            NEVER_LIST,
            ". Shorten one of them.",
            kind="conflict",
        )
    if (cost := costs[required].sum()) > budget * (1 + TOLERANCE):
        excess = (
            ("that is more than ", limit)
            if limit
            else (f"that costs {cost:.12g}, which is over the budget of {budget:.12g}",)
        )
        raise InputError(
            _MUST_LIST,
            f" names {names(required)}: ",
            *excess,
            ". Name fewer, or raise the budget.",
            kind="over-budget",
        )
    return required, barred


def nodes_named(network: Network, names: Sequence[str], where: Part) -> list[int]:
    """The node of each name. One that fits no node, or several, is refused with `where` it was given."""
    nodes = []
    for name, fitting in zip(names, _fitting(network, names), strict=True):
        start = f' names "{shorten(name)}"'
        if not fitting:
            known = {*network.ids, *network.labels} if network.node_count <= _MOST_TO_COMPARE else ()
            close = get_close_matches(name, known, n=1, cutoff=0.75)
            hint = f'Did you mean "{shorten(close[0])}"?' if close else "Correct it, or take it out."
            raise InputError(
                where,
                f"{start}, which is unknown: no node has that id or name. {hint}",
                kind="unknown-node",
                name=name,
            )
        if len(fitting) > 1:
            ids = listing(network.ids_of(fitting))
            raise InputError(
                where,
                f"{start}, which fits the nodes with ids {ids}. Give the id of the one you mean.",
                kind="ambiguous-node",
                name=name,
            )
        nodes.append(fitting[0])
    return nodes


def _fitting(network: Network, names: Sequence[str]) -> list[list[int]]:
    """For each name the node with that id, or else those with that label, or else either in any case."""
    labelled: dict[str, list[int]] = {}
    folded: dict[str, list[int]] = {}
    if any(name not in network.index for name in names):
        for node, (node_id, label) in enumerate(zip(network.ids, network.labels, strict=True)):
            labelled.setdefault(label, []).append(node)
            for spelling in {node_id.casefold(), label.casefold()}:
                folded.setdefault(spelling, []).append(node)
    return [
        [network.index[name]]
        if name in network.index
        else labelled.get(name, folded.get(name.casefold(), []))
        for name in names
    ]
