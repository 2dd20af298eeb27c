"""Every number on show agrees with every other."""

import json
import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ui.widgets.show import _format_for

from countermove.figures.catalogue import view_of
from countermove.figures.proof import proof_replay
from countermove.figures.report import report_html
from countermove.figures.story import bounds_in_words, settings_in_words
from countermove.network.distances import EARTH_RADIUS_KM
from countermove.problems import bilevel, influence
from countermove.problems.bilevel.formats import to_text
from countermove.problems.bilevel.gallery import example_text
from countermove.problems.bilevel.generator import random_program
from countermove.reading.samples import load_sample
from countermove.solving import Result
from countermove.text import precise
from tests.frame.examples import moments, question, solved

MILE = 1.609344
UNITS = {"": ("km", 1), "miles": ("miles", 1 / MILE), "m": ("m", 1000)}
ROADS = load_sample("britain-roads")
SHORTENING = {"change": "lengths", "pair": ROADS.ids[:2], "budget": 100.0, "time_limit": 5.0}
FACILITY_CASES = [
    ("fortification", "spain-depots", {"attack": 1, "penalty": 400.0}),
    ("fortification", "us-cities", {"threat": "chance", "open_count": 5, "protect": 1}),
    ("backup", "spain-depots", {"penalty": 5000.0}),
    ("backup", "britain-roads", SHORTENING),
    ("fortification", "spain-depots", {"invest": 5.0, "attack": 1, "within": 300.0}),
]


def in_unit(name, sample, changes, unit):
    answer = solved(name, sample, **changes)
    return replace(answer, settings=replace(answer.settings, distance_unit=unit))


def columns_of(view, answer):
    tables = view.tables(answer)
    return {
        (each.title, name): [row[at] for row in each.rows]
        for each in tables
        for at, name in enumerate(each.columns)
    }


@pytest.mark.parametrize("asked", UNITS)
@pytest.mark.parametrize(("name", "sample", "changes"), FACILITY_CASES)
def test_the_customers_add_up_to_the_headline_in_any_unit(name, sample, changes, asked):
    view, answer, (unit, stretch) = view_of(name), in_unit(name, sample, changes, asked), UNITS[asked]
    columns, settings = columns_of(view, answer), answer.settings
    if name == "backup":
        near, backup = (
            np.array(columns["Customers", f"{each}, {unit}"]) for each in ("distance", "distance to backup")
        )
        total = (near + settings.failure * backup) @ columns["Customers", "demand"] / (1 + settings.failure)
    else:
        trips = "expected distance" if settings.threat == "chance" else "distance after attack"
        total = np.dot(columns["Assignments", f"{trips}, {unit}"], columns["Assignments", "demand"])
    display_unit = view.display_unit_of(answer)
    assert total == pytest.approx(answer.result.value * display_unit.factor)
    assert display_unit.factor == pytest.approx(
        stretch * view.display_unit_of(in_unit(name, sample, changes, "")).factor
    )


@pytest.mark.parametrize(("name", "sample", "changes"), FACILITY_CASES)
def test_with_miles_chosen_every_distance_is_in_miles(name, sample, changes):
    view, (usual, answer) = view_of(name), (in_unit(name, sample, changes, unit) for unit in ("", "miles"))
    for (was, before), (now, after) in zip(
        *(columns_of(view, each).items() for each in (usual, answer)), strict=True
    ):
        is_distance = bool(re.search("distance|length|travel|expected", now[1]))
        assert (
            now[1] == (was[1].replace("km", "miles") if is_distance else was[1])
            and ("miles" in now[1]) == is_distance
        )
        assert after == (pytest.approx([each / MILE for each in before]) if is_distance else before)
    story, sides = view.story(answer), view.sides(answer)
    pictures = [view.replay(answer), proof_replay(view, answer), *(side.board(answer) for side in sides)]
    said = [story.sentence, str(story.figures), *settings_in_words(view.problem, answer)]
    assert not [
        text[:80] for text in (*said, *(each.to_json() for each in pictures)) if re.search(r"\bkm\b", text)
    ]
    if penalty := changes.get("penalty"):
        assert f"Penalty for going unserved: {penalty / MILE:,.2f} miles" in said


@pytest.mark.parametrize("asked", UNITS)
def test_a_scale_bar_is_as_long_as_it_says(asked):
    ground = view_of("backup").replay(in_unit(*FACILITY_CASES[2], asked)).ground
    bar = next(trace for trace in ground["data"] if trace.get("meta") == "scale")
    length, unit = bar["text"][2].split()[:2]
    km = (
        np.radians(np.ptp(bar["x"]))
        * EARTH_RADIUS_KM
        * np.cos(np.radians(np.mean(ground["layout"]["yaxis"]["range"])))
    )
    assert (unit, float(length.replace(",", ""))) == (UNITS[asked][0], pytest.approx(km * UNITS[asked][1]))


def test_changed_demands_are_counted_among_the_customers():
    answer = solved("backup", "spain-depots", change="weights", budget=50.0)
    view = view_of("backup")
    changed = next(each for each in view.story(answer).figures if each.label == "Demands changed")
    changes, _, customers = view.tables(answer)
    assert changed.value == f"{len(changes.rows)} of {len(customers.rows)}"


@given(st.integers(-(10**4), 10**4), st.floats(1e-4, 0.5), st.sampled_from([-1, 1]))
def test_a_fraction_never_reads_as_a_whole_number(whole, fraction, sign):
    read = float(precise(whole + sign * fraction).replace(",", ""))
    assert read - whole == pytest.approx(sign * fraction, rel=0.006)


def test_a_models_fine_values_are_the_same_everywhere():
    text = "leader x\n max x + y\n x <= 1.004\nfollower y\n max y\n y + 0 x <= 0.0002"
    view, answer = view_of("bilevel"), solved("bilevel", text=text)
    assert re.findall(r"[\d.]+\d", view.story(answer).sentence) == ["1.004", "0.0002", "1.0042"]
    assert {"1.004", "0.0002"} <= set(re.findall("<td>(.*?)</td>", report_html(view, answer)))
    for values in ([1.004, 0.0002], [7.0, 1.0004]):
        assert [float(_format_for(pd.Series(values), True) % each) for each in values] == values
    assert _format_for(pd.Series([1200.0, 69.0001]), False) == "localized"


@given(st.floats(1, 1e9), st.floats(1e-8, 0.5))
def test_a_gap_never_reads_as_none_nor_bounds_as_one(low, gap):
    words = bounds_in_words(Result("stopped", low, low, low / (1 - gap), "exact", 1, "plan"))
    assert float(re.search(r"gap (\S+)", words)[1]) == pytest.approx(100 * gap, rel=0.5)
    assert not re.search(r"between (\S+) and \1 ", words)


def test_bounds_that_have_met_show_no_gap():
    assert "gap" not in bounds_in_words(Result("stopped", 5, 5, 5, "exact", 1, "plan"))


RANDOM_MODEL = to_text(random_program(11, 7, 10))
RUNS = [
    *(
        ("influence", "school", {"method": each, "scenarios": 10, "holdout": 50})
        for each in influence.PROBLEM.methods
        if each not in ("milp", "benders")
    ),
    *(
        ("influence", "karate", {"method": each, "scenarios": 8, "seed_count": 5})
        for each in influence.PROBLEM.methods
    ),
    *(("bilevel", None, {"method": each, "text": RANDOM_MODEL}) for each in ("exact", "genetic")),
    *(("bilevel", None, {"text": example_text(each)}) for each in bilevel.gallery.KEYS),
    ("competitive", None, {}),
    ("competitive", None, {"method": "heuristic"}),
    ("fortification", None, {}),
    ("fortification", None, {"threat": "chance"}),
    ("backup", None, {"open_count": 4}),
    ("backup", None, {"change": "weights"}),
]


@pytest.mark.parametrize(("name", "sample", "changes"), RUNS, ids=lambda each: str(each)[:30])
def test_wherever_a_run_ends_its_value_its_bounds_and_its_chart_agree(name, sample, changes):
    view, runs = view_of(name), moments(name, *question(name, sample, **changes), most=10**6)
    for result in (each.result for each in runs if name == "bilevel" and each.result.value is not None):
        assert result.value in (result.lower_bound, result.upper_bound)
    for each in (each for each in [*runs[:: len(runs) // 3 + 1], runs[-1]] if each.result.value is not None):
        replay, result = proof_replay(view, each), view.display_unit_of(each).shown(each.result)
        lines = (
            {trace["name"]: trace["y"][-1] for trace in (replay.chart or {"data": []})["data"]}
            if replay
            else {}
        )
        assert not result.trace or (lines.get("Lower bound"), lines.get("Upper bound")) == (
            result.lower_bound,
            result.upper_bound,
        )
    if name == "influence":
        stars = proof_replay(view, runs[-1]).frames[-1].traces[-1]
        assert set(stars["customdata"]) == set(runs[-1].result.decision.seeds)


def test_a_proof_counts_all_of_many_seeds():
    answer = solved(
        "influence", "followers", seed_count=150, method="degree", scenarios=5, holdout=20, advice=False
    )
    frames = json.loads(proof_replay(view_of("influence"), answer).to_json())["frames"]
    assert "and 147 more" in frames[0]["caption"] and "Only 60 of the seeds are drawn" in frames[0]["caption"]


def test_a_model_made_whole_again_is_not_called_relaxed():
    whole = "leader x\n max x + y\n x <= 1.5\nfollower y\n max y\n y - x <= 1\nnote: Mine.\n"
    relaxed = to_text(bilevel.program_of(f"{whole}integer x").relaxed())
    again = f"{relaxed}\ninteger x"
    notes = [" ".join(map(str, solved("bilevel", text=each).result.notes)) for each in (relaxed, again)]
    assert notes[0].startswith("Mine. Relaxed: 1 integer") and notes[1] == "Mine."
    assert bilevel.program_of(again).relaxed().note == notes[0]
