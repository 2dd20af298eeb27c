"""The checked problem that the settings pose on a network."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

from core.arrays import Floats, Ints
from core.backup.settings import Change, Settings
from core.errors import InputError
from core.network import Network
from core.network.distances import demands, distances_from, length_matrix, link_lengths, metric_of
from core.text import count, shorten

# The best pair; the cheapest change that makes a pair best; or the least travel for a budget.
Goal = Literal["pair", "cost", "travel"]
Pair = tuple[int, int]


@dataclass(frozen=True, eq=False)
class Lever:
    """What may change: present values, their limits, and the costs of a unit up and a unit down."""

    present: Floats
    lowest: Floats
    highest: Floats
    raising: Floats
    lowering: Floats

    def costs(self, values: Floats) -> Floats:
        step = values - self.present
        return np.where(step > 0, step * self.raising, -step * self.lowering) + 0.0

    def cost(self, values: Floats) -> float:
        return float(self.costs(values).sum())

    @property
    def unit(self) -> float:
        """A typical value, by which models are scaled so that solvers' tolerances suit any units."""
        return float(self.present.mean()) or 1.0

    def tidied(self, values: Floats) -> Floats:
        """A solver's values within the limits, without its rounding dust."""
        for mark in (self.lowest, self.present):
            values = np.where(np.abs(values - mark) <= 1e-11 * self.unit, mark, values)
        return np.clip(values, self.lowest, self.highest)


@dataclass(frozen=True, eq=False)
class Instance:
    """`points` is set where travel is in the plane; `lengths` is empty unless it is along links."""

    network: Network
    failure: float
    demands: Floats
    lengths: Floats
    points: Floats | None
    norm: float
    change: Change = "none"
    budget: float | None = None
    pair: Pair | None = None
    sites: Floats | None = None
    allowed: Lever | None = None

    @property
    def size(self) -> int:
        return self.network.node_count

    @property
    def goal(self) -> Goal:
        if self.change == "none":
            return "pair"
        return "cost" if self.budget is None and self.change != "coordinates" else "travel"

    @property
    def is_tree(self) -> bool:
        return 0 < len(self.lengths) == self.size - 1

    @property
    def lever(self) -> Lever:
        assert self.allowed is not None
        return self.allowed

    @property
    def own_pair(self) -> Pair:
        assert self.pair is not None
        return self.pair

    @cached_property
    def roads(self) -> csr_array:
        return length_matrix(self.network, self.lengths)

    def changed(self, values: Floats) -> "Instance":
        """The same instance with new values of what may change."""
        if self.change == "weights":
            return replace(self, demands=values)
        return replace(self, lengths=values) if self.change == "lengths" else replace(self, points=values)

    def distances(self, origins: Ints | tuple[int, ...]) -> Floats:
        """One row per origin, one column per customer."""
        nodes = np.asarray(origins)
        if self.points is not None:
            return lp_norm(self.points[nodes, None] - self.points, self.norm)
        if len(self.lengths):
            return dijkstra(self.roads, directed=False, indices=nodes)
        return distances_from(self.network, nodes)

    def own_distances(self) -> Floats:
        """Two rows: from each of the user's facilities to every customer."""
        if self.sites is not None and self.points is not None:
            return lp_norm(self.sites[:, None] - self.points, self.norm)
        return self.distances(self.own_pair)


def lp_norm(offsets: Floats, norm: float) -> Floats:
    """The length of each (x, y) on the last axis."""
    x, y = np.abs(offsets[..., 0]), np.abs(offsets[..., 1])
    if norm == 1:
        return x + y
    if norm == 2:
        return np.sqrt(x * x + y * y)
    # Dividing by the longer side keeps high powers from overflowing.
    longer = np.maximum(x, y)
    return longer * (1 + (np.minimum(x, y) / np.maximum(longer, 1e-300)) ** norm) ** (1 / norm)


def points_only(network: Network) -> Network:
    """The customers at their coordinates, as sites in the plane see them."""
    none = network.sources[:0]
    return replace(network, sources=none, targets=none, link_values={}, positions=None)


def build_instance(network: Network, settings: Settings) -> Instance:
    settings.check()
    if not network.node_count:
        raise InputError("The network has no nodes. Add some customers.")
    change, points = settings.change, None
    lengths: Floats = np.zeros(0)
    if change == "coordinates" or metric_of(network) == "plane":
        points = network.coordinates()
        if points is None:
            raise InputError(
                "Moving customers needs an x and a y for every node; latitude and longitude will not do. "
                "Add them, or change demands instead."
            )
    elif network.link_count:
        lengths = link_lengths(network)
        _require_connected(network)
    if change == "lengths" and not len(lengths):
        raise InputError("This network has no links whose lengths could change. Change demands instead.")
    weights = demands(network)
    instance = Instance(network, settings.failure, weights, lengths, points, settings.norm, change)
    if change == "coordinates" or (change == "none" and settings.sites and points is not None):
        instance = replace(instance, sites=_sites(settings))
    elif change != "none" or settings.pair:
        instance = replace(instance, pair=_pair(network, settings))
    if change == "none":
        return instance
    return replace(instance, budget=settings.budget, allowed=_lever(instance, settings))


def _require_connected(network: Network) -> None:
    parts, part_of = connected_components(length_matrix(network), directed=False)
    if parts > 1:
        main = part_of == np.bincount(part_of).argmax()
        cut_off, reached = (shorten(network.labels[node]) for node in (main.argmin(), main.argmax()))
        raise InputError(
            f'The network is disconnected: it has {parts:,} parts, and no route joins "{cut_off}" to '
            f'"{reached}". Every customer must be connected to both facilities: add links or remove nodes.'
        )


def _pair(network: Network, settings: Settings) -> Pair:
    if len(settings.pair) != 2:
        raise InputError(
            f"Your pair names {count(len(settings.pair), 'node')}. Name two; they may be the same."
        )
    first, second = network.indices_of(settings.pair).tolist()
    return first, second


def _sites(settings: Settings) -> Floats:
    if [len(site) for site in settings.sites] != [2, 2] or not (np.abs(settings.sites) < 1e100).all():
        raise InputError("Your facilities need two sites, each a finite x and y. Give exactly two.")
    return np.array(settings.sites, float)


def _lever(instance: Instance, settings: Settings) -> Lever:
    network, on_links = instance.network, instance.change == "lengths"

    def column(name: str, default: float | Floats, most: float = np.finfo(float).max) -> Floats:
        given = (network.link_column if on_links else network.node_column)(name, np.nan)
        values = np.where(np.isnan(given), default, given)
        wrong = np.flatnonzero((values < 0) | (values > most))
        if len(wrong):
            item = int(wrong[0])
            who = f"The link {network.link_name(item)}" if on_links else f'Node "{network.labels[item]}"'
            wanted = "a fraction from 0 to 1" if most == 1 else "a finite number of 0 or more"
            raise InputError(f"{who} has {name} {values[item]:g}. Use {wanted}.")
        return values

    raising, lowering = column("increase_cost", 1.0), column("decrease_cost", 1.0)
    if instance.change == "coordinates":
        assert instance.points is not None
        raising = np.column_stack([column(f"increase_cost_{axis}", raising) for axis in "xy"])
        lowering = np.column_stack([column(f"decrease_cost_{axis}", lowering) for axis in "xy"])
        anywhere = np.full(raising.shape, np.inf)
        return Lever(instance.points, -anywhere, anywhere, raising, lowering)
    present = instance.lengths if on_links else instance.demands
    down = column("max_decrease", settings.max_decrease, 1)
    up = column("max_increase", np.inf if settings.max_increase is None else settings.max_increase, np.inf)
    highest = np.multiply(present, 1 + up, out=np.full(len(up), np.inf), where=np.isfinite(up))
    return Lever(present, present * (1 - down), highest, raising, lowering)
