from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from countermove.problems.influence import branching, build_instance, evaluate, exact, parallel, sample
from countermove.problems.influence.campaign import followers_of
from countermove.problems.influence.sifting import bundles, combining, parts, sieve
from tests.influence.cases import (
    allowed_sets,
    brute_force,
    random_campaign,
    random_instance,
    reach_masks,
    worth_of,
)
from tests.solving import solve


def check_the_sieve(seed, patch):
    """Whatever it is told about hubs, the shadow price and overlaps, and however little fits."""
    random = np.random.default_rng(seed)
    instance = random_campaign(seed, 11, (7, 150)[seed % 10 == 0])
    campaign, unit = instance.campaign, instance.campaign.unit / instance.scenarios
    if not len(campaign.choices):
        return
    for module, name, values in (
        (sample, "_WORK_PER_BLOCK", [30, 10**5]),
        (parts, "_MOST_KEPT", [0, 10**6]),
        (sieve, "_FEW_BUNDLES", [1, 100]),
        (parts, "_MOST_COMPARED", [2, 100]),
        (bundles, "_FEWEST_WORDS_FOR_STAGES", [0, 256]),
        (bundles, "_MOST_WORDS_IN_ONE_LANE", [0, 10**6]),
        (parts, "_MOST_BYTES", [20, 60, 10**6]),
        (sieve, "_MOST_IN_PARTS", [5, 100]),
        (sieve, "_MOST_IN_PARTS_WITH_HUBS", [1, 5, 100]),
        *((each, "_FOUND_AT_ONCE", [1, 100]) for each in (bundles, combining)),
    ):
        patch.setattr(module, name, int(random.choice(values)))
    drawn, masks = sample.Sample(instance).after(campaign.fixed), reach_masks(instance)
    fixed, sets = set(campaign.fixed.tolist()), allowed_sets(instance)
    if instance.settings.budget is None:
        sets = [part for each in sets for size in range(len(each) + 1) for part in combinations(each, size)]
    totals = {
        frozenset(each) - fixed: worth_of(instance, masks, each) / unit
        for each in set(sets)
        if fixed < set(each)
    }
    least = np.quantile(list(totals.values()), random.choice([0.7, 0.95, 1]), method="lower")
    multipliers = [weights * random.choice([0, 0.01, 0.5, 1], len(weights)) for weights in drawn.unreached]
    in_hubs = multipliers.__getitem__ if campaign.deadline is None and random.random() < 0.7 else None
    shadow_price = random.choice([0, 0.1, 0.5]) * least / campaign.allowance.left
    negligible = random.choice([0, 0.03, 1]) * least
    sifter = sieve.Sieve(drawn, campaign.choices, campaign.allowance, in_hubs, shadow_price, negligible)
    listed = {
        frozenset(each.tolist())
        for _, some in sifter.sets(lambda: least * (1 - 1e-9) - 1e-3)
        for each in some
    }
    assert {each for each, total in totals.items() if total >= least} <= listed <= set(totals)


@given(st.integers(0, 10**6))
def test_the_sieve_lists_every_good_set_and_only_legal_ones(seed):
    with pytest.MonkeyPatch.context() as patch:
        check_the_sieve(seed, patch)


@pytest.fixture
def only_sifting(monkeypatch):
    """Weak multipliers, and no turn for branching."""
    monkeypatch.setattr(exact, "_FIRST_CANDIDATES", -2)
    monkeypatch.setattr(exact, "_HEAVY_WORK", -1)
    monkeypatch.setattr(exact, "_STALLED_SHARE", -1)
    monkeypatch.setattr(exact, "_SLIGHT_GAP", -1)
    monkeypatch.setattr(exact, "_SHARES", (1e9, 1e9))
    monkeypatch.setattr(exact, "improve", lambda *_: None)
    monkeypatch.setattr(exact, "_TRIAL_BRANCHES", 0)
    monkeypatch.setattr(branching, "_ROOT_STEPS", 1)


def larger_campaign(seed):
    plain = random_instance(seed, 24, (0.1, 0.2)[seed % 2], "ic", 3, 40)
    terms = ({}, {"budget": 5.0, "cost_rule": "followers", "cost_per_follower": 0.23})[seed % 3 > 0]
    network = replace(plain.network, node_values={"cost": 1 + 0.23 * followers_of(plain.network)})
    return build_instance(network, replace(plain.settings, deadline=(None, None, 2, 4)[seed % 4], **terms))


def test_sifting_proves_the_optimum_with_true_bounds_on_the_way(only_sifting):
    rounds = 0
    for instance in (*map(larger_campaign, range(24)), *(random_campaign(seed, 11) for seed in range(150))):
        result, best = solve(instance), brute_force(instance)
        assert (result.status, result.value) == ("optimal", pytest.approx(best, rel=1e-7))
        assert result.value == pytest.approx(evaluate(instance, result.decision), rel=1e-12)
        assert all((point.upper_bound or best) >= best * (1 - 1e-7) for point in result.trace)
        rounds += any(step.kind == "sifted" for step in result.steps)
    assert rounds >= 20


def test_branching_ends_the_proof_when_the_bundles_are_too_many(only_sifting, monkeypatch):
    monkeypatch.setattr(sieve, "_MOST_BUNDLES", -1)
    for instance in map(larger_campaign, (2, 3, 6, 7)):
        result = solve(instance)
        assert (result.status, result.value) == ("optimal", brute_force(instance))


def test_sifting_ends_the_proof_when_the_cover_grows_too_large(only_sifting, monkeypatch):
    def narrow_once(proof, narrow=exact._Proof._price_and_branch):
        yield next(narrow(proof))
        raise sample.TooLarge

    monkeypatch.setattr(exact._Proof, "_price_and_branch", narrow_once)
    monkeypatch.setattr(exact, "_SHARES", (0, 0))
    instance = larger_campaign(2)
    result = solve(instance)
    assert (result.status, result.value) == ("optimal", brute_force(instance))
    assert exact.TOO_LARGE not in result.notes


def test_threads_do_not_change_what_sifting_finds(only_sifting, monkeypatch):
    monkeypatch.setattr(bundles, "_MOST_WORDS_IN_ONE_LANE", 0)
    for instance in map(larger_campaign, (1, 2)):
        results = []
        for threads in (1, 3):
            monkeypatch.setattr(parallel, "THREADS", threads)
            results.append(solve(instance))
        assert len({(each.decision, each.upper_bound, len(each.trace)) for each in results}) == 1
