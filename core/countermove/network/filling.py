"""Whole columns of values at once."""

from dataclasses import replace

import numpy as np

from countermove.arrays import Floats
from countermove.errors import InputError
from countermove.network.editing import check_value, with_links
from countermove.network.merging import Links
from countermove.network.model import Network
from countermove.network.placing import coordinate_names, straight_lengths
from countermove.network.roles import Kind


def fill(
    network: Network, kind: Kind, column: str, values: Floats | None, only_blanks: bool = False
) -> Network:
    """The network with `values` in a column, or without the column if they are None."""
    columns = dict(network.link_values if kind == "links" else network.node_values)
    old = columns.pop(column, None)
    if values is not None:
        if not len(values):
            raise InputError(f"The network has no {kind} to fill. Add some first.")
        check_value(column, values.min())
        check_value(column, values.max())
        columns[column] = np.where(np.isnan(old), values, old) if only_blanks and old is not None else values
    if network.source is not None and (values is None or not only_blanks):
        network = replace(network, source=network.source.without(kind, column))
    if kind == "links":
        return replace(network, link_values=columns)
    filled = replace(network, node_values=columns)
    return replace(filled, positions=None) if column in (coordinate_names(filled) or ()) else filled


def random_values(size: int, low: float, high: float, whole: bool, seed: int) -> Floats:
    """Drawn evenly from `low` to `high`, both included."""
    random = np.random.default_rng(seed)
    least, most = (np.ceil(low), np.floor(high)) if whole else (low, high)
    if not -1e15 <= least <= most <= 1e15:
        kind = "whole numbers" if whole else "numbers"
        raise InputError(f"{kind.capitalize()} cannot be drawn from {low:g} to {high:g}. Change the range.")
    if whole:
        return random.integers(int(least), int(most) + 1, size).astype(float)
    digits = 3 - int(np.floor(np.log10(high - low or 1)))
    return np.clip(np.round(random.uniform(low, high, size), max(0, digits)), low, high)


def both_ways(network: Network) -> Network:
    """Each two-way link as two one-way links, which can then hold different values."""
    if network.directed:
        return network
    tails, heads, links = network.arcs
    columns = {name: values[links] for name, values in network.link_values.items()}
    return with_links(network, Links(tails, heads, columns, links), directed=True)


def inverse_in_degrees(network: Network) -> Floats:
    """For each link of a directed network, 1 over the number of links into its target."""
    return 1 / np.bincount(network.targets, minlength=network.node_count)[network.targets]


def lengths_from_coordinates(network: Network) -> Floats:
    return straight_lengths(network, network.sources, network.targets) if network.link_count else np.zeros(0)
