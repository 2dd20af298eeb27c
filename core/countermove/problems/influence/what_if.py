"""Tasks behind the page's other questions."""

from dataclasses import dataclass, replace

import numpy as np

from countermove.errors import InputError
from countermove.network import Network
from countermove.problems.influence.advice import advise, has_curve
from countermove.problems.influence.campaign import best_connected, campaign_of, with_its_cost_as_budget
from countermove.problems.influence.cascade import Cascade, cascade_of
from countermove.problems.influence.draws import Stream
from countermove.problems.influence.evaluation import (
    Advice,
    Estimate,
    GroupReach,
    Outlook,
    Replications,
    Seeding,
    estimate_of,
    meets_goal,
    outlook_of,
    run_plan,
)
from countermove.problems.influence.instance import build_instance
from countermove.problems.influence.replications import replicate
from countermove.problems.influence.search import Search
from countermove.problems.influence.settings import Settings
from countermove.solving import Monitor, OnProgress, Progress, Solved, Stop
from countermove.text import listing

Seeds = tuple[str, ...]


# A group is left far behind if it gets less than this part of the share that is reached of everyone.
_FAR_BEHIND = 0.25


@dataclass(frozen=True)
class HeadToHead:
    """A visitor's plan against the solver's, on the same fresh scenarios."""

    outlook: Outlook
    # The visitor's fresh reach less the solver's, scenario by scenario.
    lead: Estimate
    cost: float
    # Whether it meets the target and the floor there. True if there is neither.
    goal_met: bool


def as_scored(solved: Solved[Settings, Seeding]) -> Settings:
    """The settings under which any other plan meets the very fresh scenarios that the answer did."""
    outlook = solved.result.decision.outlook if solved.result.decision else None
    return replace(solved.settings, holdout=max(solved.settings.holdout, outlook.scenarios if outlook else 0))


def plan_of(solved: Solved[Settings, Seeding]) -> Seeds:
    """The nodes that the answer chose: its seeds or, against a rumour, those that it blocks."""
    assert solved.result.decision is not None
    return solved.result.decision.blocked if solved.settings.has_rumour else solved.result.decision.seeds


def head_to_head(
    network: Network,
    settings: Settings,
    yours: Seeds,
    best: Seeds,
    *,
    on_progress: OnProgress | None = None,
    stop: Stop | None = None,
) -> HeadToHead | None:
    """Plans are the nodes to seed or, against a rumour, to block. Reach by group is in the outlook."""
    instance, stopped = build_instance(network, settings), Monitor[None](stop=stop).should_stop
    ours, theirs, sources = (
        instance.seed_indices(yours),
        instance.seed_indices(best),
        instance.campaign.sources,
    )
    if len(both := np.intersect1d(ours, sources)):
        raise InputError(
            f"The rumour starts at {listing(network.labels_of(network.ids_of(both)))}. Block others."
        )
    own, other = (
        run_plan(instance, each, Stream.FRESH, settings.holdout, stopped) for each in (ours, theirs)
    )
    if stopped():
        return None
    return HeadToHead(
        outlook_of(instance, sources if settings.has_rumour else ours, own),
        estimate_of(own.reaches - other.reaches),
        float(instance.campaign.costs[ours].sum()),
        meets_goal(instance, own.times_reached, settings.holdout),
    )


def tempting_plan(solved: Solved[Settings, Seeding]) -> Seeds:
    """Going down the nodes by their followers. Under a target, for the money that the answer spends."""
    network, settings = solved.network, solved.settings
    if settings.has_target:
        settings = with_its_cost_as_budget(network, settings, plan_of(solved))
    campaign = campaign_of(network, settings)
    return network.ids_of([*campaign.fixed, *best_connected(network, campaign)])


def with_and_without(
    network: Network, settings: Settings, blocked: Seeds, roll: int = 0
) -> tuple[Cascade, Cascade]:
    """A rumour's cascade number `roll` with these nodes blocked, and in the same scenario with none."""
    instance = build_instance(network, replace(settings, scenarios=1))
    sources, held = instance.campaign.sources, instance.blocking(instance.seed_indices(blocked))
    return cascade_of(held, sources, roll), cascade_of(instance, sources, roll)


def left_behind(outlook: Outlook) -> GroupReach | None:
    """The least reached group, if it is reached far less than everyone is."""
    least, people = outlook.least_reached, sum(group.members for group in outlook.groups)
    return least if least and least.share.high < _FAR_BEHIND * (outlook.nodes_reached or 0) / people else None


def other_budgets(solved: Solved[Settings, Seeding], seconds: float) -> Advice | None:
    """The answer's own advice, or else advice for seeds that have none, or none with a curve."""
    seeding, settings = solved.result.decision, solved.settings
    assert seeding is not None
    if settings.has_rumour or solved.result.value is None:
        return seeding.advice
    if seeding.advice is not None and has_curve(seeding.advice, solved.result.status == "stopped"):
        return seeding.advice
    if settings.has_target:
        settings = with_its_cost_as_budget(solved.network, settings, seeding.seeds)
    search = Search(build_instance(solved.network, settings), Monitor(time_limit=seconds))
    search.seeds = search.instance.seed_indices(seeding.seeds)
    return advise(search, as_scored(solved).holdout)


def true_gap(
    network: Network,
    settings: Settings,
    seeds: Seeds,
    *,
    on_progress: OnProgress | None = None,
    stop: Stop | None = None,
) -> Replications | None:
    """`settings.replications` independent samples, for seeds that are already chosen."""
    instance, found = build_instance(network, settings), None
    for found in replicate(instance, instance.seed_indices(seeds), Monitor[None](stop=stop)):
        if on_progress is not None:
            on_progress(
                Progress(found, "Solving independent samples", len(found.optima) / settings.replications)
            )
    return found
