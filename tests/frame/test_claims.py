"""Nothing is claimed that was not worked out, on a page, in the console or on a slide."""

import io
from dataclasses import replace

import pytest
from pptx import Presentation

from countermove.figures.catalogue import view_of
from countermove.figures.report import report_html
from countermove.figures.slides import deck_of
from countermove.figures.summary import summary_lines
from countermove.problems.fortification import placement
from countermove.problems.influence import advice
from countermove.solving import Interrupted, Solved
from tests.frame.examples import moments, question, solved


def everywhere(view, answer):
    """The status as the page, the recommendation's slide, the report and the console have it."""
    slide = Presentation(io.BytesIO(deck_of(view, answer))).slides[1]
    on_slide = " ".join(shape.text_frame.text for shape in slide.shapes if shape.has_text_frame)
    report = report_html(view, answer).partition("<body")[2].partition("data-replay")[0]
    return [view.status(answer), on_slide, report, " ".join(summary_lines(view, answer, str))]


def test_a_protection_is_not_called_optimal_without_a_word_on_an_unproved_placement(monkeypatch):
    view, (network, settings) = view_of("fortification"), question("fortification", open_count=12)
    best = solved("fortification", open_count=12)
    assert view.status(best).startswith("Proved optimal in")
    monkeypatch.setattr(placement, "_MOST_WORK", 1)
    rough = Solved(network, settings, view.problem.solve(network, settings))
    assert rough.result.status == "optimal" and not rough.result.decision.placement.proved
    for words in everywhere(view, rough):
        assert "Proved optimal" not in words and "gap" in words
        assert 0 <= words.find("placement is not proved") < words.find("proved optimal for these facilities")
    investing = replace(settings, invest=2.0, attack=1)
    assert "gap" in view.status(Solved(network, investing, view.problem.solve(network, investing)))
    calm = replace(settings, attack=0)
    assert "for these" not in view.status(Solved(network, calm, view.problem.solve(network, calm)))


@pytest.mark.parametrize("method", ["exact", "greedy"])
def test_what_holds_on_a_sample_says_so(method):
    for words in everywhere(view_of("influence"), solved("influence", method=method, scenarios=40)):
        assert "on 40 sampled scenarios" in words and "Beyond them" in words


PARTS = {"_in_order": "rank the seeds", "_next_best": "further seeds", "best_single": "stand-in"}


@pytest.mark.parametrize("part", PARTS)
def test_advice_that_there_was_no_time_for_is_not_taken_for_none(part, monkeypatch):
    def out_of_time(*_):
        raise Interrupted

    view, (network, settings) = view_of("influence"), question("influence", scenarios=40)
    with monkeypatch.context() as patch:
        patch.setattr(advice, part, out_of_time)
        cut = Solved(network, settings, view.problem.solve(network, settings))
    assert any(PARTS[part] in note for note in cut.result.to_json()["notes"])
    assert all(PARTS[part] in words for words in everywhere(view, cut))
    seeds = view.tables(cut)[0]
    assert ("rank" in seeds.columns) == (part != "_in_order")
    assert part == "_in_order" or {row[seeds.columns.index("best stand-in")] for row in seeds.rows} == {
        "(not worked out)"
    }
    assert (view.curve(cut, cut.result.decision.advice) is None) == (part != "best_single")
    # A slide has time of its own, in which it finds what the run did not.
    whole = solved("influence", scenarios=40)
    assert view.curve_within(30, cut).headline == view.curve_within(30, whole).headline


def test_a_stopped_search_does_not_say_that_nothing_can_be_gained():
    view, runs = (
        view_of("backup"),
        moments("backup", *question("backup", change="weights", budget=5.0), most=99),
    )
    first = next(each for each in runs if each.result.decision)
    assert runs[-1].result.value < first.result.value
    assert view.story(first).sentence.startswith("No way has been found yet")
