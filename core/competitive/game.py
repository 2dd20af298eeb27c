"""The checked instance that a network and the settings make."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from core.arrays import Floats, Ints
from core.competitive.settings import Settings
from core.errors import InputError, require_number
from core.network import Network

# Sums may fall short of a threshold or pass a budget by this share, so that 0.1 + 0.2 is 0.3.
TOLERANCE = 1e-9
MOST_PERIODS = 100

Seeds = tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Purse:
    """What one player may buy."""

    costs: Floats
    budget: float

    @property
    def limit(self) -> float:
        return self.budget * (1 + TOLERANCE)

    def left_after(self, seeds: Sequence[int]) -> float:
        return self.limit - float(self.costs[list(seeds)].sum())

    def is_spent_by(self, seeds: Sequence[int]) -> bool:
        """Whether no further node is affordable."""
        return not (np.delete(self.costs, list(seeds)) <= self.left_after(seeds)).any()

    def seed_counts(self, candidates: Ints) -> tuple[int, int]:
        """The fewest seeds among `candidates` that can spend the budget, and the most that fit in it."""
        costs = np.sort(self.costs[candidates])
        return int((costs[::-1].cumsum() <= self.limit).sum()), int((costs.cumsum() <= self.limit).sum())

    def fill(self, preferred: Sequence[int] | Ints) -> Seeds:
        """Buy down a list of distinct nodes, passing over those that are too dear."""
        seeds, left = [], self.limit
        for node in preferred:
            if self.costs[node] <= left:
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
    leader: Purse
    follower: Purse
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
    return Game(
        network,
        _arc_weights(network, settings),
        network.node_column("positive_threshold", settings.threshold),
        network.node_column("negative_threshold", negative),
        network.node_column("value"),
        tuple(float(profit) for profit in settings.profits),
        Purse(network.node_column("leader_cost", settings.seed_cost), settings.leader_budget),
        Purse(network.node_column("follower_cost", settings.seed_cost), settings.follower_budget),
        settings.spend_all,
    )


def _arc_weights(network: Network, settings: Settings) -> Floats:
    links = network.arcs.links
    if settings.weights == "random":
        return np.random.default_rng(settings.random_seed).integers(1, 3, len(links)).astype(float)
    if settings.weights == "constant":
        return np.full(len(links), float(settings.constant_weight))
    return network.link_column("weight")[links]
