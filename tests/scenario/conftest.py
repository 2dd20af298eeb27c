from dataclasses import replace

import pytest

from countermove.figures.catalogue import ENTRIES, problem_named
from countermove.network import Network
from countermove.scenario import OWN, Scenario
from countermove.solving import Solved
from countermove.solving.options import Option

MARKUP = "<img src=x onerror=alert(1)>"


@pytest.fixture(scope="session")
def full_scenario():
    """Every page's example, solved; the competitive game on a network of the visitor's own."""
    scenario = Scenario(
        page="competitive", choices={"competitive.leader_picks": ("1", "3"), "charts.format": "svg"}
    )
    karate = scenario.sample("karate")
    scenario.network = replace(karate, name=MARKUP, labels=(MARKUP, *karate.labels[1:]), node_values={})
    for name in ENTRIES:
        problem, samples = problem_named(name), problem_named(name).samples
        if samples:
            scenario.sources[name] = OWN if name == "competitive" else problem.opening.sample
        network = scenario.network_for(name) if samples else Network()
        settings = scenario.settings[name] = problem.adapt(network, problem.opening.settings)
        scenario.solved[name] = Solved(network, settings, problem.solve(network, settings))
    scenario.options["competitive"] = (Option("First thought", scenario.solved["competitive"]),)
    return scenario
