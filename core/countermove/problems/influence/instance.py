"""A checked problem, with its arcs laid out for drawing scenarios."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.errors import InputError
from countermove.network import Network
from countermove.problems.influence.campaign import Campaign, campaign_of
from countermove.problems.influence.draws import CERTAIN, HEAD, WIDTH, Stream, scenario_keys
from countermove.problems.influence.effort import check_memory, scenario_count
from countermove.problems.influence.goals import Groups, check_question, groups_of
from countermove.problems.influence.settings import Settings, arc_probabilities
from countermove.text import count


@dataclass(frozen=True, eq=False)
class Instance:
    """Arcs are sorted by tail: node i owns rows `starts[i]` to `starts[i + 1]` of the table `arcs`."""

    network: Network
    settings: Settings
    campaign: Campaign
    scenarios: int
    starts: Ints
    tails: Ints
    arcs: Ints
    probabilities: Floats
    # The stream that the sample comes from. A replication differs in this alone.
    stream: int = Stream.SAMPLE

    @property
    def size(self) -> int:
        return self.network.node_count

    @property
    def last_period(self) -> int:
        """The last one that counts."""
        return self.size if self.campaign.deadline is None else self.campaign.deadline

    @cached_property
    def groups(self) -> Groups | None:
        return groups_of(self.network, self.settings)

    @cached_property
    def is_certain(self) -> bool:
        """Whether every scenario is the same."""
        return bool(np.isin(self.arcs[:, WIDTH], (0, CERTAIN)).all())

    @property
    def is_estimated(self) -> bool:
        """Whether values are estimates of true expectations, and bounds hold only with confidence."""
        return self.settings.true_reach and not self.is_certain

    def blocking(self, nodes: Ints) -> "Instance":
        """The same scenarios, with no live arc into `nodes`."""
        if not len(nodes):
            return self
        is_cut, arcs = np.isin(self.arcs[:, HEAD], nodes), self.arcs.copy()
        arcs[is_cut, WIDTH] = 0
        return replace(self, arcs=arcs, probabilities=np.where(is_cut, 0.0, self.probabilities))

    def keys(self, stream: int, scenarios: range) -> Ints:
        return scenario_keys(self.settings.random_seed, stream, scenarios)

    def arcs_from(self, nodes: Ints) -> Ints:
        """The rows of all the arcs that leave `nodes`."""
        degrees = self.starts[nodes + 1] - self.starts[nodes]
        return np.arange(degrees.sum()) + np.repeat(self.starts[nodes + 1] - degrees.cumsum(), degrees)

    def seed_indices(self, seeds: Sequence[str]) -> Ints:
        if len(set(seeds)) < len(seeds):
            raise InputError("A seed is listed twice. Name each once.")
        return self.network.indices_of(seeds, "seed")


def check(network: Network, settings: Settings) -> tuple[Campaign, Floats]:
    """Refuse what cannot be solved. Returns the campaign and the arcs' probabilities."""
    size = network.node_count
    settings.check()
    check_question(settings)
    if not size:
        raise InputError("The network has no nodes to seed. Add some, or choose another network.")
    if not (settings.has_costs or settings.has_rumour) and settings.seed_count > size:
        raise InputError(
            f"You asked for {count(settings.seed_count, 'seed')} in a network of {count(size, 'node')}. "
            f"Choose from 1 to {size:,} seeds."
        )
    if settings.replications == 1:
        raise InputError(f"The number of replications is {settings.replications}. Use 2 or more, or 0.")
    if settings.group is not None:
        groups_of(network, settings)
    campaign, probabilities = campaign_of(network, settings), arc_probabilities(network, settings)
    check_memory(network, float(probabilities.sum()), settings)
    return campaign, probabilities


def build_instance(network: Network, settings: Settings) -> Instance:
    campaign, probabilities = check(network, settings)
    tails, heads, _ = network.arcs
    order = np.argsort(tails.astype(np.int64) * network.node_count + heads)
    tails, heads, probabilities = tails[order], heads[order], probabilities[order]
    slots: Ints = np.arange(len(heads))
    lows: Floats = np.zeros(len(heads))
    highs = probabilities
    if settings.model == "lt":
        slots, (lows, highs) = heads, _end_to_end(heads, probabilities, network.node_count)
    lows, highs = (np.rint(np.clip(each, 0, 1) * CERTAIN) for each in (lows, highs))
    arcs = np.column_stack([each.astype(np.uint32) for each in (heads, slots, lows, highs - lows)])
    scenarios, starts = scenario_count(network, settings), starts_of(tails, network.node_count)
    instance = Instance(network, settings, campaign, scenarios, starts, tails, arcs, probabilities)
    return replace(instance, scenarios=1) if settings.true_reach and instance.is_certain else instance


def starts_of(owners: Ints, size: int) -> Ints:
    """Where each node's entries start in a list sorted by `owners`."""
    return np.append(0, np.cumsum(np.bincount(owners, minlength=size)))


def _end_to_end(heads: Ints, weights: Floats, size: int) -> tuple[Floats, Floats]:
    """The ends of each arc's interval, when those into one node follow each other from 0."""
    by_head = np.argsort(heads, kind="stable")
    running = np.append(0.0, np.cumsum(weights[by_head]))
    base = running[starts_of(heads, size)[heads[by_head]]]
    lows, highs = np.empty_like(weights), np.empty_like(weights)
    lows[by_head], highs[by_head] = running[:-1] - base, running[1:] - base
    return lows, highs
