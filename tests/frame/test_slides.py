import io
from dataclasses import replace
from functools import cache

import numpy as np
import openpyxl
import pytest
from pptx import Presentation

from countermove.figures.briefing import Comparison, Curve
from countermove.figures.catalogue import ENTRIES, view_of
from countermove.figures.charts import curve_chart
from countermove.figures.deck_parts import HOLDS
from countermove.figures.follow_ups import follow_ups_of
from countermove.figures.report import report_html
from countermove.figures.slides import deck_of
from countermove.figures.slides.shapes import lines_within, rings_within
from countermove.figures.slides.text import Box
from countermove.figures.summary import curve_of
from countermove.network import Network
from countermove.notes import Note
from countermove.paths import ROOT
from countermove.reading.samples import load_sample
from countermove.solving import Result, Solved
from countermove.solving.options import Option
from countermove.tables import Table
from tests.frame.examples import solved

VERSION_1 = ROOT / "tests" / "scenario" / "version-1.countermove.json"
GAME = view_of("competitive")


@cache
def opening(name, **changes):
    problem = view_of(name).problem
    network = load_sample(problem.opening.sample) if problem.samples else Network()
    settings = replace(problem.adapt(network, problem.opening.settings), **changes)
    return Solved(network, settings, problem.solve(network, settings))


def slides_of(*contents):
    """After the title."""
    return list(Presentation(io.BytesIO(deck_of(*contents))).slides)[1:]


def words_on(slide):
    return " ".join(slide.element.xpath(".//a:t/text()"))


def charts_in(slides):
    return [shape.chart for slide in slides for shape in slide.shapes if shape.has_chart]


@pytest.mark.parametrize("name", ENTRIES)
def test_a_deck_goes_from_the_question_to_the_decision_and_ends_on_its_assumptions(name):
    view, solved = view_of(name), opening(name)
    deck = Presentation(io.BytesIO(deck_of(view, solved, None, curve_of(name, solved))))
    story, (cover, *slides) = view.story(solved), deck.slides
    assert cover.shapes.title.text == story.question
    assert slides[0].shapes.title.text == story.sentence
    assert all(figure.value in words_on(slides[0]) for figure in story.figures)
    assert any(shape.name == "Picture" or shape.has_chart for shape in slides[0].shapes)
    assumed = " ".join(words_on(slide) for slide in slides if "assumed" in slide.shapes.title.text)
    used = view.problem.used(solved.network, solved.settings).line
    assert all(line in assumed for line in (*story.assumptions, used))
    for slide in slides:
        ids = slide.element.xpath(".//p:cNvPr/@id")
        assert len(ids) == len(set(ids))
        for shape in slide.shapes:
            assert 0 <= shape.left <= shape.left + shape.width <= deck.slide_width
            assert 0 <= shape.top <= shape.top + shape.height <= deck.slide_height


def with_a_larger_budget():
    kept = opening("competitive", leader_budget=3.0)
    return kept, follow_ups_of("competitive", opening("competitive"), [Option("A larger budget", kept)])


def test_the_charts_hold_what_the_solver_finds():
    solved, (kept, follow_ups) = opening("competitive"), with_a_larger_budget()
    slides = slides_of(GAME, solved, follow_ups, curve_of("competitive", solved))
    (bars,), (curve,), _ = (chart.plots for chart in charts_in(slides))
    values = dict(zip(bars.categories, bars.series[0].values, strict=True))
    assert values == {"The best-connected seeds": 19, "This plan": solved.result.value}
    assert {solved.result.value, kept.result.value} <= set(curve.series[0].values)
    assert any(GAME.plans.in_words(kept)[1:] in words_on(slide) for slide in slides)


def test_an_option_kept_in_other_units_is_shown_in_todays():
    kept, today = (opening("fortification", price=each) for each in (1.0, 2.0))
    (entry,) = follow_ups_of("fortification", today, [Option("Then", kept)]).shortlist.entries
    assert entry.is_on_show and entry.worth_in_words == "€40.3\xa0billion"


def test_a_curve_of_huge_totals_has_them_as_the_text_does():
    curve = Curve("", "Budget", "Travel", {"Best": [(0, 3e10), (1, 2e10)]}, (1, 2e10))
    assert curve_chart(curve).layout.yaxis.ticktext[:2] == ("20\xa0billion", "22\xa0billion")
    slide = Presentation(io.BytesIO(deck_of(GAME, solved("competitive"), curve=curve, parts=[HOLDS]))).slides[
        0
    ]
    (chart,) = (each.chart for each in slide.shapes if each.has_chart)
    assert chart.value_axis.tick_labels.number_format.startswith('#,##0,,," billion"')


def test_a_table_of_items_drops_idle_columns_and_leaves_no_row_alone():
    rows = [[f"n{place}", f"n{place}", None, place] for place in range(17)]
    view = replace(GAME, itemise=lambda _: Table("It costs 5.", ("id", "name", "stand-in", "cost"), rows))
    slides = slides_of(view, opening("competitive"))[-2:]
    assert [slide.shapes.title.text for slide in slides] == ["It costs 5.", "It costs 5, continued"]
    tables = [shape.table for slide in slides for shape in slide.shapes if shape.has_table]
    assert [[cell.text for cell in table.rows[0].cells] for table in tables] == [["Name", "Cost"]] * 2
    assert [len(table.rows) - 1 for table in tables] == [9, 8]


def test_a_short_list_gets_no_slide_of_its_own():
    view = replace(GAME, itemise=lambda _: Table("It costs 5.", ("name", "cost"), [["a", 2], ["b", 3]]))
    (slide,) = (each for each in slides_of(view, opening("competitive")) if "It costs 5." in words_on(each))
    assert charts_in([slide]) and any(shape.has_table for shape in slide.shapes)


def test_names_stay_text():
    solved, name = opening("competitive"), "=1+1 <b>&تهران\x07"
    network = replace(solved.network, labels=(name,) * solved.network.node_count)
    view = replace(GAME, compare=lambda _: Comparison("Profit", 1, {name: -1}))
    slides = slides_of(view, replace(solved, network=network))
    (picture,) = (shape for shape in slides[0].shapes if shape.name == "Picture")
    assert name[:-1] in slides[0].shapes.title.text
    assert name[:-1] in words_on(picture)
    book = charts_in(slides)[0].part.chart_workbook.xlsx_part.blob
    cell = openpyxl.load_workbook(io.BytesIO(book)).active["A2"]
    assert (cell.value.strip(), cell.data_type) == (name[:-1], "s")


def test_assumptions_that_do_not_fit_go_on_to_another_slide():
    solved = opening("competitive")
    cautions = tuple(
        Note.warning("misread", f"Row {row} of the file may have been misread.") for row in range(30)
    )
    slides = slides_of(GAME, replace(solved, network=replace(solved.network, notes=cautions)))
    assert slides[-1].shapes.title.text == "What was assumed, continued"
    assert all(str(each) in " ".join(map(words_on, slides)) for each in cautions)
    assert "needs checking" in words_on(slides[0])


def test_a_run_with_no_answer_says_so():
    solved = replace(opening("competitive"), result=Result.empty("exact", 1.0))
    slides = slides_of(GAME, solved, None, curve_of("competitive", solved))
    assert "before it found an answer" in slides[0].shapes.title.text
    assert not charts_in(slides)


def test_lines_and_areas_are_cut_at_the_frame():
    box, ring = Box(0, 0, 10, 10), np.array([(-5, 5), (5, 5), (5, 20), (-5, 20), (-5, 5)], float)
    assert [path.tolist() for path in lines_within(ring, box)] == [[[0, 5], [5, 5], [5, 10]]]
    (inside,) = rings_within(ring, box)
    assert set(map(tuple, inside.tolist())) == {(0, 5), (5, 5), (5, 10), (0, 10)}


def test_the_report_opens_on_the_summary_and_ends_on_reading_notes():
    solved, (_, follow_ups) = opening("competitive"), with_a_larger_budget()
    solved = replace(
        solved, network=replace(solved.network, notes=(Note.of("header", "Row 1 is the <header>."),))
    )
    body = report_html(GAME, solved, follow_ups).partition("<body>")[2]
    order = (
        "<h1>",
        "The best-connected seeds",
        "A larger budget",
        "What was assumed",
        "Method:",
        "Row 1 is the &lt;header&gt;.",
    )
    places = [body.index(words) for words in order]
    assert places == sorted(places)
    assert places[-1] > body.partition("<footer>")[0].rindex("</table>")


def test_the_command_writes_slides_but_never_over_the_scenario(countermove, tmp_path):
    path = tmp_path / "deck.pptx"
    assert countermove("run", VERSION_1, "--page", "competitive", "--slides", path).returncode == 0
    assert "earns 82" in Presentation(path).slides[1].shapes.title.text
    path.write_bytes(VERSION_1.read_bytes())
    refused = countermove("run", path, "--slides", path)
    assert (refused.returncode, path.read_bytes()) == (2, VERSION_1.read_bytes())
