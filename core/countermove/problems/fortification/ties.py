"""Every protection that is as good as the best."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import combinations

import numpy as np

from countermove.network import Network
from countermove.problems.fortification.budget import TOLERANCE, Sites
from countermove.problems.fortification.evaluation import Ties
from countermove.problems.fortification.history import AttackHistory
from countermove.problems.fortification.pool import EXHAUSTED, FOUND, HittingSetSearch
from countermove.solving import Interrupted
from countermove.text import count, listing

MOST_TIES = 200
_MOST_NAMED = 4


def find_ties(history: AttackHistory, best: tuple[str, ...]) -> Ties:
    """Up to `MOST_TIES` plans, starting with `best`, which the search has proved optimal."""
    plans = {best: None}
    with suppress(Interrupted):
        for sites in _optimal_plans(history):
            plans[history.system.ids_of(sites)] = None
            if len(plans) > MOST_TIES:
                break
        else:
            return Ties(tuple(plans), complete=True)
    return Ties(tuple(plans)[:MOST_TIES], complete=False)


def ties_in_words(network: Network, ties: Ties) -> str:
    if len(ties.plans) == 1:
        return "No other plan is as good." if ties.complete else "No other plan as good was found in time."
    plans = [listing(network.labels_of(plan), most=len(plan)) for plan in ties.plans[:_MOST_NAMED]]
    more = "; and others" if len(ties.plans) > _MOST_NAMED else ""
    many = f"{'' if ties.complete else 'At least '}{count(len(ties.plans), 'plan')}"
    return f"{many} are equally good: {'; '.join(plans)}{more}."


def _optimal_plans(history: AttackHistory) -> Iterator[Sites]:
    system, pool, attacker = history.system, history.pool, history.attacker
    too_costly = float(np.nextafter(history.best_cost * (1 + TOLERANCE), np.inf))
    blocker = HittingSetSearch(system)
    while (state := blocker.advance(pool.threats(too_costly))) != EXHAUSTED:
        history.monitor.check()
        if state != FOUND:
            continue
        protected = blocker.protected
        ranked, costs = attacker.ranked(attacker.worst(protected).targets)
        if costs[-1] >= too_costly:
            pool.add(ranked, costs)
            continue
        for spare in combinations(blocker.addable, system.protect - len(protected)):
            yield (*protected, *spare)
        blocker.skip()
