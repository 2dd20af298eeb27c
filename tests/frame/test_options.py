"""Every kind of plan gets options, "why not", sweeps and draws, and they are kept, reported and shown."""

import io
import json
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import pytest
from pptx import Presentation

from countermove.errors import InputError
from countermove.figures.catalogue import view_of
from countermove.figures.follow_ups import follow_ups_of
from countermove.figures.holding import finding_of
from countermove.figures.options import make_option, ready_options, why_not_in_words
from countermove.figures.report import report_html
from countermove.figures.saved import open_and_draw
from countermove.figures.slides import deck_of
from countermove.problems.bilevel.gallery import example_text
from countermove.problems.sites import KEEP
from countermove.scenario import OWN, Scenario, save_scenario
from countermove.solving import Solved
from countermove.solving.options import MOST_OPTIONS, Option, rescored, why_not, with_option
from countermove.solving.plans import Span
from countermove.solving.sweeps import has_steps, sweep
from countermove.solving.variation import vary
from tests.fortification import resilience
from tests.frame import examples
from tests.frame.dashboard import Dashboard
from tests.influence.goal_cases import with_column

VERSION_3 = Path(__file__).parents[1] / "scenario" / "version-3.countermove.json"


def campaign(**changes):
    return examples.solved("influence", "karate", true_reach=False, scenarios=30, holdout=100, **changes)


def with_a_floor():
    network = campaign().network
    network = with_column(network, "region", [("north", "south")[at % 2] for at in range(network.node_count)])
    settings = replace(campaign().settings, group="region", floor=0.1)
    return Solved(network, settings, view_of("influence").problem.solve(network, settings))


def resilient(*combination):
    case = resilience.random_case(3, *combination)
    settings = replace(case.settings, penalty=30.0, attack=1)
    return Solved(case.network, settings, view_of("fortification").problem.solve(case.network, settings))


KINDS = {
    "competitive": lambda: examples.solved("competitive"),
    "influence": campaign,
    "influence budget": lambda: campaign(budget=3.0, cost_rule="equal"),
    "influence auto": lambda: examples.solved(
        "influence", "florentine", true_reach=True, seed_count=1, holdout=100, advice=False
    ),
    "influence target": lambda: campaign(target=6.0),
    "influence floor": with_a_floor,
    "influence rumour": lambda: campaign(rumour=("1",), block=2),
    "fortification": lambda: examples.solved("fortification", protect=1, attack=1, open_count=4),
    "fortification keep": lambda: examples.solved(
        "fortification", protect=1, attack=1, open_count=4, keep=("Denver",)
    ),
    "fortification floods": lambda: examples.solved("fortification", "romania-depots"),
    "fortification invest": lambda: resilient("attack", "invest", "sites", "capacities", "travel"),
    "fortification events": lambda: resilient("events", "protect_budget", "both", "nearest", "travel"),
    "fortification roads": lambda: resilient("attack", "protect", "roads", "nearest", "travel"),
    "fortification standard": lambda: resilient("chance", "protect", "sites", "nearest", "beyond"),
    "backup": lambda: examples.solved("backup"),
    "backup demands": lambda: examples.solved("backup", change="weights", pair=("Westport", "Eastbay")),
    "bilevel": lambda: examples.solved("bilevel"),
    "bilevel blocking": lambda: examples.solved("bilevel", text=example_text("customs")),
}


def followed_up(page, today):
    """A scenario with all that the two tabs can make."""
    view, network, settings = view_of(page), today.network, today.settings
    plans, options = view.plans, ()
    for name in ready_options(view, today):
        # A ready-made plan may break the rules, or not exist.
        with suppress(InputError):
            options = with_option(options, name, make_option(page, today, name))
    for item in list(plans.chosen(today).keys() & plans.candidates(today).keys())[:1]:
        found = why_not(plans, today, item)
        assert why_not_in_words(view, today, found).startswith(("Without", "No plan without"))
        if found.solved:
            assert item not in plans.chosen(found.solved)
            options = with_option(options, "Without", make_option(page, today, found.solved))
    name, dial = next(each for each in plans.dials(network, settings).items() if each[1].is_offered)
    spans = next(iter(plans.ready_sweeps(today).values()), (Span(name, dial.usual_range),))
    scenario = Scenario(network if network.node_count else None, page=page)
    scenario.sources = {page: OWN} if network.node_count else {}
    scenario.settings[page], scenario.solved[page] = settings, today
    scenario.options[page] = with_option(options, "Mine", today)
    # Counts are tried at both ends only, which is quicker.
    spans = spans if has_steps(plans, today, spans) else [replace(each, is_range=False) for each in spans]
    scenario.sweeps[page] = sweep(plans, today, spans)
    errors = tuple((role, 0.3) for role in plans.columns(network, settings))
    scenario.variations[page] = vary(plans, today, errors, 2)
    return scenario


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_of_plan_is_followed_up_saved_and_reported(kind):
    page, today = kind.split()[0], KINDS[kind]()
    view, before = view_of(page), followed_up(page, today)
    again = view.plans.score(today.network, today.settings, today.result.decision, today.result, None)
    assert view.plans.worth(again) == pytest.approx(view.plans.worth(today))
    after = open_and_draw("kept", save_scenario(before))
    was, now = (
        follow_ups_of(page, each.solved[page], each.options[page], each.studies_on(page))
        for each in (before, after)
    )
    assert (now.shortlist.table, now.findings) == (was.shortlist.table, was.findings)
    assert all(finding_of(view, each).table for each in after.studies_on(page)) and now.findings
    assert all(each.worth is not None for each in now.shortlist.entries)
    assert "Mine" in report_html(view, today, now) and deck_of(view, today, now)


def test_an_option_that_breaks_todays_limits_says_so_and_is_scored_under_its_own():
    today, kept = (examples.solved("competitive", leader_budget=each) for each in (2.0, 3.0))
    found = rescored(view_of("competitive").plans, today, kept)
    assert "budget" in found.broken and found.solved.result.value == kept.result.value


def test_names_are_told_apart_and_room_is_limited():
    options, today = (), examples.solved("backup")
    for name in ("", "A", " A ", "", "", ""):
        options = with_option(options, name, today)
    assert [each.name for each in options][:4] == ["Option 1", "A", "A (2)", "Option 2"]
    with pytest.raises(InputError, match=f"room for {MOST_OPTIONS}"):
        with_option(options, "", today)


def test_a_pin_becomes_an_option_that_names_what_was_edited():
    scenario = open_and_draw(VERSION_3.name, VERSION_3.read_bytes())
    (pin,), today = scenario.options["fortification"], scenario.solved["fortification"]
    assert (pin.name, pin.solved.result.value, today.result.value) == ("Pinned", 2299, 1718)
    assert scenario.options["competitive"][0].solved.result.value == 6
    entry = follow_ups_of("fortification", today, [pin]).shortlist.entries[-1]
    assert "Millbrook's" in entry.apart and ": 5 to 3" in entry.apart
    assert "pinned" not in json.loads(save_scenario(scenario))["pages"]["fortification"]


def test_three_options_share_a_slide():
    view, today = view_of("competitive"), examples.solved("competitive")
    options = [Option(name, make_option("competitive", today, name)) for name in ready_options(view, today)]
    deck = deck_of(view, today, follow_ups_of("competitive", today, options))
    texts = [
        {shape.text_frame.text for shape in slide.shapes if shape.has_text_frame}
        for slide in Presentation(io.BytesIO(deck)).slides
    ]
    assert len(options) == 3 and any({each.name for each in options} <= words for words in texts)


def test_an_option_becomes_the_plan_survives_a_restart_and_is_undone():
    board = Dashboard()
    try:
        best = board.open("fortification").click("Keep as option").sentence
        board.click("\\+ The tempting plan")
        next(each for each in board.app.button if each.key == "fortification.adopt.1").click()
        tempting = board.run().sentence
        assert tempting != best and "chosen by you" in board.text
        assert board.restart().sentence == tempting and len(board.space.options["fortification"]) == 2
        assert board.click("Back to my case").sentence == best
    finally:
        board.close()


def test_the_facility_pages_take_must_never_and_keep():
    board = Dashboard()
    try:
        board.open("fortification").unfold().set("Must be protected", "Chicago")
        assert "Chicago" in board.sentence
        assert "New York" not in board.set("Never protected", "New York City").sentence
        board.set(KEEP.words, "Denver")
        assert "Denver" in board.space.solved["fortification"].result.decision.facilities
        assert "Westport" in board.open("backup").unfold().set(KEEP.words, "Westport").sentence
    finally:
        board.close()
