"""Plain models in HiGHS for resilience. Each gives the optimum, or None at the time limit."""

from collections.abc import Sequence
from itertools import combinations
from typing import Any

import numpy as np
from scipy.sparse import block_array, block_diag, csr_array, diags_array, eye_array, hstack, kron, vstack

from benchmarks._planning import transport_lp
from countermove.arrays import Floats
from countermove.problems.fortification.attacker import Attack
from countermove.problems.fortification.budget import SiteBudget, Sites
from countermove.problems.fortification.enumeration import walk_tree
from countermove.problems.fortification.resilience.assets import Down
from countermove.problems.fortification.resilience.evaluation import threat_of
from countermove.problems.fortification.resilience.model import Model
from countermove.problems.fortification.resilience.purchases import EXPAND, OPEN, PROTECT, Purchases
from countermove.solving import Interrupted, Monitor
from countermove.solving.highs import Solution, solve_arrays
from countermove.solving.scaling import LinearModel

_GAP = {"mip_rel_gap": 1e-7}


def _purchases_milp(
    model: Model, hits: Sequence[Down], shares: Floats | None, monitor: Monitor[Any]
) -> Solution | None:
    """The least mean cost over the hits, or with no `shares` the least worst cost.

    Columns: opening, protecting and expanding each site; the worst cost; and for each hit the flows, and
    whether each site's expansion is of use. A site that exists counts as opened, for nothing.
    """
    assert model.capacities is not None
    trips, costs = model.tariff.trips(model.distances), model.market.costs
    count, size = len(trips), len(model.assets.sites)
    each, extras = eye_array(size, format="csr"), model.capacities[1] - model.capacities[0]
    bought = [eye_array(size, 3 * size + 1, k=kind * size, format="csr") for kind in range(3)]
    worst = eye_array(1, 3 * size + 1, k=3 * size)
    flow_costs = np.append(np.nan_to_num(trips, posinf=0).ravel(), np.zeros(size))
    copy = block_array(
        [
            [kron(eye_array(count), np.ones((1, size + 1))), None],
            [kron(np.ones((1, count)), eye_array(size, size + 1)), -diags_array(extras)],
            [None, each],
            [None, each],
        ]
    )
    lower, upper = (np.append(model.demands, np.full(3 * size, end)) for end in (-np.inf, 0))
    if shares is None:
        copy, lower, upper = (
            vstack([copy, csr_array(flow_costs[None])]),
            np.append(lower, -np.inf),
            np.append(upper, 0),
        )
    links = []
    for hit in hits:
        is_hit = np.isin(np.arange(size), hit) * 1.0
        is_up = diags_array(is_hit) @ bought[PROTECT] + diags_array(1 - is_hit) @ bought[OPEN]
        capacity = diags_array(model.capacities[0]) @ is_up
        links += [csr_array((count, 3 * size + 1)), -capacity, -is_up, -bought[EXPAND]] + [-worst] * (
            shares is None
        )
    spending = csr_array(np.append(np.nan_to_num(costs, posinf=0).ravel(), 0)[None])
    first = vstack([spending, bought[PROTECT] - bought[OPEN]])
    is_offered, exists = np.isfinite(costs), np.isinf(costs[OPEN])
    is_offered[OPEN] = True
    width = len(flow_costs) * len(hits)
    limits = np.append(np.where(np.isfinite(trips), np.inf, 0).ravel(), np.ones(size))
    weights = np.zeros(len(hits)) if shares is None else shares
    milp = LinearModel(
        np.concatenate([np.zeros(3 * size), [shares is None], np.outer(weights, flow_costs).ravel()]),
        csr_array(block_array([[first, None], [vstack(links), block_diag([copy] * len(hits))]])),
        np.append(np.full(size + 1, -np.inf), np.tile(lower, len(hits))),
        np.concatenate([[model.market.amount], np.zeros(size), np.tile(upper, len(hits))]),
        np.append(exists, np.zeros(2 * size + 1 + width)),
        np.concatenate([is_offered.ravel(), [np.inf], np.tile(limits, len(hits))]),
        np.arange(3 * size + 1 + width) < 3 * size,
    )
    outcome = solve_arrays(milp, monitor, options=_GAP)
    return outcome.best if outcome.status == "optimal" else None


def alternation(model: Model, monitor: Monitor[Any]) -> float | None:
    """B. Zeng and L. Zhao (2013), with our own attacker."""
    threat, plan, lower, upper = threat_of(model), Purchases(), 0.0, np.inf
    attacks: list[Down] = []
    while True:
        worst = threat.prove(plan)
        if (upper := min(upper, worst.least)) <= lower * (1 + 1e-6):
            return upper
        attacks.append(worst.attacked)
        if (best := _purchases_milp(model, attacks, None, monitor)) is None:
            return None
        is_bought = (best.columns[: model.market.costs.size].reshape(3, -1) > 0.5) & np.isfinite(
            model.market.costs
        )
        plan, lower = (
            Purchases._make(frozenset(np.flatnonzero(row).tolist()) for row in is_bought),
            best.objective,
        )


def one_milp(model: Model, monitor: Monitor[Any]) -> float | None:
    best = _purchases_milp(model, [*model.hits, ()], model.shares, monitor)
    return None if best is None else best.objective


def one_lp_per_set(model: Model, monitor: Monitor[Any]) -> float | None:
    assert model.capacities is not None and model.failures is not None
    size, capacities = len(model.failures), model.capacities[0]
    trips = model.tariff.costs(np.pad(model.distances, ((0, 0), (0, 1)), constant_values=np.inf))
    highs, costs = transport_lp(trips, model.demands, capacities), np.zeros(2**size)
    for step in range(2**size):
        if monitor.should_stop():
            return None
        # In Gray's code, each set differs from the last by one site.
        down, site = step ^ step >> 1, (step & -step).bit_length() - 1
        if step:
            highs.changeRowBounds(site, -np.inf, 0 if down >> site & 1 else capacities[site])
        highs.run()
        costs[down] = highs.getObjectiveValue()

    def expected(protected: Sites) -> float:
        assert model.failures is not None
        mean = costs
        for site, risk in enumerate(model.failures.tolist()):
            mean = mean[::2] if site in protected else (1 - risk) * mean[::2] + risk * mean[1::2]
        return float(mean[0])

    return min(map(expected, combinations(range(size), model.settings.protect)))


def papers_tree(model: Model, monitor: Monitor[Any]) -> float | None:
    """The attacker of E. Israeli and K. Wood (2002): a cut lengthens a road by the penalty.

    Columns: each node's distance from the root, then whether each asset is cut.
    """
    graph, penalty, size = model.roads.graph, model.tariff.unserved, model.assets.size
    nodes, arcs = len(graph.demands), len(graph.tails)
    places, cuts = eye_array(nodes, format="csr"), eye_array(size + 1, size, format="csr")
    rows = hstack([places[graph.heads] - places[graph.tails], -penalty * cuts[graph.assets]])
    is_cut = np.arange(nodes + size) >= nodes
    matrix = csr_array(vstack([rows, csr_array(1.0 * is_cut[None])]))

    def worst(protected: Sites) -> Attack:
        upper = np.concatenate([np.full(nodes - 1, penalty), [0], np.isfinite(model.attack_budget.costs)])
        upper[nodes + np.array(protected, int)] = 0
        milp = LinearModel(
            np.append(graph.demands, np.zeros(size)),
            matrix,
            np.full(arcs + 1, -np.inf),
            np.append(graph.lengths, model.settings.attack),
            np.zeros(nodes + size),
            upper,
            is_cut,
        )
        outcome = solve_arrays(milp, monitor, maximise=True, options=_GAP)
        if outcome.status != "optimal" or outcome.best is None:
            raise Interrupted
        return Attack(
            tuple(np.flatnonzero(outcome.best.columns[nodes:] > 0.5).tolist()), outcome.best.objective
        )

    try:
        return min(
            attack.cost for _, attack in walk_tree(worst, SiteBudget.counting(size, model.settings.protect))
        )
    except Interrupted:
        return None
