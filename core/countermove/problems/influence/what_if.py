"""Tasks behind the page's other questions."""

from dataclasses import dataclass

from countermove.network import Network
from countermove.problems.influence.advice import advise, has_curve
from countermove.problems.influence.draws import Stream
from countermove.problems.influence.evaluation import (
    Advice,
    Estimate,
    Outlook,
    Replications,
    Seeding,
    estimate_of,
    outlook_of,
    run_cascades,
)
from countermove.problems.influence.instance import build_instance
from countermove.problems.influence.replications import replicate
from countermove.problems.influence.search import Search
from countermove.problems.influence.settings import Settings
from countermove.solving import Monitor, OnProgress, Progress, Solved, Stop

Seeds = tuple[str, ...]


@dataclass(frozen=True)
class HeadToHead:
    """A visitor's seeds against the solver's, on the same fresh scenarios."""

    outlook: Outlook
    # The visitor's fresh reach less the solver's, scenario by scenario.
    lead: Estimate


def head_to_head(
    network: Network,
    settings: Settings,
    yours: Seeds,
    best: Seeds,
    *,
    on_progress: OnProgress | None = None,
    stop: Stop | None = None,
) -> HeadToHead | None:
    instance, stopped = build_instance(network, settings), Monitor[None](stop=stop).should_stop
    ours, theirs = instance.seed_indices(yours), instance.seed_indices(best)
    fresh = [run_cascades(instance, each, Stream.FRESH, settings.holdout, stopped) for each in (ours, theirs)]
    if stopped():
        return None
    lead = estimate_of(fresh[0].reaches - fresh[1].reaches)
    return HeadToHead(outlook_of(instance, ours, fresh[0]), lead)


def other_budgets(solved: Solved[Settings, Seeding], seconds: float) -> Advice:
    """The answer's own advice, or else advice for seeds that have none, or none with a curve."""
    seeding, settings = solved.result.decision, solved.settings
    assert seeding is not None
    if seeding.advice is not None and has_curve(seeding.advice, solved.result.status == "stopped"):
        return seeding.advice
    search = Search(build_instance(solved.network, settings), Monitor(time_limit=seconds))
    search.seeds = search.instance.seed_indices(seeding.seeds)
    return advise(search, settings.holdout)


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
