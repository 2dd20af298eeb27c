"""The forward problem: where the facilities belong."""

import numpy as np

from countermove.arrays import Ints
from countermove.errors import InputError
from countermove.network.siting import DISTANCES_AT_ONCE
from countermove.problems.backup.evaluation import Plan, evaluate, plan_for, trips, value_at
from countermove.problems.backup.instance import Instance, Pair, ordered
from countermove.problems.backup.pairs import PairSearch
from countermove.problems.backup.steps import Kind, Recorder
from countermove.problems.median.placing import PlacementProgress, Task, place, room_for_sites
from countermove.problems.units import SET_PENALTY
from countermove.solving import Monitor, Status, Step

# In table entries read. A shortlist of sites is not worth searching for longer.
_MOST_WORK_ON_SHORTLIST = 6_000_000_000
# Even a small network is searched in this many groups, so that there is a proof to follow.
_LEAST_GROUPS = 16


def solve_placement(instance: Instance, monitor: Monitor[Plan], random_seed: int) -> Status:
    if instance.count == 2:
        return (_best_partner if instance.kept else _best_pair)(instance, monitor)
    return _best_of_many(instance, monitor, random_seed)


def is_shortlisted(instance: Instance) -> bool:
    return instance.count != 2 and len(instance.candidates) > room_for_sites(instance.siting)


def _best_pair(instance: Instance, monitor: Monitor[Plan]) -> Status:
    recorder, candidates = Recorder(instance, monitor), instance.candidates
    heaviest = candidates[np.argsort(-instance.demands[candidates], kind="stable")[:2]]
    pair = ordered(heaviest[0], heaviest[-1])
    best = value_at(instance, pair)

    def record(kind: Kind, lower: float, shown: Pair, tried: float | None, **groups: Ints) -> None:
        recorder.record(
            kind, lower, best, lambda: recorder.step(kind, {"facilities": shown, **groups}, None, tried)
        )

    monitor.offer(plan_for(instance, pair), best)
    record("start", 0.0, pair, best)
    search = PairSearch(instance, monitor, _LEAST_GROUPS)
    for block in search.blocks(instance.demands, instance.failure):
        tried, value = block.best()
        if value < best and (value := value_at(instance, tried)) < best:
            pair, best = tried, value
            monitor.offer(plan_for(instance, pair), best)
        one, other = block.groups
        if block.values.size:
            record("paired", block.bound, tried, value, first=one, second=other)
        else:
            record("dismissed", block.bound, pair, None, first=one, second=other)
    record("finished", best, pair, None)
    return "optimal"


def _best_partner(instance: Instance, monitor: Monitor[Plan]) -> Status:
    """For the facility that is kept, by trying every site."""
    recorder, (first, *second) = Recorder(instance, monitor), instance.kept
    partners, own = np.array(second) if second else instance.candidates, instance.distances((first,))
    pair, best, batch = (first, first), np.inf, max(1, DISTANCES_AT_ONCE // instance.size)

    def record(kind: Kind, lower: float) -> None:
        recorder.record(kind, lower, best, lambda: recorder.step(kind, {"facilities": pair}, None, best))

    for start in range(0, len(partners), batch):
        others = instance.distances(partners[start : start + batch])
        values = trips(np.stack(np.broadcast_arrays(own, others)), instance.failure) @ instance.demands
        if values.min() < best:
            pair = ordered(first, partners[start + values.argmin()])
            monitor.offer(plan_for(instance, pair), best := value_at(instance, pair))
            record("placed", 0.0)
        monitor.check()
    record("finished", best)
    return "optimal"


def _best_of_many(instance: Instance, monitor: Monitor[Plan], random_seed: int) -> Status:
    recorder, best = Recorder(instance, monitor), np.inf
    # A lone facility's backup is the penalty, wherever it stands.
    lone = instance.count == 1
    extra = instance.failure * (instance.penalty or 0.0) * float(instance.demands.sum()) * lone

    def describe(seen: PlacementProgress) -> Step:
        nodes = {"facilities": seen.facilities}
        if seen.possible is None or seen.fixed is None or len(seen.possible) == len(instance.candidates):
            return recorder.step(seen.kind, nodes, tried=best if seen.kind == "placed" else None)
        nodes |= {"fixed": seen.fixed, "possible": seen.possible}
        return recorder.step(seen.kind, nodes, possible=len(seen.possible), fixed=len(seen.fixed))

    def tell(seen: PlacementProgress) -> None:
        nonlocal best
        if seen.kind == "placed" and np.isfinite(seen.upper):
            best = seen.upper + extra
            monitor.offer(plan_for(instance, seen.facilities), best)
        if np.isfinite(best):
            recorder.record(seen.kind, seen.lower + extra, best, lambda: describe(seen))

    siting, failure = instance.siting, 0.0 if lone else instance.failure
    each = (2 if failure else 1) if instance.penalty is None and siting.is_two_way else 0
    kept = np.array(instance.kept, int)
    task = Task(siting, instance.candidates, instance.distances, instance.count, failure, each, kept)
    most_work = _MOST_WORK_ON_SHORTLIST if is_shortlisted(instance) else np.inf
    try:
        is_proved = place(task, monitor.check, tell, random_seed, most_work)
    finally:
        if monitor.decision is not None:
            # The search adds up in another order, which may change the last digit.
            monitor.upper_bound = value = evaluate(instance, monitor.decision)
            monitor.lower_bound = min(monitor.lower_bound or 0.0, value)
            monitor.offer(monitor.decision, value)
    if monitor.decision is None:
        raise InputError(
            f"No placement of {instance.count:,} gives every customer a way to "
            f"{'two facilities' if instance.failure else 'a facility'}. Open more, add links or distances, "
            "or ",
            SET_PENALTY,
            ".",
            kind="unserved",
        )
    if not is_proved:
        monitor.note(
            "sites-sampled",
            f"With this many customers only {room_for_sites(instance.siting):,} of the sites are searched. "
            "The lower bound holds for all of them.",
        )
    return "optimal" if is_proved else "heuristic"
