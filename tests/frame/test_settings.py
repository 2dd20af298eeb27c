"""One declaration gives a setting its flag, control, link parameter, line in a report and check."""

from dataclasses import asdict, dataclass, replace

import pytest
from streamlit.testing.v1 import AppTest

from countermove.cli.options import Parser
from countermove.cli.settings import add_settings, settings_of
from countermove.figures.catalogue import ENTRIES, problem_named
from countermove.figures.story import changes_between, settings_in_words
from countermove.network import Network
from countermove.problems.competitive import PROBLEM, Settings
from countermove.scenario.links import parameters_of, settings_in
from countermove.solving import Example, Monitor, Result, Solved, Step, setting
from tests.refusals import refused


@dataclass(frozen=True)
class Taxed(Settings):
    tax: float = setting(0.0, "Tax on sales", least=0, below=1, percent=True, slider=(0, 0.5, 0.05))


TAXED = replace(PROBLEM, settings_type=Taxed, implied=Example(Taxed()))
GAME = ["--leader-budget", "1", "--follower-budget", "1"]


def parsed(problem, *words):
    parser = Parser()
    add_settings(parser, problem)
    return settings_of(parser.parse_args(words), problem, Network())


def test_a_declaration_gives_a_flag_a_link_parameter_and_words():
    taxed = parsed(TAXED, *GAME, "--tax", "0.25")
    assert taxed == Taxed(leader_budget=1, follower_budget=1, tax=0.25)
    assert settings_in(TAXED, parameters_of(taxed)) == taxed
    before, after = (Solved(Network(), each, Result.empty("", 0)) for each in (replace(taxed, tax=0), taxed))
    assert "Tax on sales: 25\xa0%" in settings_in_words(TAXED, after)
    assert changes_between(TAXED, before, after) == ["tax on sales: 0\xa0% to 25\xa0%"]


@pytest.mark.parametrize("tax", [-0.1, 1, float("nan"), float("inf")])
def test_a_declaration_gives_a_check(tax):
    with refused(r"Tax on sales \(--tax\) is .* of 0 or more and below 1"):
        TAXED.check(Network(("a",)), Taxed(tax=tax))


def test_a_declaration_gives_a_control():
    def script(problem):
        from ui.session.server import admit_visitor
        from ui.session.workspace import workspace
        from ui.widgets.form import Form

        from countermove.network import Network

        admit_visitor()
        workspace().settings.setdefault(problem.name, problem.settings_type())
        Form(problem, Network()).control("tax")

    app = AppTest.from_function(script, args=(TAXED,), default_timeout=60).run()
    assert app.slider[0].label == "Tax on sales"
    assert app.slider[0].set_value(0.2).run().session_state["workspace"].settings["competitive"].tax == 0.2


def test_a_flag_with_no_effect_is_refused():
    with refused("--weights constant"):
        parsed(PROBLEM, *GAME, "--constant-weight", "2")


def test_the_commands_keep_their_released_defaults():
    game = parsed(PROBLEM, *GAME)
    assert (game.threshold, game.seed_cost, game.profits, game.time_limit) == (1, 1, (1, 5, 4, 3, 2, 1), None)
    spread = parsed(problem_named("influence"), "--model", "ic", "--seeds", "2")
    assert (spread.probability, spread.scenarios, spread.holdout) == (0.1, 500, 2000)


RELEASED_LINKS = {
    "competitive": ("karate", {"leader_budget": 3, "follower_budget": 3, "threshold": 2, "weights": "given"}),
    "influence": ("karate", {"model": "ic", "seed_count": 3, "probability": 0.2, "scenarios": 500}),
    "fortification": ("us-cities", {"facilities": None, "open_count": 10, "protect": 3, "attack": 3}),
    "backup": ("road-tree", {"failure": 0.1, "change": "none", "budget": None}),
    "bilevel": (None, {"method": "exact"}),
}


@pytest.mark.parametrize("name", ENTRIES)
def test_what_a_link_leaves_out_keeps_its_released_meaning(name):
    problem, (sample, implied) = problem_named(name), RELEASED_LINKS[name]
    assert problem.implied.sample == sample
    assert asdict(settings_in(problem, {})).items() >= (implied | {"time_limit": 60}).items()


def test_a_long_run_keeps_few_steps_and_every_rare_move_of_a_bound():
    monitor = Monitor()
    for iteration in range(1, 5001):
        monitor.record(lower=iteration // 500, step=Step("try", tried=iteration))
    steps = monitor.result("stopped").steps
    assert len(steps) <= 60
    assert {step.tried for step in steps} >= {1, *range(500, 5001, 500)}
    assert [step.at.iteration for step in steps] == sorted(step.tried for step in steps)
