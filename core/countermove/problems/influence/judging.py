"""What follows the search: the fresh score, whether it meets the goal, the alternatives and the ranking."""

import math
from dataclasses import replace

import numpy as np

from countermove.arrays import Ints
from countermove.notes import Part, remedy
from countermove.problems.influence.advice import advise
from countermove.problems.influence.answering import Answering
from countermove.problems.influence.blocking.ranking import rank_blocks
from countermove.problems.influence.campaign import with_its_cost_as_budget
from countermove.problems.influence.draws import Stream
from countermove.problems.influence.evaluation import (
    Advice,
    Alternative,
    Outlook,
    estimate_of,
    meets_goal,
    outlook_of,
    plan_in,
    run_plan,
)
from countermove.problems.influence.goals import SLACK, target_of
from countermove.problems.influence.instance import build_instance
from countermove.problems.influence.replications import replicate
from countermove.problems.influence.reporting import Reporter
from countermove.problems.influence.search import Search
from countermove.solving import Status
from countermove.text import shorten


def judge_seeds(search: Search) -> None:
    """Add what the sample cannot tell: the fresh score and, on request, the gap to the true optimum."""
    monitor, settings = search.monitor, search.instance.settings
    scored = _score(search).scenarios
    if settings.advice:
        monitor.say("Ranking the seeds")
        search.annotate(advice=advise(search, scored))
    search.drawn, done = None, 0
    for found in replicate(search.instance, search.seeds, monitor):
        search.annotate(replications=found)
        done = len(found.optima)
    if done < settings.replications:
        monitor.note(
            "out-of-time",
            f"There was time for {done:,} of the {settings.replications:,} replications.",
            count=done,
        )
    _certify_if_certain(search)


def judge_plan(reporter: Reporter, status: Status) -> None:
    """For a goal, a rumour or the true expectation."""
    monitor, settings = reporter.monitor, reporter.instance.settings
    outlook = _score(reporter)
    if settings.has_goal:
        _judge_goal(reporter, outlook, status)
    if settings.has_rumour:
        reporter.annotate(without_blocks=_alternative(reporter, np.zeros(0, np.int32)))
    elif reporter.plan_without_floor is not None:
        reporter.annotate(
            without_floor=_alternative(reporter, reporter.completed(reporter.plan_without_floor))
        )
    if settings.advice and monitor.value is not None:
        monitor.say("Ranking the plan")
        rank = rank_blocks if settings.has_rumour else _rank_seeds
        reporter.annotate(advice=rank(reporter, outlook.scenarios))
    _certify_if_certain(reporter)


def _score(run: Answering) -> Outlook:
    run.monitor.say("Scoring the seeds on fresh scenarios")
    outlook, asked = run.score_afresh(), run.instance.settings.holdout
    if outlook.scenarios < asked:
        words = f"There was time for {outlook.scenarios:,} of the {asked:,} fresh scenarios."
        run.monitor.note("out-of-time", words, count=outlook.scenarios)
    return outlook


def _certify_if_certain(run: Answering) -> None:
    """With nothing left to chance, the proved bounds are bounds on the true optimum."""
    monitor = run.monitor
    if run.instance.settings.true_reach and run.instance.is_certain:
        low, high = monitor.lower_bound, monitor.upper_bound
        share = None if low is None or high is None else math.floor(1000 * low / high) / 1000 if high else 1.0
        monitor.extras["certified_share"] = share
        run.annotate(certified_share=share)


def _alternative(reporter: Reporter, plan: Ints) -> Alternative:
    instance, ours = reporter.instance, reporter.fresh
    assert ours is not None
    runs = run_plan(instance, plan, Stream.FRESH, len(ours.by_period), reporter.grace())
    seeds = instance.campaign.sources if instance.settings.has_rumour else plan
    excess = estimate_of(runs.reaches - ours.reaches[: len(runs.by_period)])
    return Alternative(instance.network.ids_of(seeds), outlook_of(instance, seeds, runs), excess)


def _judge_goal(reporter: Reporter, outlook: Outlook, status: Status) -> None:
    instance, monitor, settings = reporter.instance, reporter.monitor, reporter.instance.settings
    assert reporter.fresh is not None
    is_met = meets_goal(instance, reporter.fresh.times_reached, outlook.scenarios)
    reporter.annotate(goal_met=is_met)
    if settings.objective == "reach" and 0 < (settings.target or 0) < 1:
        share = f"{100 * (settings.target or 0):g}%"
        words = f"The target is {settings.target:g} of one node. For that share of all nodes, "
        monitor.note("small-target", words, remedy(f"write {share}", target=share), ".")
    if settings.floor is not None and instance.groups and (blank := instance.groups.blank_count):
        words = (
            f'"{shorten(instance.groups.column)}" is blank for {blank:,} of the nodes, which have no floor.'
        )
        monitor.note("no-group", words, count=blank)
    if monitor.value is None:
        monitor.note(
            "out-of-reach" if status == "infeasible" else "not-found", *_what_can_be(reporter, outlook)
        )
    elif not is_met:
        mend = ("To plan with a margin, ", remedy("aim at the true expectation", scenarios="auto"), ".")
        monitor.note(
            "missed",
            "The goal is met on the sample, but missed on fresh scenarios. ",
            *(("There was no room or time for a margin.",) if settings.true_reach else mend),
        )


def _what_can_be(reporter: Reporter, outlook: Outlook) -> tuple[Part, ...]:
    """The goal that the nearest plan does meet, rounded down so that it can be asked for."""
    instance, settings, campaign = reporter.sampled, reporter.instance.settings, reporter.campaign
    reach, share = outlook.reach.low, outlook.least_reached.share.low if outlook.least_reached else 0.0
    if not instance.is_estimated:
        plan, groups = plan_in(instance, reporter.answer), instance.groups
        runs = run_plan(instance, plan, instance.stream, instance.scenarios, reporter.grace())
        reach = float(runs.reaches.mean())
        share = float((runs.by_group.mean(axis=0) / groups.sizes)[groups.named].min()) if groups else 0.0
    if reach < target_of(settings, float(campaign.weights.sum()) * campaign.unit) * (1 - SLACK):
        most = _rounded_down(reach, 4)
        nearest = remedy(f"a target of {most:,.12g}", target=int(most) if most.is_integer() else most)
    elif settings.floor is not None:
        floor = _rounded_down(share, 3)
        nearest = remedy(f"a floor of {100 * floor:.3g}\N{NO-BREAK SPACE}%", floor=floor)
    else:
        return ("Allow more time.",)
    return ("The most that was found to be within reach is ", nearest, ".")


def _rounded_down(amount: float, digits: int) -> float:
    if amount <= 0:
        return 0.0
    unit = 10.0 ** (math.floor(math.log10(amount)) + 1 - digits)
    return float(f"{math.floor(amount * (1 + SLACK / 2) / unit) * unit:.{digits}g}")


def _rank_seeds(reporter: Reporter, fresh_scenarios: int) -> Advice:
    """A target's seeds are ranked as if their cost had been the budget."""
    instance, seeds = reporter.instance, plan_in(reporter.instance, reporter.answer)
    if instance.settings.has_target:
        settings = with_its_cost_as_budget(instance.network, instance.settings, reporter.answer.seeds)
        instance = build_instance(instance.network, settings)
    sample, scenarios = reporter.for_ranking or (None, instance.scenarios)
    search = Search(replace(instance, scenarios=scenarios), reporter.monitor)
    search.seeds, search.drawn = seeds, sample
    if sample is not None and instance.settings.objective == "value":
        search.drawn = sample.valued(instance.campaign.weights)
    advice = advise(search, fresh_scenarios)
    if instance.settings.floor is None:
        return advice
    # A stand-in is chosen for total reach, and may break the floor.
    return replace(advice, ranking=tuple(replace(each, stand_in=None, loss=None) for each in advice.ranking))
