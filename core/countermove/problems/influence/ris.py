"""Reverse influence sampling, as OPIM-C (Tang, Tang, Xiao and Yuan 2018).

Seeds are chosen to hit as many sets of one batch as they can, where a set holds the nodes that reach a
node drawn by value. A second batch then certifies a share of the true optimum. Both double until it is
enough.
"""

import math
from typing import NamedTuple

import numpy as np

from countermove.arrays import Bools, Floats, Ints
from countermove.problems.influence.allowance import SeedMoney
from countermove.problems.influence.draws import HEAD, Stream, draw_reverse_sets
from countermove.problems.influence.instance import Instance, starts_of
from countermove.problems.influence.parallel import batches, in_parallel
from countermove.problems.influence.search import Search
from countermove.solving import Interrupted, Status
from countermove.solving.kernel import kernel
from countermove.solving.machine import memory_allowance
from countermove.text import percent

CONFIDENCE = 0.99
# What greedy guarantees with a number of seeds, and with a budget, less 0.1.
_TARGET, _BUDGET_TARGET = 1 - math.exp(-1) - 0.1, 1 - math.exp(-0.5) - 0.1
# Scoring an opening answer can take longer than this whole method, so only a long run makes one.
_PATIENCE_SECONDS = 1.0
_ARCS_SCORED_PER_SECOND = 1e8
_FIRST_SETS = 256
_MOST_ROUNDS = 20
# The certificate often comes while more sets are still cheap, and would still improve the seeds.
_ENOUGH_MEMBERS = 500_000
_ENOUGH_SETS_PER_NODE = 1000
_MEMBERS_PER_PART = 100_000
_BYTES_PER_MEMBER = 100


class ReversedArcs(NamedTuple):
    """The arcs by head, as `draw_reverse_sets` takes them."""

    starts: Ints
    tails: Ints
    chances: Floats
    largest_chance: Floats
    is_lt: bool
    root_shares: Floats
    last_period: int


def reversed_arcs(instance: Instance) -> ReversedArcs:
    heads = instance.arcs[:, HEAD].astype(np.int64)
    order = np.argsort(heads * instance.size + instance.tails)
    starts, chances = starts_of(heads, instance.size), instance.probabilities[order]
    largest = np.zeros(instance.size)
    np.maximum.at(largest, heads, instance.probabilities)
    is_lt = instance.settings.model == "lt"
    if is_lt:
        running = np.append(0.0, np.cumsum(chances))
        chances = running[1:] - running[starts[heads[order]]]
    weights = instance.campaign.weights
    root_shares = weights.cumsum() / weights.cumsum()[-1] if np.ptp(weights) else np.zeros(0)
    return ReversedArcs(
        starts, instance.tails[order], chances, largest, is_lt, root_shares, instance.last_period
    )


class ReverseSets:
    """Set s is `members[starts[s]:starts[s + 1]]`. Drawing a set stops once it holds any of `goals`."""

    def __init__(
        self, search: Search, graph: ReversedArcs, stream: Stream, goals: Ints | None = None
    ) -> None:
        self._goals = np.isin(np.arange(search.instance.size), [] if goals is None else goals)
        self._search, self._graph, self._stream = search, graph, stream
        self.starts: Ints = np.zeros(1, np.int64)
        self.members: Ints = np.zeros(0, np.int32)

    def __len__(self) -> int:
        return len(self.starts) - 1

    def grow_to(self, total: int) -> None:
        if not len(self) and total > _FIRST_SETS:
            # The first few tell how large sets are, and so how to share out the rest.
            self.grow_to(_FIRST_SETS)
        done = len(self)
        per_part = _MEMBERS_PER_PART * done // len(self.members) if done else 16
        parts = [range(done + part.start, done + part.stop) for part in batches(total - done, per_part)]
        starts, members = [self.starts], [self.members]
        for pieces in in_parallel(self._draw, parts):
            self._search.monitor.check()
            for ends, found in pieces:
                starts.append(starts[-1][-1] + ends)
                members.append(found)
        self.starts, self.members = np.concatenate(starts), np.concatenate(members)

    def _draw(self, sets: range) -> list[tuple[Ints, Ints]]:
        keys = self._search.instance.keys(self._stream, sets)
        pieces: list[tuple[Ints, Ints]] = []
        room = np.empty(2 * _MEMBERS_PER_PART + len(self._graph.largest_chance), np.int32)
        while len(keys):
            ends = draw_reverse_sets(*self._graph, self._goals, len(self._goals), 0, keys, room)
            pieces.append((ends, room[: ends[-1]].copy()))
            keys = keys[len(ends) :]
        return pieces

    def hit_by(self, seeds: Ints) -> int:
        seeded = np.zeros(self._search.instance.size, bool)
        seeded[seeds] = True
        return int(np.logical_or.reduceat(seeded.take(self.members), self.starts[:-1]).sum())

    def choose(self) -> tuple[Ints, float]:
        """Greedy seeds, the fixed ones among them, and a bound on the number of sets that any seeds hit."""
        campaign, size = self._search.campaign, self._search.instance.size
        set_counts = np.bincount(self.members, minlength=size)
        firsts, sets = np.append(0, np.cumsum(set_counts)), np.empty(len(self.members), np.int32)
        _list_sets(self.starts, self.members, firsts.copy(), sets)
        choices, costs = campaign.choices, campaign.allowance.costs_of(campaign.choices)

        def greedy(strongest_first: bool) -> tuple[int, list[int], float]:
            """The sets hit, the seeds and the bound. Only the first seed may be chosen regardless of cost."""
            gains, is_hit, seeds = set_counts.copy(), np.zeros(len(self), np.bool_), []

            def take(seed: int) -> int:
                gain = int(gains[seed])
                _hit_sets(sets[firsts[seed] : firsts[seed + 1]], self.starts, self.members, is_hit, gains)
                seeds.append(seed)
                return gain

            hit, bound = sum(map(take, campaign.fixed.tolist())), float(len(self))
            allowance, is_open = campaign.allowance, np.ones(len(choices), bool)
            stride = max(1, allowance.most(choices) // 10)
            for turn in range(len(choices) + 1):
                self._search.monitor.check()
                left = gains[choices].astype(float)
                ratios = np.where(is_open, left if strongest_first and not turn else left / costs, -1)
                is_over = ratios[best := ratios.argmax()] < 0 or (
                    isinstance(allowance, SeedMoney) and not left[best]
                )
                if turn % stride == 0 or is_over:
                    bound = min(bound, hit + campaign.allowance.fractional_choice(left, choices).total_price)
                if is_over:
                    break
                hit, allowance = hit + take(int(choices[best])), allowance.after(choices[[best]])
                is_open &= allowance.affords(choices)
                is_open[best] = False
            return hit, seeds, bound

        tries = [greedy(each) for each in (False, True)[: 1 + isinstance(campaign.allowance, SeedMoney)]]
        return np.array(max(tries)[1], np.int32), min(bound for _, _, bound in tries)


def solve_ris(search: Search) -> Status:
    try:
        seeds, share = _certified_seeds(search)
    except Interrupted:
        search.open()
        raise
    search.try_seeds(seeds, final=True)
    claim = f"the seeds reach at least {percent(share)} of the true optimum"
    search.monitor.note("certificate", f"With {percent(CONFIDENCE)} confidence {claim}.")
    search.monitor.extras["certified_share"] = share
    search.annotate(certified_share=share)
    search.record("chosen", tried=search.total, numbers={"share": share})
    return "heuristic"


def _certified_seeds(search: Search) -> tuple[Ints, float]:
    instance, monitor = search.instance, search.monitor
    graph = reversed_arcs(instance)
    choosing = ReverseSets(search, graph, Stream.REVERSE_CHOOSING)
    scoring_seconds = len(instance.arcs) * instance.scenarios / _ARCS_SCORED_PER_SECOND
    for doublings in range(_MOST_ROUNDS):
        if monitor.seconds > _PATIENCE_SECONDS + scoring_seconds:
            search.open()
        total = _FIRST_SETS << doublings
        monitor.say(f"Drawing {total:,} reverse-reachable sets")
        choosing.grow_to(total)
        members = len(choosing.members)
        last = doublings == _MOST_ROUNDS - 1 or members * _BYTES_PER_MEMBER > memory_allowance()
        if members < _ENOUGH_MEMBERS and total < _ENOUGH_SETS_PER_NODE * instance.size and not last:
            continue
        seeds, bound = choosing.choose()
        # Large sets soon meet a seed, so checking on more of them is cheap and certifies sooner.
        multiple = 8 if members > 200 * total else 1
        checking = ReverseSets(search, graph, Stream.REVERSE_CHECKING, seeds)
        checking.grow_to(multiple * total)
        share = certified_share(checking.hit_by(seeds), bound, multiple)
        if share >= (_TARGET if instance.settings.budget is None else _BUDGET_TARGET) or last:
            break
    return seeds, share


def certified_share(hit: int, bound: float, multiple: int) -> float:
    """A lower confidence bound on the seeds' reach over an upper one on the optimum, valid in any round.

    The seeds `hit` so many sets of a batch `multiple` times as large as the one that `bound` is from.
    """
    log_term = math.log(2 * _MOST_ROUNDS / (1 - CONFIDENCE))
    low = (math.sqrt(hit + 2 * log_term / 9) - math.sqrt(log_term / 2)) ** 2 - log_term / 18
    high = (math.sqrt(bound + log_term / 2) + math.sqrt(log_term / 2)) ** 2
    return math.floor(100 * min(1.0, max(0.0, low / multiple / high))) / 100


@kernel
def _list_sets(starts: Ints, members: Ints, cursor: Ints, sets: Ints) -> None:
    """Write to `sets` the sets that hold each node, from that node's `cursor` on."""
    for each in range(len(starts) - 1):
        for at in range(starts[each], starts[each + 1]):
            sets[cursor[members[at]]] = each
            cursor[members[at]] += 1


@kernel
def _hit_sets(sets: Ints, starts: Ints, members: Ints, is_hit: Bools, gains: Ints) -> None:
    """Mark `sets` as hit, and take those newly hit off their members' gains."""
    for each in sets:
        if not is_hit[each]:
            is_hit[each] = True
            for at in range(starts[each], starts[each + 1]):
                gains[members[at]] -= 1
