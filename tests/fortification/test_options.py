"""Sites that must, or may never, be protected, and facilities that are kept."""

from dataclasses import replace
from itertools import combinations

import networkx as nx
import numpy as np
import pytest

from countermove.network.convert import from_networkx
from countermove.problems.fortification import PROBLEM, Settings
from countermove.problems.fortification.tree import search_tree
from countermove.problems.median import placing
from tests.fortification.instances import random_network, scattered
from tests.fortification.planning import COMBINATIONS, random_case
from tests.frame.examples import swept
from tests.refusals import refused


def restricted(case, seed):
    """Settings with some of an affordable plan required and other sites barred, and the plans left."""
    random, costs = np.random.default_rng(seed), case.costs()
    must = frozenset(sorted(list(costs)[random.integers(len(costs))])[:2])
    never = frozenset(np.flatnonzero(random.random(case.distances.shape[1]) < 0.3).tolist()) - must
    settings = replace(case.settings, must=tuple(map(str, must)), never=tuple(map(str, never)))
    return settings, {plan: cost for plan, cost in costs.items() if must <= plan and not never & plan}


@pytest.mark.parametrize("features", COMBINATIONS, ids="+".join)
def test_must_and_never_agree_with_brute_force(features):
    is_plain = not {"capacity", "chance"} & set(features)
    for seed in range(5 if "capacity" in features else 16):
        case = random_case(seed, features, 5 if "capacity" in features else 7)
        settings, costs = restricted(case, seed)
        if np.isinf(best := min(costs.values())):
            with refused("penalty"):
                PROBLEM.solve(case.network, settings)
            continue
        for method in ("exact", "greedy", *["enumeration"] * (is_plain and seed < 3)):
            result = PROBLEM.solve(case.network, replace(settings, method=method))
            own = costs[frozenset(map(int, result.decision.protected))]
            assert PROBLEM.rescore(case.network, settings, result.decision) == pytest.approx(own, rel=1e-6)
            assert all((point.lower_bound or 0) <= best * (1 + 1e-7) for point in result.trace)
            assert method == "greedy" or (result.status, own) == ("optimal", pytest.approx(best, rel=1e-6))


def test_the_side_questions_keep_to_must_and_never():
    network = scattered(40)
    asked = Settings(facilities=network.ids[:8], protect=3, attack=2, list_ties=True)
    asked = replace(asked, must=network.ids[:2], never=network.ids[2:4])
    plans = [*PROBLEM.solve(network, asked).decision.ties.plans, search_tree(network, asked).best]
    points = swept("fortification", network, asked).points
    plans += [each.result.decision.protected for each in points if each.result]
    assert len(plans) > 4
    assert all(set(asked.must) <= set(plan) and not set(asked.never) & set(plan) for plan in plans)


@pytest.mark.parametrize("room", [None, 8])
def test_a_placement_keeps_what_stands(room, monkeypatch):
    if room:
        monkeypatch.setattr(placing, "room_for_sites", lambda _: room)
    for seed in range(30):
        random = np.random.default_rng(seed)
        (network, costs), count = random_network(random, 11), int(random.integers(1, 7))
        kept = random.permutation(11)[: random.integers(1, count + 1)].tolist()
        choices = [each for each in combinations(range(11), count) if set(kept) <= set(each)]
        best = costs[:, choices].min(axis=2).sum(axis=0).min()
        result = PROBLEM.solve(
            network, Settings(open_count=count, keep=network.ids_of(kept), protect=0, attack=0)
        )
        assert set(network.ids_of(kept)) <= set(result.decision.facilities)
        assert result.lower_bound <= best * (1 + 1e-6)
        assert room or (result.status, result.value) == ("optimal", pytest.approx(best, rel=1e-6))


def test_a_site_that_must_be_protected_is_opened():
    network = scattered(30)
    placed = PROBLEM.solve(network, Settings(open_count=4, protect=1, attack=1)).decision.facilities
    other = next(site for site in network.ids if site not in placed)
    plan = PROBLEM.solve(network, Settings(open_count=4, protect=1, attack=1, must=(other,))).decision
    assert plan.protected == (other,)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"must": ("0", "1")}, r"--must.*protect 2 \(--protect 2\)"),
        ({"must": ("0", "1"), "protect_budget": 1.5}, "--protect-budget 2"),
        ({"must": ("0",), "never": ("0",)}, "both lists"),
        ({"never": ("Atlantis",)}, '--never.*"Atlantis"'),
        ({"facilities": ("0", "1", "9"), "must": ("5",), "attack": 0}, "not among the facilities"),
        ({"keep": ("0", "1", "2", "3", "4")}, "--open 5"),
        ({"keep": ("0", "0")}, "2 times"),
        ({"keep": ("0", "1", "2")}, "other parts.*--open 5"),
    ],
)
def test_lists_that_cannot_hold_are_refused(changes, words):
    islands = from_networkx(nx.disjoint_union(nx.path_graph(7), nx.path_graph(3)))
    with refused(words):
        PROBLEM.solve(islands, replace(Settings(open_count=4, protect=1, attack=1), **changes))
