"""The checked problem that the settings pose on a network."""

from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Any, Literal

import numpy as np
from scipy.sparse import csr_array
from scipy.spatial.distance import cdist

from countermove.arrays import Floats, Ints
from countermove.errors import InputError
from countermove.network import Network
from countermove.network.distances import link_lengths
from countermove.network.siting import Siting, siting_of
from countermove.notes import ASK, Part, column_remedy, remedy
from countermove.problems.backup.pair_kernels import straight_lines
from countermove.problems.backup.settings import Change, Settings
from countermove.problems.sites import KEEP, check_kept, sites_called
from countermove.problems.units import SET_PENALTY
from countermove.text import count, shorten

# The best places; the cheapest change that makes a pair best; or the least travel for a budget.
Goal = Literal["pair", "cost", "travel"]
Pair = tuple[int, int]
_WORTH_COMPILING = 200_000


def ordered(one: Any, other: Any) -> Pair:
    return (int(one), int(other)) if one <= other else (int(other), int(one))


@dataclass(frozen=True, eq=False)
class Adjustable:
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
    """`points` is set where travel is in the plane; `lengths` is empty unless it is along links.

    `candidates` are the nodes at which each of `count` facilities may stand. Those `kept` stand already.
    """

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
    allowed: Adjustable | None = None
    count: int = 2
    penalty: float | None = None
    kept: tuple[int, ...] = ()
    candidates: Ints = field(kw_only=True)

    @property
    def size(self) -> int:
        return self.network.node_count

    @property
    def siting(self) -> Siting:
        return siting_of(self.network)

    @property
    def goal(self) -> Goal:
        if self.change == "none":
            return "pair"
        return "cost" if self.budget is None and self.change != "coordinates" else "travel"

    @property
    def is_tree(self) -> bool:
        return (
            0 < len(self.lengths) == self.size - 1 and self.siting.is_two_way and not len(self.siting.zones)
        )

    @property
    def adjustable(self) -> Adjustable:
        assert self.allowed is not None
        return self.allowed

    @property
    def own_pair(self) -> Pair:
        assert self.pair is not None
        return self.pair

    @cached_property
    def roads(self) -> csr_array:
        return self.siting.roads_with(self.lengths)

    def changed(self, values: Floats) -> "Instance":
        """The same instance with new values of what may change."""
        if self.change == "weights":
            return replace(self, demands=values)
        return replace(self, lengths=values) if self.change == "lengths" else replace(self, points=values)

    def distances(self, origins: Ints | tuple[int, ...]) -> Floats:
        """One row per origin, one column per node. None is beyond the penalty."""
        nodes = np.asarray(origins)
        if self.points is not None:
            return self._from_points(self.points[nodes])
        if self.change == "lengths":
            return self.siting.distances(nodes, self.roads)
        found = self._capped(self.siting.distances(nodes))
        if (cut_off := np.isinf(found)).any():
            found[cut_off & (self.demands == 0)] = 0
        return found

    def own_distances(self) -> Floats:
        """Two rows: from each of the user's facilities to every customer."""
        return self.distances(self.own_pair) if self.sites is None else self._from_points(self.sites)

    def _from_points(self, origins: Floats) -> Floats:
        assert self.points is not None
        if self.norm == 2 and len(origins) * self.size > _WORTH_COMPILING:
            return self._capped(straight_lines(origins, np.ascontiguousarray(self.points.T)))
        if self.norm in (1, 2):
            return self._capped(cdist(origins, self.points, "cityblock" if self.norm == 1 else "euclidean"))
        return self._capped(lp_norm(origins[:, None] - self.points, self.norm))

    def _capped(self, distances: Floats) -> Floats:
        return distances if self.penalty is None else np.minimum(distances, self.penalty, out=distances)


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
    siting = siting_of(network)
    candidates = siting.sites
    opened = settings.open_count if change == "none" else 2
    penalty = settings.penalty if change in ("none", "weights") else None
    if change == "coordinates" or siting.metric == "plane":
        points = network.coordinates()
        if points is None:
            raise InputError(
                "Moving customers needs an x and a y for every node; latitude and longitude will not do. "
                "Add them, or change demands instead."
            )
    elif siting.metric in ("links", "table"):
        lengths = link_lengths(network) if siting.metric == "links" else lengths
        if change == "lengths":
            _require_plain_roads(siting)
        if penalty is None:
            candidates = _usable_sites(siting, settings, opened)
    if change == "lengths" and not len(lengths):
        raise InputError("This network has no links whose lengths could change. Change demands instead.")
    if not len(candidates):
        raise InputError("There is no site for a facility. Add one.")
    _require_count(opened, len(candidates), settings.failure > 0 and penalty is None)
    instance = Instance(
        network,
        settings.failure,
        siting.demands,
        lengths,
        points,
        settings.norm,
        change,
        count=opened,
        penalty=penalty,
        kept=_kept(network, settings, candidates) if change == "none" else (),
        candidates=candidates,
    )
    if opened != 2:
        return instance
    if change == "coordinates" or (change == "none" and settings.sites and points is not None):
        instance = replace(instance, sites=_sites(settings))
    elif change != "none" or settings.pair:
        instance = replace(instance, pair=_pair(instance, settings))
    if change == "none":
        return instance
    return replace(instance, budget=settings.budget, allowed=_adjustable(instance, settings))


def _kept(network: Network, settings: Settings, candidates: Ints) -> tuple[int, ...]:
    kept = sites_called(network, settings.keep, KEEP)
    check_kept(network, kept, settings.open_count, most_at_a_site=2 if settings.failure else 1)
    for site in np.setdiff1d(kept, candidates):
        words = f'Not every customer has a way to "{shorten(network.labels[site])}". Keep another, or '
        raise InputError(words, SET_PENALTY, ".", kind="unserved")
    return tuple(kept.tolist())


def _require_count(opened: int, sites: int, needs_backup: bool) -> None:
    if opened == 1 and needs_backup:
        raise InputError(
            "One facility has no backup when it fails. ",
            remedy("Open two or more", open=2),
            ", set the chance of failure to 0, or ",
            SET_PENALTY,
            ".",
            kind="unserved",
        )
    if opened > 2 * sites:
        raise InputError(
            remedy(f"{opened:,} facilities", open=ASK),
            f" are too many for {count(sites, 'site')}, since at most two "
            f"share one. Open {2 * sites:,} or fewer.",
            kind="bad-value",
            setting="open_count",
        )


def _usable_sites(siting: Siting, settings: Settings, opened: int) -> Ints:
    """Also refuses a network in which some demand must go unserved, where that is quick to see."""
    has_roads = siting.metric == "links" and siting.is_two_way and siting.pieces_are_apart
    change = settings.change
    if opened != 2:
        if has_roads:
            _require_enough_for_pieces(siting, opened, 2 if settings.failure else 1)
    elif has_roads and (siting.network.kinds is None or change == "lengths"):
        _require_connected(siting, change)
    else:
        return _within_reach(siting, change == "weights", settings.failure > 0)
    return siting.sites


def _require_enough_for_pieces(siting: Siting, opened: int, each: int) -> None:
    pieces = siting.pieces[siting.customers]
    for customer in siting.customers[~np.isin(pieces, siting.pieces[siting.sites])][:1]:
        raise InputError(
            f'The network is disconnected: "{shorten(siting.network.labels[customer])}" has no way to any '
            f"site. Add a link or a site, or ",
            SET_PENALTY,
            ".",
            kind="unserved",
        )
    parts = len(np.unique(pieces))
    if parts > 1 and opened < each * parts:
        raise InputError(
            f"The network is disconnected: each of its {parts:,} parts needs {'two' if each == 2 else 'one'} "
            f"of the facilities. Open at least {each * parts:,}, add links, or ",
            SET_PENALTY,
            ".",
            kind="unserved",
        )


def _require_plain_roads(siting: Siting) -> None:
    cause: tuple[Part, ...]
    if siting.metric == "table":
        cause = "a table of distances. ", remedy("Take it as roads", distances="paths")
    elif not siting.is_two_way:
        cause = "one-way roads. ", remedy("Let them count as two-way", one_way=False)
    elif len(siting.zones):
        opened = column_remedy("Let routes pass through them", {"no_through": "none"})
        cause = "zones that are closed to through routes. ", opened
    elif len(siting.off_road):
        cause = ("places that lie off the roads. Give each the id of a node",)
    else:
        return
    raise InputError(
        "Lengths cannot be changed with ", *cause, ", or change demands instead.", kind="unsupported"
    )


@lru_cache(maxsize=4)
def _within_reach(siting: Siting, demands_may_rise: bool, may_fail: bool) -> Ints:
    """A customer needs a way to both facilities, so a site that one cannot reach is out of the question."""
    network = siting.network
    customers = np.flatnonzero(siting.is_customer) if demands_may_rise else siting.customers
    candidates = siting.reached_by_all(customers)
    if len(candidates) < len(siting.sites) and not (len(candidates) and may_fail):
        site = np.setdiff1d(siting.sites, candidates)[:1]
        customer = customers[np.isinf(siting.distances(site)[0, customers]).argmax()]
        raise InputError(
            f'There is no way from "{shorten(network.labels[customer])}" to '
            f'"{shorten(network.labels[site[0]])}". '
            "Every customer must be connected to both facilities: add links or distances, remove nodes, "
            f"or ",
            SET_PENALTY,
            ".",
            kind="unserved",
        )
    return candidates


def _require_connected(siting: Siting, change: Change) -> None:
    network, part_of = siting.network, siting.pieces
    if (parts := int(part_of.max()) + 1) > 1:
        main = part_of == np.bincount(part_of).argmax()
        cut_off, reached = (shorten(network.labels[node]) for node in (main.argmin(), main.argmax()))
        more = (remedy(f"open {2 * parts:,} facilities or more", open=2 * parts), ", ") * (change == "none")
        ways: tuple[Part, ...] = ("add links, ", *more, "or ", SET_PENALTY)
        raise InputError(
            f'The network is disconnected: it has {parts:,} parts, and no route joins "{cut_off}" to '
            f'"{reached}". Every customer must be connected to both facilities: ',
            *(("add links or remove nodes",) if change == "lengths" else ways),
            ".",
            kind="unserved",
        )


def _pair(instance: Instance, settings: Settings) -> Pair:
    if len(settings.pair) != 2:
        raise InputError(
            f"Your pair names {count(len(settings.pair), 'node')}. Name two; they may be the same."
        )
    first, second = instance.siting.sites_named(settings.pair, "node").tolist()
    for node in {first, second}.difference(instance.candidates.tolist()):
        raise InputError(
            f'Not every customer has a way to "{shorten(instance.network.labels[node])}". '
            "Choose another site."
        )
    return first, second


def _sites(settings: Settings) -> Floats:
    if [len(site) for site in settings.sites] != [2, 2] or not (np.abs(settings.sites) < 1e100).all():
        raise InputError("Your facilities need two sites, each a finite x and y. Give exactly two.")
    return np.array(settings.sites, float)


def _adjustable(instance: Instance, settings: Settings) -> Adjustable:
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
        return Adjustable(instance.points, -anywhere, anywhere, raising, lowering)
    present = instance.lengths if on_links else instance.demands
    down = column("max_decrease", settings.max_decrease, 1)
    up = column("max_increase", np.inf if settings.max_increase is None else settings.max_increase, np.inf)
    highest = np.multiply(present, 1 + up, out=np.full(len(up), np.inf), where=np.isfinite(up))
    if not on_links:
        highest[~instance.siting.is_customer] = 0
    return Adjustable(present, present * (1 - down), highest, raising, lowering)
