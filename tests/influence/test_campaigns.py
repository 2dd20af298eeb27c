from dataclasses import replace
from itertools import combinations, pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import TypeAdapter

from countermove.errors import InputError
from countermove.problems.influence import (
    PROBLEM,
    Seeding,
    Settings,
    build_instance,
    evaluate,
    exact,
    greedy,
)
from countermove.problems.influence.allowance import SeedMoney
from countermove.reading.samples import load_sample
from tests.influence.cases import (
    allowed_sets,
    brute_force,
    campaigns,
    network_of,
    random_campaign,
    reach_masks,
    worth_of,
)
from tests.refusals import refused
from tests.solving import solve

TRIO = replace(
    network_of(3, [(0, 1)]), labels=("Ann", "Bo", "Cy"), node_values={"cost": [2, 3, 4], "value": [1, 1, 1]}
)


def close(value):
    return pytest.approx(value, rel=1e-7, abs=0)


@pytest.mark.parametrize("method", PROBLEM.methods)
def test_every_method_honours_every_flag_and_its_bounds_only_tighten(method):
    for seed in range({"exact": 250, "ris": 25}.get(method, 50)):
        instance = random_campaign(seed, 1 + seed % 11)
        result, best = solve(instance, method), brute_force(instance)
        seeds = instance.seed_indices(result.decision.seeds)
        assert set(seeds) in map(set, allowed_sets(instance)), seed
        assert result.value == close(worth_of(instance, reach_masks(instance), seeds)), seed
        assert result.value == close(evaluate(instance, result.decision)), seed
        if method in ("exact", "milp", "benders"):
            assert (result.status, result.value) == ("optimal", close(best)), seed
        if method == "greedy":
            assert result.value >= (0.63 if instance.settings.budget is None else 0.39) * best, seed
        assert result.steps
        for points in (result.trace, [step.at for step in result.steps]):
            bounds = [
                (each.lower_bound, np.inf if each.upper_bound is None else each.upper_bound)
                for each in points
            ]
            assert all(low <= best * (1 + 1e-9) and best <= high * (1 + 1e-9) for low, high in bounds), seed
            assert all(one[0] <= two[0] and one[1] >= two[1] for one, two in pairwise(bounds)), seed


def test_campaigns_by_the_route_of_large_networks(monkeypatch):
    monkeypatch.setattr(exact, "_FIRST_CANDIDATES", 0)
    monkeypatch.setattr(greedy, "_SHORTLIST", 2)
    for seed in range(40):
        instance = random_campaign(seed, 15)
        network = replace(
            instance.network,
            node_values={**instance.network.node_values, "cost": 1 + instance.network.degrees / 7},
        )
        instance = build_instance(network, replace(instance.settings, budget=[None, 6.5][seed % 2], must=()))
        best = brute_force(instance)
        assert solve(instance).value == close(best), seed
        assert solve(instance, "greedy").upper_bound >= best * (1 - 1e-9), seed


@settings(max_examples=30)
@given(campaigns, st.sampled_from([1e-9, 0.37, 1e3, 3e11]), st.sampled_from([1e-12, 0.1, 7, 1e15]))
def test_changing_units_changes_only_the_units_of_the_answer(instance, money, worth):
    network, asked = instance.network, replace(instance.settings, objective="value")
    columns = {"cost": network.node_column("cost") * money, "value": network.node_column("value") * worth}
    scaled = replace(asked, budget=asked.budget and asked.budget * money)
    for method in ("exact", "milp", "benders"):
        before = PROBLEM.solve(network, replace(asked, method=method))
        after = PROBLEM.solve(replace(network, node_values=columns), replace(scaled, method=method))
        assert (after.status, after.value / worth) == ("optimal", close(before.value))


@given(st.integers(0, 10**6), st.floats(0, 1))
def test_the_knapsack_bounds_every_purchase(seed, level):
    random, nodes = np.random.default_rng(seed), np.arange(8)
    costs, prices = random.choice([0.1, 0.2, 0.5, 0.7, 1.3], 8), random.choice([0, 1, 2.5, 4, 9], 8)
    sets = [
        list(each)
        for size in range(1, 9)
        for each in combinations(nodes, size)
        if costs[list(each)].sum() <= 1.55
    ]
    best = max(prices[each].sum() for each in sets)
    bound, with_each = SeedMoney(1.55, costs).bounds(prices, nodes, level * best)
    assert bound >= best and all((with_each[each] >= prices[each].sum() - 1e-9).all() for each in sets)
    assert SeedMoney(1.55, costs).bounds(prices, nodes, 0)[0] == pytest.approx(best)


def test_greedy_takes_one_dear_seed_over_cheap_ones():
    star = network_of(12, [(0, leaf) for leaf in range(1, 11)])
    star = replace(star, node_values={"cost": [10, *[9] * 10, 0.5]})
    for method in ("greedy", "ris"):
        result = PROBLEM.solve(star, Settings(budget=10, probability=1, scenarios=2, method=method))
        assert (result.decision.seeds, result.value) == (("n0",), 11)


@given(campaigns)
def test_stand_ins_are_the_best_and_what_seeds_add_makes_the_whole(instance):
    result = PROBLEM.solve(instance.network, replace(instance.settings, advice=True))
    seeding, masks, index = result.decision, reach_masks(instance), instance.network.index
    advice, rules = seeding.advice, replace(instance, settings=replace(instance.settings, must=()))
    assert sorted(each.seed for each in advice.ranking) == sorted(seeding.seeds)
    assert sum(each.adds for each in advice.ranking) == close(seeding.outlook.reach.mean)
    assert sum(advice.chances) == pytest.approx(seeding.outlook.nodes_reached, abs=1e-3)
    assert TypeAdapter(Seeding).validate_json(TypeAdapter(Seeding).dump_json(seeding)) == seeding
    seeds, allowed = {index[node] for node in seeding.seeds}, list(map(set, allowed_sets(rules)))
    for each in advice.ranking:
        swaps = [seeds - {index[each.seed]} | {node} for node in set(range(instance.size)) - seeds]
        worths = [worth_of(instance, masks, swap) for swap in swaps if swap in allowed]
        assert (each.stand_in is None) == (not worths)
        if worths:
            swap = seeds - {index[each.seed]} | {index[each.stand_in]}
            assert worth_of(instance, masks, swap) == close(max(worths))
            assert result.value - each.loss == pytest.approx(max(worths), abs=1e-9 * result.value)


@pytest.mark.parametrize(
    ("columns", "changes", "words"),
    [
        ({}, {"must": ("Anne",)}, '"Anne", which is unknown.*mean "Ann"'),
        ({}, {"must": ("Bo",), "never": ("n1",)}, '"Bo" cannot be in both'),
        ({}, {"must": ("Ann", "Bo"), "budget": 4.0}, "costs 5, which is over the budget of 4"),
        ({}, {"must": ("Ann", "Bo"), "seed_count": 1}, "more than the 1 seed"),
        ({"cost": [1, -2, 1]}, {"budget": 4.0}, 'cost of "Bo" is -2, which is negative'),
        ({"value": [1, 1, np.inf]}, {"objective": "value"}, 'value of "Cy" is inf'),
        ({}, {"budget": -1.0}, "--budget.*negative"),
        ({}, {"deadline": -1}, "--deadline.*negative"),
    ],
)
def test_bad_terms_are_refused_by_name(columns, changes, words):
    with refused(words):
        PROBLEM.check(replace(TRIO, node_values={**TRIO.node_values, **columns}), Settings(**changes))


@pytest.mark.parametrize("changes", [{"budget": 4.0}, {"must": ("Cy",)}, {"never": ("Ann",)}])
def test_an_answer_that_breaks_the_terms_is_not_rescored(changes):
    with pytest.raises(InputError):
        PROBLEM.rescore(TRIO, Settings(seed_count=2, **changes), Seeding(("n0", "n1")))


def test_a_budget_that_buys_nobody_says_so():
    result = PROBLEM.solve(TRIO, Settings(budget=1.0))
    assert (result.status, result.value, result.decision.seeds) == ("optimal", 0, ())
    assert "the cheapest costs 2" in str(result.notes[1])


def test_only_the_dashboard_picks_the_number_of_scenarios():
    karate, opening = load_sample("karate"), replace(PROBLEM.opening.settings, true_reach=False)
    result = PROBLEM.solve(karate, opening)
    assert (Settings().scenarios, result.decision.scenarios) == (500, 5000)
    assert PROBLEM.rescore(karate, replace(opening, method="benders"), result.decision) == result.value
    assert all(PROBLEM.is_quick(load_sample(name), opening) for name in PROBLEM.samples)


def test_the_command_takes_a_campaign(countermove, tmp_path):
    (tmp_path / "links.csv").write_text("source,target\n@a,b\nb,c\n@a,d\ne,c\n", encoding="utf-8")
    command = ("influence", tmp_path / "links.csv", "--directed", "--model", "ic", "--probability", 1)
    terms = ("--budget", 2.3, "--cost", "followers", "--deadline", 1, "--never", "e", "--advice", "--json")
    answer = countermove(*command, *terms).json
    assert (answer["status"], answer["value"], answer["used"]["cost"]) == ("optimal", 4, "1 + 0.1 a follower")
    first = answer["decision"]["advice"]["ranking"][0]
    assert (first["seed"], first["cost"], first["adds"]) == ("@a", 1.2, 3)
    done = countermove(*command, "--seeds", 1, "--cost", "followers")
    assert done.returncode == 2 and "--budget" in done.stderr
