"""Scenarios, reloads, links, reports, pins and the presenter view."""

import io
import json
import re
from dataclasses import replace

import pytest
from PIL import Image
from playwright.sync_api import expect

from countermove.figures.catalogue import ENTRIES, problem_named, view_of
from countermove.figures.report import report_html
from countermove.network import Network
from countermove.reading.samples import load_sample
from countermove.solving import Solved
from tests.browser.driver import Server, Visitor
from tests.browser.test_network import Canvas

MARKUP = "<img src=x><b>"


def draw_a_path(visitor):
    canvas = Canvas(visitor.open("network"))
    visitor.button("Draw on a blank canvas").click()
    expect(canvas.nodes).to_have_count(0)
    for place in ((0.2, 0.5), (0.4, 0.2), (0.6, 0.7), (0.8, 0.4)):
        canvas.mouse.click(*canvas.spot(*place))
    for source, target in ("12", "23", "34"):
        canvas.drag(canvas.node(source), canvas.node(target))
    expect(visitor.sentence).to_contain_text("4 nodes and 3")
    return canvas


def open_file(visitor, content):
    visitor.button("Scenario").click()
    file = {"name": "mine.json", "mimeType": "application/json", "buffer": content}
    visitor.page.get_by_test_id("stPopoverBody").locator("input[type=file]").set_input_files(file)


def on_show(visitor):
    """The sentence, the time that the solve took, and the picture's data."""
    expect(visitor.plot().locator(".point").first).to_be_attached()
    words = visitor.settle().sentence.locator("h3, .st-key-actions [data-testid=stCaptionContainer]")
    expect(words).to_have_count(2)
    # Markers grow with the picture, which gives way to a message above it.
    return " ".join(words.all_inner_texts()), [trace | {"marker": None} for trace in visitor.drawn()]


def test_a_drawing_survives_a_reload_and_a_restart_and_stays_private(visitor, browser, server):
    canvas = draw_a_path(visitor)
    visitor.settle().page.reload()
    expect(canvas.nodes).to_have_count(4)
    visitor.settle().switch_to("Competitive influence")
    expect(visitor.sentence).not_to_contain_text("Nothing spreads")
    before = on_show(visitor.slide("Rival's budget", -1))
    assert "Proved optimal" in before[0]
    assert on_show(visitor.open("competitive")) == before

    stranger = Visitor(browser, server.url).open("network")
    expect(stranger.sentence).to_contain_text("Karate club")
    stranger.context.close()

    visitor.button("Scenario").click()
    saved = visitor.download("Save scenario")
    with Server() as restarted:
        lecturer = Visitor(browser, restarted.url).open()
        open_file(lecturer, saved)
        assert on_show(lecturer) == before
        open_file(lecturer.settle(), json.dumps(json.loads(saved) | {"version": 99}).encode())
        expect(lecturer.text("saved by a newer Countermove")).to_be_visible()
        assert on_show(lecturer.settle()) == before
        lecturer.switch_to("Network")
        expect(Canvas(lecturer).nodes).to_have_count(4)
        lecturer.context.close()
    assert not lecturer.faults + stranger.faults


def test_a_running_solve_survives_a_reload_and_a_change_of_network(visitor):
    visitor.open("competitive?method=decomposition").button("Run").click()
    expect(visitor.text("Solving,")).to_be_visible()
    visitor.page.reload()
    expect(visitor.text("Solving,")).to_be_visible()
    visitor.switch_to("Network").button("Draw on a blank canvas").click()
    visitor.settle().page.go_back()
    expect(visitor.text("The network has no people")).to_be_visible()
    visitor.button("Stop").click()
    expect(visitor.text("for another network")).to_be_visible()
    expect(visitor.sentence).to_contain_text("Stopped after")


def test_a_link_carries_the_sample_and_its_settings(visitor, browser, server):
    visitor.open("competitive?sample=florentine&threshold=1").slide("Our budget", -1)
    expect(visitor.sentence).to_contain_text("Seeding Medici and Guadagni")
    visitor.settle().button("Share").click()
    link = visitor.page.get_by_test_id("stCode").inner_text()
    student = Visitor(browser, server.url).open(link.removeprefix(f"{server.url}/"))
    expect(student.sentence).to_contain_text("Seeding Medici and Guadagni")
    student.open("competitive?leader_budget=plenty")
    expect(student.text("The link was not followed")).to_be_visible()
    expect(student.sentence).to_contain_text("Seeding Medici and Guadagni")
    student.context.close()
    assert not student.faults


def test_keep_an_option_and_take_pictures_away(visitor):
    visitor.open("competitive").button("Share").click()
    assert Image.open(io.BytesIO(visitor.download("Download animation as GIF"))).n_frames == 6
    assert b"earns 39" in visitor.download("Download report")
    visitor.settle().page.keyboard.press("Escape")
    visitor.plot().hover()
    with visitor.page.expect_download() as started:
        visitor.page.locator(".modebar-btn[data-title='Save as SVG']").first.click()
    saved = started.value.path().read_text("utf-8")
    assert "Our seed" in saved and "Seeding Bo and Jo earns 39" in saved and "Period 1." in saved
    assert "Play" not in saved

    visitor.button("Keep as option").click()
    visitor.settle().slide("Rival's budget", 1)
    expect(visitor.text("rival's budget: 1 to 2")).to_be_visible()
    expect(visitor.page.get_by_role("row").filter(has_text="Option 1")).to_contain_text("Seed Bo and Jo")
    visitor.button("Remove").click()
    expect(visitor.page.locator(".player")).to_have_count(1)


@pytest.mark.parametrize("name", ENTRIES)
def test_a_report_opens_from_disk_and_keeps_markup_as_text(visitor, name, tmp_path):
    problem, samples = problem_named(name), problem_named(name).samples
    network = load_sample(problem.opening.sample) if samples else Network()
    network = replace(network, labels=tuple(f"{MARKUP}{node}" for node in range(network.node_count)))
    settings = problem.adapt(network, problem.opening.settings)
    if not samples:
        settings = replace(settings, text=settings.text.replace("title: ", f"title: {MARKUP}"))
    report = tmp_path / "report.html"
    report.write_text(
        report_html(view_of(name), Solved(network, settings, problem.solve(network, settings))), "utf-8"
    )
    page = visitor.page
    page.goto(report.as_uri())
    expect(page.locator(".beside .js-plotly-plot").first).to_be_in_viewport(ratio=1)
    expect(page.locator(".point").first).to_be_attached()
    expect(page.locator("body > p, h1").filter(has_text=MARKUP).first).to_be_visible()
    if samples:
        # A label may be wrapped at a space.
        label = re.compile(" ?".join(map(re.escape, MARKUP.split())))
        expect(page.locator(".textpoint").filter(has_text=label).first).to_be_attached()
    assert page.locator("img, b").count() == 0
    for kind, start in (("PNG", b"\x89PNG"), ("SVG", b"<svg")):
        with page.expect_download() as started:
            page.locator(f".modebar-btn[data-title='Save as {kind}']").last.click()
        assert started.value.path().read_bytes().startswith(start)
