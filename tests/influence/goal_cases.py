"""Small random targets, floors and rumours, and their answers by brute force: on the sample, and in truth."""

from dataclasses import replace
from itertools import combinations, product

import networkx as nx
import numpy as np
import pandas as pd

import countermove as cm
from countermove.problems.influence import build_instance
from countermove.problems.influence.draws import HEAD
from tests.influence.cases import live_graphs, random_campaign


def with_column(network, name, cells):
    """The same network, read with one more column of its nodes."""
    nodes = pd.DataFrame({"id": network.ids, name: cells})
    read = cm.read(pd.DataFrame({"source": network.ids[:1], "target": network.ids[1:2]}), nodes=nodes)
    assert read.ids == network.ids
    return replace(network, source=read.source)


def random_question(seed, size, kind, scenarios=6):
    """A campaign with every flag in any mix, turned into a target, a floor, both, or a rumour."""
    random, instance = np.random.default_rng([seed, 1]), random_campaign(seed, size, scenarios)
    network, settings = instance.network, instance.settings
    if "target" in kind:
        share = float(random.choice([0, 0.3, 0.5, 0.7, 0.9, 1, 1.1]))
        settings = replace(
            settings, budget=None, target_share=share, cost_rule=["column", "equal"][seed % 4 == 0]
        )
    if "floor" in kind:
        cells = ["north", "south", *random.choice(["north", "north", "south", "east", ""], size - 2)]
        network = with_column(network, "region", cells)
        settings = replace(
            settings, group="region", floor=float(random.choice([0.1, 0.25, 0.4, 0.5, 0.75, 1]))
        )
    if kind == "rumour":
        others = [node for node in network.ids if node not in settings.must]
        sources = tuple(
            random.choice(others, min(len(others), random.integers(1, 3)), replace=False).tolist()
        )
        settings = replace(settings, rumour=sources, block=settings.seed_count)
    return build_instance(network, settings)


def sampled_worlds(instance):
    return [(1 / instance.scenarios, graph) for graph in live_graphs(instance)]


def all_worlds(instance):
    """Every set of live arcs, with its chance, from the models' definitions."""
    arcs = list(
        zip(instance.tails.tolist(), instance.arcs[:, HEAD].tolist(), instance.probabilities, strict=True)
    )
    if instance.settings.model == "ic":
        options = [[(chance, [(tail, head)]), (1 - chance, [])] for tail, head, chance in arcs]
    else:
        into = [
            [(chance, [(tail, head)]) for tail, head, chance in arcs if head == node]
            for node in range(instance.size)
        ]
        options = [[*each, (1 - sum(chance for chance, _ in each), [])] for each in into]
    worlds = []
    for picks in product(*([option for option in each if option[0] > 1e-12] for each in options)):
        graph = nx.empty_graph(instance.size, nx.DiGraph)
        graph.add_edges_from(arc for _, live in picks for arc in live)
        worlds.append((float(np.prod([chance for chance, _ in picks])), graph))
    return worlds


def allowed_plans(instance):
    network, settings = instance.network, instance.settings
    must = [network.index[node] for node in settings.must]
    barred = settings.must + settings.never + settings.rumour
    others = [node for node in range(instance.size) if network.ids[node] not in barred]
    if settings.has_costs:
        most, limit = len(others), np.inf if settings.has_target else settings.budget * (1 + 1e-9)
    else:
        most, limit = (settings.block if settings.rumour else settings.seed_count) - len(must), np.inf
    plans = ((*must, *more) for size in range(most + 1) for more in combinations(others, size))
    return [plan for plan in plans if cost_of(instance, plan) <= limit]


def cost_of(instance, plan):
    if instance.settings.cost_rule == "equal":
        return len(plan)
    return float(instance.network.node_column("cost")[list(plan)].sum())


class Judge:
    """The value of any plan over some worlds, by searches in NetworkX; None if it misses the goal."""

    def __init__(self, instance, worlds):
        self.instance, self.settings, self.worlds = instance, instance.settings, worlds
        self.weights = np.array([chance for chance, _ in worlds])
        network = instance.network
        self.values = (
            network.node_column("value") if self.settings.objective == "value" else np.ones(instance.size)
        )
        self.reaches = np.zeros((instance.size, len(worlds), instance.size), bool)
        for (world, (_, graph)), node in product(enumerate(worlds), range(instance.size)):
            self.reaches[node, world, self._within(graph, [node])] = True

    def _within(self, graph, seeds, blocked=()):
        reached, newest = set(seeds), set(seeds)
        for _ in range(len(graph) if self.settings.deadline is None else self.settings.deadline):
            newest = {head for tail in newest for head in graph[tail]} - reached - set(blocked)
            reached |= newest
        return list(reached)

    def chances(self, plan):
        if not self.settings.rumour:
            return self.weights @ self.reaches[list(plan)].any(axis=0)
        chances, sources = (
            np.zeros(self.instance.size),
            self.instance.network.indices_of(self.settings.rumour),
        )
        for chance, graph in self.worlds:
            chances[self._within(graph, sources.tolist(), plan)] += chance
        return chances

    def value(self, plan):
        settings, chances, groups = self.settings, self.chances(plan), self.instance.groups
        reach, target = (
            chances @ self.values,
            settings.target or (settings.target_share or 0) * self.values.sum(),
        )
        if reach < target * (1 - 1e-9):
            return None
        if settings.floor is not None:
            shares = [chances[groups.of_node == at].mean() for at, name in enumerate(groups.names) if name]
            if min(shares) < settings.floor * (1 - 1e-9):
                return None
        return cost_of(self.instance, plan) if settings.has_target else float(reach)

    def best(self):
        values = [value for value in map(self.value, allowed_plans(self.instance)) if value is not None]
        return (min if self.settings.has_target or self.settings.rumour else max)(values, default=None)

    def plan_of(self, result):
        decision = result.decision
        return self.instance.network.indices_of(
            decision.blocked if self.settings.rumour else decision.seeds
        ).tolist()
