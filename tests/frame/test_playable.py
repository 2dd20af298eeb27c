import re
import threading
from dataclasses import replace
from itertools import product

import numpy as np
import pytest

import countermove
from countermove.cli.main import main
from countermove.errors import InputError
from countermove.figures.catalogue import ENTRIES, view_of
from countermove.figures.options import THIS_PLAN, make_option
from countermove.figures.playable import cards
from countermove.figures.playable.cards import KEPT, NOT_ALLOWED, REFUSED, UNSOLVED
from countermove.figures.playable.file import playable
from countermove.figures.playable.sliders import Slider, spans_for, usual_sliders
from countermove.figures.worth import unit_of_worth
from countermove.network import Network
from countermove.network.roles import title
from countermove.scenario import Scenario, save_scenario
from countermove.solving import Solved
from countermove.solving.lanes import STOPPED
from countermove.solving.options import Option
from countermove.solving.plans import NOTHING, TEMPTING, Span
from countermove.solving.sweeps import checked_spans, sweep
from tests.frame.examples import question, solved
from tests.frame.playables import GRIDS, contents_of, solved_directly, status_pattern, written


def spans_of(**values):
    return tuple(Span(name, each) for name, each in values.items())


def file_for(name, network, spans, **changes):
    problem = view_of(name).problem
    settings = problem.adapt(network, replace(problem.opening.settings, **changes), changes.keys())
    return playable(name, Solved(network, settings, problem.solve(network, settings)), spans)


def line(file, start):
    return next((each for each in file.holds if each.startswith(start)), "")


@pytest.mark.parametrize("name", ENTRIES)
def test_every_position_is_what_a_direct_solve_gives(name):
    view, first = view_of(name), solved(name)
    spans = checked_spans(view.plans, first.network, first.settings, spans_of(**GRIDS[name]))
    positions = contents_of(playable(name, first, spans).content)["positions"]
    for at, (card,) in zip(product(*(span.values for span in spans)), positions, strict=True):
        direct = solved_directly(name, first, spans, at)
        story = view.story(direct)
        assert card["sentence"] == story.sentence
        assert card["figures"] == [vars(each) for each in story.figures]
        assert status_pattern(name, direct).match(card["status"])


@pytest.mark.parametrize("name", ENTRIES)
def test_the_usual_sliders_pass_through_the_present_settings(name):
    plans, first = view_of(name).plans, solved(name)
    dials, spans = plans.dials(first.network, first.settings), spans_for(plans, first, None)
    assert len(spans) == 2 and all(dials[span.name].now in span.values for span in spans)
    assert plans.budget(first.settings) in ("", spans[0].name)
    for key, slider in usual_sliders(plans, first).items():
        assert 2 <= len(slider.span(dials[key]).values) <= 11


def test_a_slider_has_its_steps_its_ends_and_the_present_value():
    first = solved("backup")
    dial = view_of("backup").plans.dials(first.network, first.settings)["failure"]
    assert Slider("failure", 0, 0.7, 0.3).span(dial).values == (0, 0.1, 0.3, 0.6, 0.7)
    assert len(Slider("failure", 0, 0.9, 0.1).span(dial).values) == 10
    refusals = {(0.5, 0.2, 0.1): "lowest first", (0, 0.5, 0): "above 0", (0, 0.5, 1e-9): "longer step"}
    for ends, words in refusals.items():
        with pytest.raises(InputError, match=words):
            Slider("failure", *ends).span(dial)


def test_ten_by_five_on_spain_is_under_ten_megabytes():
    spans = spans_of(protect=tuple(range(10)), attack=tuple(range(1, 6)))
    file = playable("fortification", solved("fortification", "spain-depots"), spans)
    contents = contents_of(file.content)
    assert len(file.content) < 10e6 and not file.shortfall
    assert len({card["sentence"] for (card,) in contents["positions"]}) == 50
    assert sum(part.get("meta") == "land" for part in contents["parts"]) == 1
    assert "all 136" in line(file, "Names") and "all 136" in line(file, "Places") and not line(file, "Links")
    assert line(file, "Values") == f"Values, one by one: {title('demand')} and {title('capacity')}."


def test_a_refused_position_gives_the_reason():
    first, spans = solved("backup"), spans_of(open=(2, 500))
    with pytest.raises(InputError) as refusal:
        solved_directly("backup", first, spans, (500,))
    _, (card,) = contents_of(playable("backup", first, spans).content)["positions"]
    reason = view_of("backup").problem.plainly(str(refusal.value), first.network)
    assert (card["sentence"], card["status"]) == (REFUSED, reason)
    assert not card["picture"] and not card["figures"]


def test_stop_keeps_the_nearest_positions_and_marks_the_rest():
    stop, spans = threading.Event(), spans_of(open=(2, 3, 4), failure=(0.0, 0.1, 0.2))
    file = playable("backup", solved("backup"), spans, on_progress=lambda _: stop.set(), stop=stop)
    found = [card for (card,) in contents_of(file.content)["positions"]]
    missing = [card for card in found if card["sentence"] == UNSOLVED]
    assert found[1]["picture"] and found[-1] in missing
    assert all(card["status"] == STOPPED and not card["picture"] for card in missing)
    assert file.shortfall.startswith(f"{len(missing)} of 9")


def test_options_are_scored_at_every_position():
    view, first = view_of("fortification"), solved("fortification")
    option, spans = Option("Mine", make_option("fortification", first, TEMPTING)), spans_of(attack=(1, 4))
    positions = contents_of(playable("fortification", first, spans, [option]).content)["positions"]
    for attack, (_, card) in zip((1, 4), positions, strict=True):
        best = solved_directly("fortification", first, spans, (attack,))
        scored = view.plans.score(
            best.network, best.settings, option.solved.result.decision, best.result, None
        )
        assert card["worth"] == unit_of_worth(view, best).say(scored.result.value)
        assert card["sentence"] == view.story(scored).sentence and KEPT in card["status"]
    (cheap,) = contents_of(playable("fortification", first, spans_of(protect=(1,)), [option]).content)[
        "positions"
    ]
    assert cheap[1]["worth"] == NOT_ALLOWED and cheap[1]["sentence"].startswith(NOT_ALLOWED)
    assert "optimal" not in cheap[1]["status"]


def test_a_plan_that_the_user_chose_is_an_option_and_never_the_best():
    chosen = make_option("competitive", solved("competitive"), NOTHING)
    file = playable("competitive", chosen, spans_of(leader_budget=(2.0,)))
    ((best, own),) = contents_of(file.content)["positions"]
    assert best["sentence"] == view_of("competitive").story(solved("competitive")).sentence
    assert KEPT in own["status"] and THIS_PLAN in written(file.content)


def test_the_steps_of_a_sweep_are_not_solved_again(monkeypatch):
    plans, first = view_of("competitive").plans, solved("competitive")
    swept = sweep(plans, first, [Span("leader_budget", (0, 3.5), is_range=True)])
    monkeypatch.setattr(cards, "point_at", None)
    spans = spans_for(plans, first, swept)
    assert spans == spans_of(leader_budget=(0, 1, 2, 3))
    grid = cards.solve_grid(view_of("competitive"), first, spans, swept=swept)
    assert [each[0].sentence for each in grid.cards.values()] == [
        view_of("competitive").story(swept.solved_at(point)).sentence for point in swept.points
    ]


@pytest.mark.parametrize(
    ("name", "sample", "changes"),
    [
        ("competitive", "village", {}),
        ("influence", "town", {"scenarios": 20, "true_reach": False, "holdout": 50}),
        ("fortification", "spain-depots", {"protect": 1, "attack": 1}),
        ("fortification", "river-valley", {"protect": 1, "attack": 1}),
        ("fortification", "romania-depots", {}),
        ("backup", "spain-depots", {}),
        ("backup", "britain-roads", {}),
    ],
)
def test_a_column_that_is_not_owned_up_to_leaves_no_trace(name, sample, changes):
    network, settings = question(name, sample, **changes)
    plans = view_of(name).plans
    key = plans.budget(settings)
    spans = (Span(key, (plans.dials(network, settings)[key].now,)),)

    def made(network):
        result = replace(plans.problem.solve(network, settings), seconds=1.0)
        return playable(name, Solved(network, settings, result), spans)

    file = made(network)
    owned = line(file, "Values") + line(file, "Figures")
    placing = ("x", "y", "latitude", "longitude") if line(file, "Places") else ()

    def changed(columns):
        return {
            role: values if title(role) in owned or role in placing else 0.77 * values
            for role, values in columns.items()
        }

    other = replace(
        network, node_values=changed(network.node_values), link_values=changed(network.link_values)
    )
    assert written(made(other).content) == written(file.content)


def ring(size, **fields):
    nodes = np.arange(size)
    return Network(tuple(f"id{at}@firm" for at in nodes), nodes, (nodes + 1) % size, **fields)


def test_only_the_names_and_links_that_are_drawn_are_counted_and_no_id_is_written():
    network = ring(2000, labels=tuple(f"Person {at}x" for at in range(2000)))
    changes = {"method": "heuristic", "leader_budget": 1.0, "follower_budget": 0.0, "weights": "given"}
    file = file_for("competitive", network, spans_of(leader_budget=(1.0,)), **changes)
    text = written(file.content)
    names = {int(each) for each in re.findall(r"Person (\d+)x", text)}
    assert 0 < len(names) < 2000 and f"{len(names):,} of 2,000" in line(file, "Names")
    drawn = int(re.search(r"([\d,]+) of 2,000", line(file, "Links"))[1].replace(",", ""))
    assert 0 < drawn == sum((at + 1) % 2000 in names for at in names)
    assert "@firm" not in text and not line(file, "Ids") and not line(file, "Places")


def test_names_that_are_cut_short_and_rounded_values_are_owned_up_to():
    labels = tuple(f"{at} {'Very long name & co ' * 5}" for at in range(6))
    values = {"x": np.arange(6.0), "y": np.arange(6.0) ** 2, "demand": 1_234_567.0 * np.arange(1, 7)}
    file = file_for("backup", ring(6, labels=labels, node_values=values), spans_of(failure=(0.1, 0.2)))
    assert all("all 6" in line(file, kind) for kind in ("Names", "Places", "Links"))
    assert title("demand") in line(file, "Values")


def test_events_groups_and_a_models_names_are_owned_up_to():
    floods = solved("fortification", "romania-depots")
    file = playable("fortification", floods, spans_of(invest=(floods.settings.invest,)))
    assert floods.settings.events[0].name in line(file, "Events")
    assert "district" in line(playable("influence", solved("influence"), spans_of(seeds=(3,))), "Groups")
    assert "offices" in line(playable("bilevel", solved("bilevel"), spans_of(land=(12.0,))), "Names")


def test_python_takes_its_sliders_from_the_answers_sweep(tmp_path):
    path, network = tmp_path / "play.html", solved("backup").network
    answer = countermove.backup(network, failure=0.1, sweep={"failure": [0.5, 0.1, 0.3]})
    holds = answer.playable(path)
    sentences = [card["sentence"] for (card,) in contents_of(path.read_bytes())["positions"]]
    assert sentences == [countermove.backup(network, failure=each).sentence for each in (0.1, 0.3, 0.5)]
    assert holds[0] in path.read_text("utf-8") and "all 18" in holds[0]
    with pytest.raises(InputError, match="no such folder"):
        answer.playable(tmp_path / "missing" / "play.html")


@pytest.mark.parametrize("has_sweep", [True, False])
def test_the_command_takes_them_from_the_scenarios_sweep_or_else_chooses(tmp_path, capsys, has_sweep):
    plans, first = view_of("backup").plans, solved("backup")
    scenario = Scenario(first.network, page="backup", sources={"backup": "own"})
    scenario.settings["backup"], scenario.solved["backup"] = first.settings, first
    scenario.options["backup"] = (Option("Kept one", first),)
    spans = spans_of(failure=(0.1, 0.6)) if has_sweep else spans_for(plans, first, None)
    if has_sweep:
        scenario.sweeps["backup"] = sweep(plans, first, spans)
    saved, path = tmp_path / "saved.json", tmp_path / "play.html"
    saved.write_bytes(save_scenario(scenario))
    assert main(["run", str(saved), "--playable", str(path)]) == 0
    positions = contents_of(path.read_bytes())["positions"]
    assert len(positions) == np.prod([len(span.values) for span in spans]) and len(positions[0]) == 2
    assert "Names: all 18" in capsys.readouterr().out
    assert main(["run", str(saved), "--playable", str(saved)]) == 2
    assert "would overwrite the scenario" in capsys.readouterr().err
