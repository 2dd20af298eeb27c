"""Solving an instance that a test has built, and perhaps altered, rather than a network and settings."""

from dataclasses import replace

from countermove.problems import backup, bilevel, competitive, fortification, influence
from countermove.solving import Monitor

_SEARCHES = {
    backup.Instance: backup.problem.search,
    bilevel.Program: bilevel.problem.search,
    competitive.Game: competitive.problem.search,
}
_PROBLEMS = {fortification.System: fortification.PROBLEM, influence.Instance: influence.PROBLEM}


def solve(instance, method="exact", time_limit=None, random_seed=None, on_progress=None, stop=None, **more):
    if search := _SEARCHES.get(type(instance)):
        return search(instance, Monitor(method, time_limit, on_progress, stop), random_seed or 0, **more)
    seed = instance.settings.random_seed if random_seed is None else random_seed
    settings = replace(instance.settings, method=method, time_limit=time_limit, random_seed=seed)
    return _PROBLEMS[type(instance)].solve(instance.network, settings, on_progress=on_progress, stop=stop)
