"""The checked instance that a network and the settings make."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.errors import InputError, require_number
from countermove.network import Network
from countermove.problems.competitive.settings import Settings
from countermove.problems.seeds import TOLERANCE, must_and_never

MOST_PERIODS = 100
# Beyond these, sums and products leave the range of floating point.
_SMALLEST, _LARGEST = 1e-300, 1e300

Seeds = tuple[int, ...]


@dataclass(frozen=True, eq=False)
class PlayerBudget:
    """What one player may buy. Its seeds include all of `must` and none of `never`."""

    costs: Floats
    budget: float
    must: Seeds = ()
    never: Seeds = ()

    @cached_property
    def prices(self) -> Floats:
        """What it costs to add each node to `must`: infinite if it is there, barred or too dear."""
        prices = np.where(self.costs <= self.left_after(self.must), self.costs, np.inf)
        prices[[*self.must, *self.never]] = np.inf
        return prices

    @cached_property
    def choices(self) -> Ints:
        return np.flatnonzero(self.prices < np.inf).astype(np.int32)

    @property
    def limit(self) -> float:
        return self.budget * (1 + TOLERANCE)

    def left_after(self, seeds: Sequence[int]) -> float:
        return self.limit - float(self.costs[list(seeds)].sum())

    def is_spent_by(self, seeds: Sequence[int]) -> bool:
        """Whether no further node is affordable."""
        return not (np.delete(self.prices, list(seeds)) <= self.left_after(seeds)).any()

    def seed_counts(self, candidates: Ints) -> tuple[int, int]:
        """Beyond `must`, the fewest of `candidates` that can spend the budget, and the most that fit."""
        prices, left = np.sort(self.prices[candidates]), self.left_after(self.must)
        prices = prices[prices < np.inf]
        return int((prices[::-1].cumsum() <= left).sum()), int((prices.cumsum() <= left).sum())

    def fill(self, preferred: Sequence[int] | Ints) -> Seeds:
        """Buy `must`, then down a list of distinct nodes, passing over those that are too dear."""
        seeds, left = list(self.must), self.left_after(self.must)
        for node in preferred:
            if self.prices[node] <= left:
                seeds.append(int(node))
                left -= self.costs[node]
        return tuple(sorted(seeds))


@dataclass(frozen=True, eq=False)
class Game:
    """Node i pays `values[i] * profits[t]` if it is first positive in period t."""

    network: Network
    weights: Floats
    positive_thresholds: Floats
    negative_thresholds: Floats
    values: Floats
    profits: tuple[float, ...]
    leader: PlayerBudget
    follower: PlayerBudget
    spend_all: bool = False

    def __post_init__(self) -> None:
        network = self.network
        if not network.node_count:
            raise InputError("The network has no nodes. Load, draw or choose one that has some.")
        _check_profits(self.profits)
        for what, column, strictly in (
            ("leader's seed cost", self.leader.costs, False),
            ("follower's seed cost", self.follower.costs, False),
            ("positive threshold", self.positive_thresholds, True),
            ("negative threshold", self.negative_thresholds, True),
            ("value", self.values, False),
        ):
            for node in (np.argmin(column), np.argmax(column)):
                name = f'The {what} of node "{network.labels[node]}"'
                require_number(name, column[node], strictly=strictly)
        if len(self.weights):
            for arc in (np.argmin(self.weights), np.argmax(self.weights)):
                name = f"The weight of the link {network.link_name(network.arcs.links[arc])}"
                require_number(name, self.weights[arc], strictly=True)
        self._check_range()

    def _check_range(self) -> None:
        with np.errstate(over="ignore", invalid="ignore"):
            totals = {
                "profits times the nodes' values": (self.least_payment, self.ceiling),
                "link weights": (_least(self.weights), self.weights.sum()),
                "leader's seed costs": (_least(self.leader.costs), self.leader.costs.sum()),
                "follower's seed costs": (_least(self.follower.costs), self.follower.costs.sum()),
            }
        for what, (least, total) in totals.items():
            if not total <= _LARGEST:
                raise InputError(f"The {what} add up to over {_LARGEST:g}. State them in a larger unit.")
            if least < _SMALLEST:
                raise InputError(f"Some {what} are below {_SMALLEST:g}. State them in a smaller unit.")

    @property
    def size(self) -> int:
        return self.network.node_count

    @property
    def horizon(self) -> int:
        return len(self.profits) - 1

    @property
    def ceiling(self) -> float:
        """No outcome is worth more than every node at its best price."""
        return float(self.values.sum() * max(self.profits))

    @property
    def by_connections(self) -> Ints:
        """The nodes, those that sway most others first."""
        return np.argsort(-np.bincount(self.network.arcs.tails, minlength=self.size), kind="stable")

    @property
    def least_payment(self) -> float:
        """Any profit below this is 0."""
        return _least(self.values) * _least(np.array(self.profits))


def arcs_by(ends: Ints, size: int) -> tuple[Ints, Ints]:
    """Sort arcs by their tails or their heads. Returns where each node's arcs start, and the arcs' order."""
    order = np.argsort(ends, kind="stable")
    return np.searchsorted(ends[order], np.arange(size + 1)).astype(np.int32), order


def _least(amounts: Floats) -> float:
    return float(amounts[amounts > 0].min(initial=np.inf))


def _check_profits(profits: tuple[float, ...]) -> None:
    if not 1 <= len(profits) <= MOST_PERIODS + 1:
        raise InputError(f"List one profit for each period from 0, for at most {MOST_PERIODS} periods.")
    for period, (earlier, later) in enumerate(pairwise(profits[1:]), start=2):
        if later > earlier:
            raise InputError(
                f"Profits must not rise from period 1 on, but period {period} pays {later:g} after "
                f"{earlier:g}. If they rose, a rival's seed could help you by delaying a sale, and the "
                f"proofs would fail. Lower it to {earlier:g} or less."
            )


def build_game(network: Network, settings: Settings) -> Game:
    settings.check()
    negative = settings.threshold if settings.negative_threshold is None else settings.negative_threshold
    game = Game(
        network,
        _arc_weights(network, settings),
        network.node_column("positive_threshold", settings.threshold),
        network.node_column("negative_threshold", negative),
        network.node_column("value"),
        tuple(float(profit) for profit in settings.profits),
        PlayerBudget(network.node_column("leader_cost", settings.seed_cost), settings.leader_budget),
        PlayerBudget(network.node_column("follower_cost", settings.seed_cost), settings.follower_budget),
        settings.spend_all,
    )
    if not (settings.must or settings.never):
        return game
    lists = must_and_never(network, settings.must, settings.never, game.leader.costs, game.leader.budget)
    must, never = (tuple(np.flatnonzero(each).tolist()) for each in lists)
    return replace(game, leader=replace(game.leader, must=must, never=never))


def _arc_weights(network: Network, settings: Settings) -> Floats:
    links = network.arcs.links
    if settings.weights == "random":
        return np.random.default_rng(settings.random_seed).integers(1, 3, len(links)).astype(float)
    if settings.weights == "constant":
        return np.full(len(links), float(settings.constant_weight))
    return network.link_column("weight")[links]
