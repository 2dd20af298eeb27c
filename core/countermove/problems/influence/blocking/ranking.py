"""The blocked nodes in order, with what each saves on fresh scenarios."""

import contextlib
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.problems.influence.blocking.outbreaks import Outbreaks
from countermove.problems.influence.campaign import best_connected
from countermove.problems.influence.draws import Stream
from countermove.problems.influence.evaluation import (
    Advice,
    CurvePoint,
    Ranked,
    estimate_of,
    plan_in,
    run_plan,
)
from countermove.problems.influence.instance import Instance
from countermove.problems.influence.reporting import Reporter
from countermove.problems.influence.sample import TooLarge
from countermove.solving import Interrupted

# Of the scenarios that give the order, and of the points on a curve, each of which takes a simulation.
_SCENARIOS, _MOST_POINTS = 200, 60


def rank_blocks(reporter: Reporter, fresh_scenarios: int) -> Advice:
    """Each `adds` is what a block saves after those before it. After Stop, fewer scenarios measure that."""
    instance, campaign, ours = reporter.instance, reporter.campaign, reporter.fresh
    assert ours is not None
    give_up, ids = reporter.grace(), instance.network.ids
    order = _in_order(instance, np.setdiff1d(plan_in(instance, reporter.answer), campaign.fixed), give_up)
    order = np.concatenate([campaign.must, np.setdiff1d(campaign.fixed, campaign.must), order])
    connected = np.append(campaign.fixed, best_connected(instance.network, campaign))
    theirs = run_plan(instance, connected, Stream.FRESH, fresh_scenarios, give_up).reaches
    reaches = _reaches_along(instance, order, range(len(order) + 1), fresh_scenarios, give_up)
    counts = np.unique(np.linspace(0, len(connected), _MOST_POINTS // 4).round().astype(int))
    usual = _reaches_along(instance, connected, counts.tolist(), fresh_scenarios, give_up)
    return Advice(
        ranking=tuple(
            Ranked(ids[node], float(campaign.costs[node]), float(saved))
            for node, saved in zip(order, -np.diff(reaches), strict=True)
        ),
        required=len(campaign.must),
        curve=_curve(instance, order, np.arange(len(order) + 1), reaches),
        best_connected=_curve(instance, connected, counts, usual),
        lead=estimate_of(ours.reaches[: len(theirs)] - theirs),
        chances=tuple((ours.times_reached / len(ours.by_period)).round(4).tolist()),
    )


def _in_order(instance: Instance, blocks: Ints, give_up: Callable[[], bool]) -> Ints:
    """Each time the one that saves most for its cost. What there is no time to order comes last."""

    def check() -> None:
        if give_up():
            raise Interrupted

    order: list[int] = []
    with contextlib.suppress(Interrupted, TooLarge):
        outbreaks = Outbreaks(replace(instance, scenarios=min(instance.scenarios, _SCENARIOS)), check)
        left, taken = np.flatnonzero(np.isin(outbreaks.nodes, blocks)).tolist(), list[int]()
        while left:
            taken.append(left.pop(int((outbreaks.savings(taken)[1] / outbreaks.costs)[left].argmax())))
            order.append(int(outbreaks.nodes[taken[-1]]))
    return np.append(order, np.setdiff1d(blocks, order)).astype(int)


def _reaches_along(
    instance: Instance, order: Ints, counts: Sequence[int], scenarios: int, give_up: Callable[[], bool]
) -> Floats:
    """The mean reach with the first so many blocked, for each of `counts`, all on the same scenarios."""
    scenarios = max(2, min(scenarios, scenarios * _MOST_POINTS // len(counts)))
    reaches: list[Floats] = []
    for first in counts:
        reaches.append(run_plan(instance, order[:first], Stream.FRESH, scenarios, give_up).reaches)
        scenarios = len(reaches[-1])
    return np.array([each[:scenarios].mean() for each in reaches])


def _curve(instance: Instance, order: Ints, counts: Ints, reaches: Floats) -> tuple[CurvePoint, ...]:
    spent = instance.campaign.costs[order].cumsum()
    return tuple(
        CurvePoint(instance.network.ids[order[first - 1]], float(spent[first - 1]), float(reach))
        for first, reach in zip(counts, reaches, strict=True)
        if first
    )
