"""What makes an answer one to act on: its seeds in order, a stand-in for each, and what more would buy."""

import contextlib
from collections.abc import Callable
from dataclasses import replace
from itertools import islice

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.problems.influence.allowance import Allowance, SeedCount, SeedMoney
from countermove.problems.influence.campaign import best_connected
from countermove.problems.influence.draws import Stream
from countermove.problems.influence.evaluation import Advice, CurvePoint, Ranked, estimate_of, run_in_turn
from countermove.problems.influence.greedy import best_single, greedy_seeds
from countermove.problems.influence.instance import Instance
from countermove.problems.influence.sample import Sample
from countermove.problems.influence.search import Search
from countermove.solving import Interrupted
from countermove.text import listing

MOST_STAND_INS = 100
_MOST_EXTRA_SEEDS = 50
_MOST_POINTS = 200
# For methods that keep no sample, in nodes times scenarios.
_LARGEST_SAMPLE = 5_000_000
_GRACE_SECONDS = 0.35
_UNDONE = {
    "order": "rank the seeds",
    "further seeds": "look for further seeds",
    "stand-ins": "find every stand-in",
    "fresh scenarios": "measure in full what each seed adds",
}
ORDER, FURTHER_SEEDS, STAND_INS, FRESH_SCENARIOS = _UNDONE


def advise(search: Search, fresh_scenarios: int) -> Advice:
    """The order and the stand-ins are chosen on the sample. What seeds add is measured on fresh scenarios.

    After Stop there is a moment for each part. What does not fit in it is named in `unfinished`.
    """
    instance, campaign, seeds = search.instance, search.campaign, search.seeds
    order, extra = np.append(campaign.fixed, search.chosen), np.zeros(0, int)
    stand_ins: dict[int, tuple[str, float]] = {}
    unfinished = [ORDER, FURTHER_SEEDS, STAND_INS]
    with contextlib.suppress(Interrupted):
        sample, scenarios = _sample_of(search, search.grace(_GRACE_SECONDS))
        order = _in_order(instance, sample, seeds)
        unfinished.remove(ORDER)
        covered = sample.after(seeds)
        extra = _next_best(instance, covered, seeds)
        unfinished.remove(FURTHER_SEEDS)
        for seed in order[:MOST_STAND_INS]:
            if len(others := _could_stand_in(instance, seeds, seed)):
                node, total = best_single(sample.after(seeds[seeds != seed]), others)
                loss = (covered.reached - total) * campaign.unit / scenarios
                stand_ins[int(seed)] = (instance.network.ids[node], loss)
        unfinished.remove(STAND_INS)

    give_up, connected = search.grace(), np.append(campaign.fixed, best_connected(instance.network, campaign))
    ours, theirs = np.append(order, extra), np.append(connected, _next_best_connected(instance, connected))
    adds, times = run_in_turn(instance, ours, len(order), Stream.FRESH, fresh_scenarios, give_up)
    their_adds, _ = run_in_turn(instance, theirs, 0, Stream.FRESH, len(adds), give_up)
    both = len(their_adds)
    if both < fresh_scenarios:
        unfinished.append(FRESH_SCENARIOS)
    if unfinished:
        words = f"There was no time to {listing([_UNDONE[each] for each in unfinished])}."
        search.monitor.note("out-of-time", words)
    return Advice(
        ranking=tuple(
            Ranked(
                instance.network.ids[seed],
                float(campaign.costs[seed]),
                float(added),
                *stand_ins.get(seed, ()),
            )
            for seed, added in zip(order.tolist(), adds.mean(axis=0), strict=False)
        ),
        required=len(campaign.must),
        curve=_curve(instance, ours, adds),
        best_connected=_curve(instance, theirs, their_adds),
        lead=estimate_of(adds[:both, : len(order)].sum(axis=1) - their_adds[:, : len(connected)].sum(axis=1)),
        chances=tuple((times / len(adds)).round(4).tolist()),
        unfinished=tuple(unfinished),
    )


def has_curve(advice: Advice, was_stopped: bool) -> bool:
    """Whether what more would buy was worked out. An earlier release did not record where it gave up."""
    is_bare = (
        was_stopped and bool(advice.curve) and advice.curve[-1].seed in {each.seed for each in advice.ranking}
    )
    return not is_bare and set(advice.unfinished) <= {STAND_INS}


def _sample_of(search: Search, give_up: Callable[[], bool]) -> tuple[Sample, int]:
    """The method's own sample, or a small one if it kept none; and its number of scenarios."""

    def check() -> None:
        if give_up():
            raise Interrupted

    instance = search.instance
    if search.drawn is not None:
        search.drawn.check = check
        return search.drawn, instance.scenarios
    scenarios = min(instance.scenarios, max(10, _LARGEST_SAMPLE // instance.size))
    return Sample(replace(instance, scenarios=scenarios), check), scenarios


def _in_order(instance: Instance, sample: Sample, seeds: Ints) -> Ints:
    """Those that must be seeds come first, then each time the one that adds most for its cost."""
    campaign = instance.campaign
    order: list[int] = []
    for group in (
        campaign.must,
        np.setdiff1d(campaign.fixed, campaign.must),
        np.setdiff1d(seeds, campaign.fixed),
    ):
        is_paid = instance.settings.budget is not None and campaign.costs[group].all()
        allowance: Allowance = (
            SeedMoney(2 * campaign.costs[group].sum(), campaign.costs) if is_paid else SeedCount(len(group))
        )
        if len(group) > 1:
            additions = greedy_seeds(sample.after(np.array(order, int)), group, allowance)
            order += [each.seed for each in islice(additions, _MOST_POINTS)]
        order += np.setdiff1d(group, order).tolist()
    return np.array(order, int)


def _beyond_the_budget(instance: Instance, seeds: Ints) -> tuple[Ints, Allowance]:
    """The nodes that may extend the curve past `seeds`, and an allowance that about doubles the budget."""
    campaign, budget = instance.campaign, instance.settings.budget
    others = np.setdiff1d(np.arange(instance.size), np.append(seeds, campaign.never))
    if budget is None:
        return others, SeedCount(min(len(others), max(len(seeds), 10 - len(seeds))))
    allowance = SeedMoney(2 * budget, campaign.costs).after(seeds)
    return others[allowance.affords(others)], allowance


def _next_best(instance: Instance, covered: Sample, seeds: Ints) -> Ints:
    additions = greedy_seeds(covered, *_beyond_the_budget(instance, seeds))
    return np.array([each.seed for each in islice(additions, _MOST_EXTRA_SEEDS)], int)


def _next_best_connected(instance: Instance, seeds: Ints) -> Ints:
    others, allowance = _beyond_the_budget(instance, seeds)
    return others[allowance.fill(np.diff(instance.starts)[others], others)[:_MOST_EXTRA_SEEDS]]


def _could_stand_in(instance: Instance, seeds: Ints, seed: int) -> Ints:
    """The other nodes that may be seeds, and that the money which `seed` frees would pay for."""
    campaign = instance.campaign
    others = np.setdiff1d(np.arange(instance.size), np.append(seeds, campaign.never))
    if not isinstance(campaign.allowance, SeedMoney):
        return others
    left = campaign.allowance.after(np.setdiff1d(seeds, campaign.fixed)).left + campaign.costs[seed]
    return others[campaign.costs[others] <= left]


def _curve(instance: Instance, seeds: Ints, adds: Floats) -> tuple[CurvePoint, ...]:
    spent, reach = instance.campaign.costs[seeds].cumsum(), adds.mean(axis=0).cumsum()
    shown = np.unique(np.linspace(0, len(seeds) - 1, min(len(seeds), _MOST_POINTS)).round().astype(int))
    ids = instance.network.ids
    return tuple(CurvePoint(ids[seeds[at]], float(spent[at]), float(reach[at])) for at in shown)
