"""Small random questions of every kind, and their answers by trying every plan against every loss."""

from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import combinations, product

import networkx as nx
import numpy as np
from scipy.optimize import linprog

from countermove.network import Network
from countermove.network.events import Event
from countermove.network.model import Travel
from countermove.problems.fortification import Settings
from tests.fortification.planning import subsets

# The threat, what limits the purchases, the targets, whether there are capacities, and the aim.
COMBINATIONS = [
    each
    for each in product(
        ("attack", "attack_budget", "events", "chance"),
        ("protect", "protect_budget", "invest"),
        ("sites", "roads", "both"),
        ("nearest", "capacities"),
        ("travel", "beyond"),
    )
    if each[0] != "chance" or each[2] == "sites"
]


def exactly(cost):
    return Fraction(f"{cost:.12g}")


@dataclass(frozen=True, eq=False)
class Case:
    """Sites are ids, roads are frozensets of two, and a purchase is a verb with one of those."""

    network: Network
    settings: Settings

    def value(self, role, site, blank=np.nan):
        values = self.network.node_values.get(role)
        value = np.nan if values is None else values[self.network.index[site]]
        return blank if np.isnan(value) else value

    @cached_property
    def links(self):
        ends = zip(*map(self.network.ids_of, (self.network.sources, self.network.targets)), strict=True)
        return list(ends)

    def prices(self, role):
        """Of protecting or attacking each target."""
        sites = {site: self.value(role, site, 1) for site in self.settings.facilities}
        roads = {}
        for link, cost in zip(self.links, self.network.link_values[f"road_{role}"], strict=True):
            roads[frozenset(link)] = max(cost, roads.get(frozenset(link), 0))
        return {"sites": sites, "roads": roads, "both": sites | roads}[self.settings.targets]

    @cached_property
    def offers(self):
        keyword, _ = self.settings.spending
        prices = self.prices("protection_cost")
        offers = {("protect", each): 1 if keyword == "protect" else cost for each, cost in prices.items()}
        for site in self.settings.facilities if keyword == "invest" else ():
            offers["open", site] = self.value("opening_cost", site)
            if not np.isnan(self.value("capacity", site)):
                offers["expand", site] = self.value("expansion_cost", site)
        return {item: cost for item, cost in offers.items() if not np.isnan(cost)}

    def closed(self, plan):
        return frozenset(site for verb, site in self.offers if verb == "open" and (verb, site) not in plan)

    @cached_property
    def plans(self):
        plans = affordable(self.offers, self.settings.spending[1])
        return [plan for plan in plans if not self.closed(plan) & {asset for _, asset in plan}]

    @cached_property
    def attacks(self):
        prices, settings = self.prices("attack_cost"), self.settings
        if settings.attack_budget is None:
            return affordable(dict.fromkeys(prices, 1), settings.attack)
        return affordable(prices, settings.attack_budget)

    @cached_property
    def known(self):
        return {}

    def distances(self, cut):
        """A row for each node and a column for each site."""
        if ("distances", cut) not in self.known:
            network, columns = self.network, []
            for site in self.settings.facilities:
                graph = nx.DiGraph()
                graph.add_node(site)
                for (start, end), length in zip(self.links, network.link_values["length"], strict=True):
                    for tail, head in [(start, end), *[(end, start)] * (not network.travel.one_way)]:
                        is_passable = head == site or not self.value("no_through", head, 0)
                        if is_passable and frozenset((start, end)) not in cut:
                            shortest = graph.get_edge_data(head, tail, {"weight": np.inf})["weight"]
                            graph.add_edge(head, tail, weight=min(length, shortest))
                found = nx.single_source_dijkstra_path_length(graph, site)
                columns.append([found.get(node, np.inf) for node in network.ids])
            self.known["distances", cut] = np.array(columns, float).T
        return self.known["distances", cut]

    def service_cost(self, plan, down):
        protected, expanded = (
            {asset for verb, asset in plan if verb == each} for each in ("protect", "expand")
        )
        down = self.closed(plan) | (frozenset(down) - protected)
        key = down, frozenset(expanded) - down
        if key not in self.known:
            self.known[key] = self._service_cost(*key)
        return self.known[key]

    def _service_cost(self, down, expanded):
        settings, demands = self.settings, self.network.node_values["demand"]
        trips = self.distances(frozenset(each for each in down if not isinstance(each, str)))
        unserved = np.inf if settings.penalty is None else settings.penalty
        if settings.objective == "beyond":
            trips, unserved = np.where(trips <= min(settings.within * (1 + 1e-12), unserved), 0, np.inf), 1
        trips = np.where([site in down for site in settings.facilities], np.inf, trips)
        trips, demands = np.column_stack([trips, [unserved] * len(trips)])[demands > 0], demands[demands > 0]
        limits = np.array(
            [
                self.value("capacity", site, np.inf)
                + self.value("extra_capacity", site, 0) * (site in expanded)
                for site in settings.facilities
            ]
        )
        loads = np.bincount(trips.argmin(axis=1), demands, len(limits) + 1)[:-1]
        if (loads <= limits).all() or np.isinf(trips.min(axis=1)).any():
            return demands @ trips.min(axis=1)
        (customers, sites), limited = np.nonzero(np.isfinite(trips)), np.flatnonzero(np.isfinite(limits))
        by_customer = customers == np.arange(len(trips))[:, None]
        found = linprog(
            trips[customers, sites], sites == limited[:, None], limits[limited], by_customer, demands
        )
        return found.fun if found.success else np.inf

    def cost(self, plan):
        settings = self.settings
        if settings.threat == "attack":
            return max(self.service_cost(plan, attack) for attack in self.attacks)
        if settings.threat == "events":
            shares = [({*each.sites, *map(frozenset, each.roads)}, each.share) for each in settings.events]
            shares.append(((), 1 - sum(share for _, share in shares)))
        else:
            year = 1 if settings.outage_days is None else settings.outage_days / 365
            risks = {site: self.value("failure", site) * year for site in settings.facilities}
            shares = [
                (down, np.prod([risk if site in down else 1 - risk for site, risk in risks.items()]))
                for down in subsets(list(risks))
            ]
        return sum(share * self.service_cost(plan, down) for down, share in shares if share > 0)

    @cached_property
    def best(self):
        """Infinite if the question is to be refused for want of a penalty."""
        if self.settings.threat != "chance" and np.isinf(self.cost(frozenset())):
            return np.inf
        return min(map(self.cost, self.plans))


def affordable(prices, amount):
    sets = [(frozenset(), exactly(amount))]
    for item, price in prices.items():
        sets += [(chosen | {item}, left - exactly(price)) for chosen, left in sets if exactly(price) <= left]
    return [chosen for chosen, _ in sets]


def plan_in(defence):
    bought = {"open": defence.opened, "expand": defence.expanded}
    bought["protect"] = (*defence.protected, *map(frozenset, defence.protected_roads))
    return frozenset((verb, asset) for verb, assets in bought.items() for asset in assets)


def random_case(seed, threat, spending, targets, serving, objective, size=None):
    """Roads that may be one-way or have zones, with ties, zeros or numbers far apart."""
    random = np.random.default_rng(
        [seed, COMBINATIONS.index((threat, spending, targets, serving, objective))]
    )
    has_capacities = serving == "capacities"
    size = size or (5 if has_capacities and targets != "sites" else 7)
    pairs = {tuple(sorted((node, int(random.integers(node))))) for node in range(1, size)}
    pairs |= set(map(tuple, random.permutation(list(combinations(range(size), 2)))[: size // 2 + 1].tolist()))
    links, is_one_way = sorted(pairs), random.random() < 0.25
    links += [link[::-1] for link in links if is_one_way and random.random() < 0.7]
    is_wild = not has_capacities and random.random() < 0.2

    def drawn(choices, count=size):
        return random.choice(choices[random.integers(len(choices))], count) * 1.0

    def spread(values):
        return values * 10.0 ** random.integers(-3, 4, len(values)) if is_wild else values

    lengths = spread(drawn([[0, 1, 2], np.arange(1, 40) / 4], len(links)))
    demands = spread(drawn([[1], [0, 1, 2, 5], [0.1, 0.2, 0.7]]))
    demands[0] = demands[0] or 1
    money = [[1, 1, 2], [0, 1, 2, 2, 3, 3], [0.1, 0.2, 0.3], [1e-4, 1, 2, 3, 3, 1e5], [0.71, 1.13, 1.9]]
    prices, attack_prices = ([money[random.integers(len(money))]] for _ in range(2))
    sites = tuple(map(str, random.permutation(size)[: (2 if targets != "sites" else 3) + random.integers(2)]))
    is_some = random.random((2, size)) < 0.4
    nodes = {
        "demand": demands,
        "protection_cost": drawn(prices),
        "attack_cost": drawn(attack_prices),
        "opening_cost": np.where(
            is_some[0] & np.isin(range(size), list(map(int, sites))), drawn(prices), np.nan
        ),
        "failure": drawn([[0.1, 0.3], [0, 0.5, 1], [1e-6, 1e-3], [0.7, 0.8, 0.9]]),
        "no_through": (random.random(size) < random.choice([0, 0, 0.3])) * 1.0,
    }
    if has_capacities:
        share = demands.sum() / len(sites)
        nodes["capacity"] = (share * drawn([[0, 0.5, 1, 1, 1.5, 2, 3, np.nan]])).round(1)
        nodes["expansion_cost"] = np.where(is_some[1], np.nan, drawn(prices))
        nodes["extra_capacity"] = np.where(is_some[1], np.nan, (share * drawn([[0, 0.5, 1, 2]])).round(1))
    roads = {
        f"road_{role}": drawn(each, len(links))
        for role, each in (("protection_cost", prices), ("attack_cost", attack_prices))
    }
    network = Network(
        tuple(map(str, range(size))),
        *np.array(links).T,
        is_one_way,
        {"length": lengths, **roads},
        nodes,
        travel=Travel(one_way=is_one_way),
    )

    def amount(choices):
        return float(f"{np.median(choices[0]) * random.choice([0, 1, 1.5, 2, 2.3]):.12g}")

    changes = {spending: int(random.integers(0, 3)) if spending == "protect" else amount(prices)}
    if threat == "attack_budget":
        changes["attack_budget"] = amount(attack_prices)
    if threat == "events":
        events = []
        for name in "abc"[: random.integers(1, 4)]:
            cut = [
                network.ids_of(link)
                for link in links
                if random.random() < 0.3 * (targets != "sites" or seed % 2)
            ]
            hit = tuple(site for site in network.ids if random.random() < 0.4)
            chance, days = float(random.choice([0, 1e-5, 0.1, 0.3])), [None, 40.0][random.integers(2)]
            events.append(Event(name, chance, days, hit, tuple(cut)))
        changes["events"] = tuple(events)
    if threat == "chance" and random.random() < 0.3:
        changes["outage_days"] = 50.0
    settings = Settings(
        facilities=sites,
        attack=int(random.integers(0, 3)),
        threat=threat.removesuffix("_budget"),
        targets=targets,
        objective=objective,
        within=float(np.sort(lengths)[-3:].sum() * random.choice([0.2, 0.5, 1])),
        penalty=None if random.random() < 0.2 else float(lengths.max() * random.choice([0.5, 2, 5, 5])),
    )
    return Case(network, replace(settings, **changes))
