"""Each problem's own example, solved once for all the tests that look at it."""

from dataclasses import replace
from functools import cache

from countermove.figures.catalogue import problem_named, view_of
from countermove.network import Network
from countermove.reading.samples import load_sample
from countermove.solving import Solved
from countermove.solving.plans import Span
from countermove.solving.sweeps import sweep


def question(name, sample=None, **changes):
    problem = problem_named(name)
    network = load_sample(sample or problem.opening.sample) if problem.samples else Network()
    return network, problem.adapt(network, replace(problem.opening.settings, **changes), changes.keys())


@cache
def solved(name, sample=None, **changes):
    network, settings = question(name, sample, **changes)
    return Solved(network, settings, problem_named(name).solve(network, settings))


def moments(name, network, settings, most=10):
    """What would stand if the run were ended at one of its reports, and last its own result."""
    seen = []
    result = problem_named(name).solve(
        network, settings, on_progress=lambda progress: seen.append(progress.best)
    )
    return [Solved(network, settings, each) for each in (*seen[:: len(seen) // most + 1], result)]


def swept(name, network, settings, **values):
    """A list is tried value by value, and a pair in a tuple is a range. With none, the first ready sweep."""
    plans = view_of(name).plans
    first = Solved(network, settings, plans.problem.solve(network, settings))
    spans = [Span(key, tuple(each), isinstance(each, tuple)) for key, each in values.items()]
    return sweep(plans, first, spans or next(iter(plans.ready_sweeps(first).values())))
