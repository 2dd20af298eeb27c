"""What service costs where roads can be cut, and customers take the shortest route that is left."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from functools import cached_property, lru_cache

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.network.distances import link_lengths
from countermove.network.siting import siting_of
from countermove.problems.fortification.attacker import Attack
from countermove.problems.fortification.budget import SLACK, SiteBudget
from countermove.problems.fortification.resilience import road_kernels as kernels
from countermove.problems.fortification.resilience.assets import Assets, Down
from countermove.problems.fortification.resilience.purchases import Layout
from countermove.problems.fortification.resilience.road_kernels import Detours, Graph, Levels, Tree, Work
from countermove.problems.fortification.resilience.serving import Check, Serving, WithinCapacities
from countermove.problems.fortification.tariff import ANY_DISTANCE, Tariff

_EFFORT_PER_SLICE = 10_000_000
_NODES_PER_SLICE = 300_000
_MOST_DETOURS = 5


class Roads:
    """After the network's nodes comes one for each site, and then the root."""

    def __init__(self, assets: Assets) -> None:
        self.assets, siting = assets, siting_of(assets.network)
        size, count = assets.network.node_count, len(assets.sites)
        steps = siting.roads_with(link_lengths(assets.network)).tocoo()
        roads, sites, anchors = assets.roads_between(steps.row, steps.col), np.arange(count), siting.anchors
        # No arc leaves a zone. A site there has the zone's roads for its own.
        is_through = ~np.isin(steps.row, siting.zones)
        parts = [(steps.row[is_through], steps.col[is_through], steps.data[is_through], roads[is_through])]
        for site in sites[np.isin(anchors[assets.sites], siting.zones)]:
            own = steps.row == anchors[assets.sites[site]]
            parts.append((np.full(own.sum(), size + site), steps.col[own], steps.data[own], roads[own]))
        parts.append((size + sites, anchors[assets.sites], np.zeros(count), np.full(count, assets.size)))
        parts.append((np.full(count, size + count), size + sites, np.zeros(count), sites))
        tails, heads, lengths, owners = (np.concatenate(column) for column in zip(*parts, strict=True))
        order = np.argsort(tails, kind="stable")
        tails, heads, owners = (each[order].astype(np.int32) for each in (tails, heads, owners))
        self.size = size + count + 1
        self.starts = anchors[siting.customers]
        self.graph = Graph(
            tails,
            heads,
            lengths[order],
            owners,
            _grouped(tails, self.size)[0],
            *_grouped(heads, self.size),
            *_grouped(owners, assets.size + 1),
            np.bincount(self.starts, siting.demands[siting.customers], self.size).astype(float),
        )

    def work(self, cuts: int = 0) -> Work:
        heap, trail = len(self.graph.tails) + self.size, cuts * self.size
        nodes, trail_nodes, trail_parents = (np.empty(size, np.int64) for size in (heap, trail, trail))
        return Work(np.empty(heap), nodes, trail_nodes, np.empty(trail), trail_parents)

    def tree(self, down: Iterable[int], tariff: Tariff) -> tuple[Tree, float]:
        """With the cost of service from the nearest sites."""
        tree = Tree(np.empty(self.size), np.empty(self.size, np.int32), np.zeros(self.assets.size + 1, bool))
        tree.is_down[list(down)] = True
        return tree, kernels.grow(self.graph, tree, self.work(), tariff)

    def trees_by_site(self, cut: Collection[int]) -> list[Tree]:
        sites = set(range(len(self.assets.sites)))
        return [self.tree((sites - {site}).union(cut), ANY_DISTANCE)[0] for site in sorted(sites)]

    def distances(self, trees: Sequence[Tree]) -> Floats:
        """A row for each customer and a column for each tree."""
        return np.column_stack([tree.labels[self.starts] for tree in trees])

    def loads(self, tree: Tree, demands: Floats) -> Floats:
        """What each asset carries, if these demands, by node, follow the tree."""
        below = demands[:, None].astype(float)
        nodes = kernels.sums_below(self.graph, tree.parents, below)
        owners = self.graph.assets[tree.parents[nodes]]
        return np.bincount(owners, below[nodes, 0], self.assets.size + 1)[:-1].astype(float)

    def loads_of_flows(self, trees: Sequence[Tree], flows: Floats) -> Floats:
        """`flows` has a row for each site's tree, and a column for each customer."""
        by_node = (np.bincount(self.starts, row, self.size).astype(float) for row in flows)
        return np.sum([self.loads(*each) for each in zip(trees, by_node, strict=False)], axis=0)

    def route(self, tree: Tree, customer: int) -> list[int]:
        """The nodes from where a customer joins the roads to where its site does."""
        network, nodes = self.assets.network, [int(self.starts[customer])]
        while (node := int(self.graph.tails[tree.parents[nodes[-1]]])) < network.node_count:
            nodes.append(node)
        end = int(siting_of(network).anchors[self.assets.sites[node - network.node_count]])
        return nodes if nodes[-1] == end else [*nodes, end]


def _grouped(keys: Ints, size: int) -> tuple[Ints, Ints]:
    """Where each key's entries begin, and the entries in order of their keys."""
    firsts = np.append(0, np.cumsum(np.bincount(keys, minlength=size)))
    return firsts.astype(np.int32), np.argsort(keys, kind="stable").astype(np.int32)


class NearestByRoad(Serving):
    """Each customer uses the nearest site that is up."""

    def __init__(self, roads: Roads, tariff: Tariff) -> None:
        self._roads, self._tariff = roads, tariff
        self.size, self.batch = roads.assets.size, max(1, _NODES_PER_SLICE // roads.size)

    @cached_property
    def _ideal(self) -> Floats:
        return self._roads.tree((), self._tariff)[0].labels

    @cached_property
    def _detours(self) -> Detours:
        shape = len(self._roads.graph.tails), _MOST_DETOURS
        roads = np.empty((*shape, kernels.MOST_DETOUR_ROADS + 1), np.int32)
        return Detours(np.full(shape[0], -1), np.empty(shape), roads)

    def _tree(self, layout: Layout, lost: Down) -> tuple[Tree, float]:
        return self._roads.tree(layout.closed.union(lost), self._tariff)

    def costs(self, layout: Layout, losses: Sequence[Down]) -> Floats:
        return np.array([self._tree(layout, lost)[1] for lost in losses])

    def savings(self, layout: Layout, losses: Sequence[Down]) -> tuple[Floats, Floats]:
        costs, savings = np.zeros(len(losses)), np.zeros((len(losses), 2, self.size))
        graph, work = self._roads.graph, self._roads.work()
        for row, lost in enumerate(losses):
            tree, costs[row] = self._tree(layout, lost)
            savings[row] = kernels.restoring_saves(graph, tree, work, self._tariff, self._ideal)[:-1]
        return costs, savings

    def in_use(self, layout: Layout, lost: Down) -> Ints:
        return np.flatnonzero(self._roads.loads(self._tree(layout, lost)[0], self._roads.graph.demands))

    def costs_of_one_more(self, layout: Layout, lost: Down, others: Ints, check: Check) -> Floats:
        (tree, cost), work, costs = self._tree(layout, lost), self._roads.work(1), np.zeros(len(others))
        for start in range(0, len(others), 20 * self.batch):
            check()
            part = slice(start, start + 20 * self.batch)
            costs[part] = cost + kernels.single_gains(
                self._roads.graph, tree, work, self._tariff, others[part]
            )
        return costs

    def worst(self, layout: Layout, budget: SiteBudget, known: Attack, check: Check) -> Attack:
        # Sparing a free target is never better.
        free = tuple(np.flatnonzero((budget.costs == 0) & np.isfinite(budget.prices)).tolist())
        tree, cost = self._tree(layout, free)
        known, cuts = max(known, Attack(free, cost), key=lambda each: each.cost), budget.most - len(free)
        if not cuts or np.isinf(known.cost):
            return known
        costs = np.append(np.where(budget.costs == 0, np.inf, budget.prices), np.inf)
        (path, best), (trail_ends, counts) = np.full((2, cuts), -1), np.zeros((2, cuts + 1), np.int64)
        shape, gains = (cuts, self._roads.size), np.append(np.zeros(cuts + 1), known.cost - cost)
        lists = np.empty(shape, np.int64), np.empty(shape), np.zeros(cuts)
        state = self._roads.graph, tree, self._roads.work(cuts), self._tariff, self._detours
        levels, prices = Levels(path, best, gains, trail_ends, counts, *lists), costs.copy()
        depth, fresh, room = 0, True, budget.room * (1 + SLACK)
        while depth >= 0:
            check()
            depth = kernels.search(*state, levels, costs, prices, room, depth, fresh, _EFFORT_PER_SLICE)
            fresh = False
        return known if best[0] < 0 else Attack((*free, *best[best >= 0].tolist()), cost + gains[-1])


class WithinCapacitiesByRoad(Serving):
    """Each set of cut roads poses a transportation problem of its own."""

    def __init__(self, roads: Roads, tariff: Tariff, demands: Floats, capacities: Floats) -> None:
        self._roads, self._tariff, self._demands, self._capacities = roads, tariff, demands, capacities
        self._sites, self.size = len(roads.assets.sites), roads.assets.size
        self.batch = max(1, _NODES_PER_SLICE // (roads.size * self._sites))
        self._after = lru_cache(maxsize=min(self.batch, 32))(self._after_cutting)
        self._cost = lru_cache(maxsize=100_000)(self._cost_without)

    def _after_cutting(self, cut: Down) -> tuple[list[Tree], WithinCapacities]:
        trees = self._roads.trees_by_site(cut)
        trips = self._tariff.trips(self._roads.distances(trees))
        return trees, WithinCapacities(trips, self._demands, self._capacities)

    def _split(self, lost: Down) -> tuple[Down, Down]:
        sites = tuple(each for each in lost if each < self._sites)
        return sites, tuple(sorted(set(lost).difference(sites)))

    def costs(self, layout: Layout, losses: Sequence[Down]) -> Floats:
        return np.array([self._cost(layout, *self._split(lost)) for lost in losses])

    def _cost_without(self, layout: Layout, sites: Down, cut: Down) -> float:
        return float(self._after(cut)[1].costs(layout, [sites])[0])

    def savings(self, layout: Layout, losses: Sequence[Down]) -> tuple[Floats, Floats]:
        costs, savings = np.zeros(len(losses)), np.zeros((len(losses), 2, self.size))
        for row, (sites, cut) in enumerate(map(self._split, losses)):
            part = slice(row, row + 1)
            costs[part], savings[part, :, : self._sites] = self._after(cut)[1].savings(layout, [sites])
            # Nothing better is known of a road than that it cannot save more than everything.
            savings[row, :, list(cut)] = costs[row]
        return costs, savings

    def in_use(self, layout: Layout, lost: Down) -> Ints:
        sites, cut = self._split(lost)
        trees, serving = self._after(cut)
        return np.flatnonzero(
            self._roads.loads_of_flows(trees, serving.transport(layout).flows_without(sites))
        )

    def worst(self, layout: Layout, budget: SiteBudget, known: Attack, check: Check) -> Attack:
        """An attack that misses all that is in use changes nothing. So it tries each of those in turn."""
        waiting: list[tuple[Down, Down]] = [((), budget.barred)]
        while waiting and np.isfinite(known.cost):
            lost, spared = waiting.pop()
            if not (targets := replace(budget, barred=spared).within_reach(self.in_use(layout, lost), lost)):
                continue
            costs = self.costs_of_one_more(layout, lost, np.array(targets), check)
            if costs.max() > known.cost:
                known = Attack((*lost, targets[costs.argmax()]), float(costs.max()))
            order = [targets[place] for place in np.argsort(-costs, kind="stable")]
            for place in reversed(range(len(order) if len(lost) + 1 < budget.most else 0)):
                waiting.append(((*lost, order[place]), (*spared, *order[:place])))
        return known
