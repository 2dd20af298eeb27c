import io

from playwright.sync_api import expect
from pptx import Presentation

from tests.browser.driver import Server, Visitor
from tests.frame import templates


def test_share_gives_slides_with_the_options_and_the_budget_curve(visitor):
    visitor.open("competitive").button("Keep as option").click()
    visitor.settle().slide("Our budget", 1)
    visitor.add_option("The tempting plan")
    headline = visitor.page.get_by_test_id("stMain").locator("h3").first.inner_text()
    visitor.button("Share").click()
    slides = Presentation(io.BytesIO(visitor.download("Download slides"))).slides
    titles = [slide.shapes.title.text for slide in slides]
    assert titles[1] == headline
    words = [" ".join(slide.element.xpath(".//a:t/text()")) for slide in slides]
    assert any("Option 1" in each and "The tempting plan" in each for each in words)
    assert sum(shape.has_chart for slide in slides for shape in slide.shapes) == 4


def test_a_template_and_the_ticks_are_remembered_through_a_restart(browser, tmp_path):
    design, path = templates.dark(), tmp_path / "client.pptx"
    with Server() as server:
        visitor = Visitor(browser, server.url).open("competitive")
        visitor.button("Share").click()
        visitor.text("Choose slides and template").click()
        for content, said in ((b"words", "cannot be used"), (templates.saved(design), "use client.pptx")):
            path.write_bytes(content)
            visitor.settle().page.get_by_test_id("stPopoverBody").locator("[type=file]").set_input_files(path)
            expect(visitor.text(said)).to_be_visible()
        visitor.page.get_by_test_id("stPopoverBody").get_by_text("Does it hold?").click()
        visitor.settle().page.wait_for_timeout(2500)
        visitor.page.goto("about:blank")
        server.restart()
        visitor.open("competitive").button("Share").click()
        deck = Presentation(io.BytesIO(visitor.download("Download slides")))
        assert deck.slide_height == design.slide_height
        assert sum(shape.has_chart for slide in deck.slides for shape in slide.shapes) == 2
        visitor.context.close()
