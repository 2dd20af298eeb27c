import json
from dataclasses import replace
from itertools import product

import pytest
from playwright.sync_api import expect

from countermove.figures.catalogue import ENTRIES, view_of
from countermove.figures.options import make_option
from countermove.figures.playable.cards import KEPT, REFUSED, UNSOLVED
from countermove.figures.playable.file import playable
from countermove.figures.playable.sliders import spans_for
from countermove.solving import Solved
from countermove.solving.options import Option
from countermove.solving.plans import NOTHING, TEMPTING, Span
from tests.browser.driver import Visitor
from tests.frame.examples import question, solved
from tests.frame.playables import GRIDS, contents_of, solved_directly, status_pattern


@pytest.fixture
def opened(browser, tmp_path):
    """Opens a file with no connection. It may ask for nothing but itself."""
    readers, requests, path = [], [], tmp_path / "file.html"

    def open_file(content, **screen):
        path.write_bytes(content)
        readers.append(reader := Visitor(browser, "", **screen))
        reader.context.set_offline(True)
        reader.context.on("request", lambda request: requests.append(request.url))
        reader.page.goto(path.as_uri())
        reader.page.locator(".player[data-drawn]").wait_for()
        return reader

    yield open_file
    for reader in readers:
        reader.context.close()
        assert not reader.faults
    assert set(requests) == {path.as_uri()}


def move_to(reader, spans, at):
    for slider, span, value in zip(reader.page.get_by_role("slider").all(), spans, at, strict=True):
        slider.fill(str(span.values.index(value)))


def assert_shows(reader, name, direct):
    view, page = view_of(name), reader.page
    story = view.story(direct)
    expect(page.locator("h1")).to_have_text(story.sentence)
    expect(page.locator("dd")).to_have_text([each.value for each in story.figures])
    page.locator(".player[data-drawn]").wait_for()

    def marks(traces):
        # The player may move a map's scale bar.
        traces = [each for each in traces if each.get("meta") != "scale"]
        wanted = json.dumps([[each.get(key) for key in ("x", "y", "hovertext")] for each in traces])
        return sorted(map(repr, json.loads(wanted, parse_int=float)))

    assert marks(reader.drawn()) == marks(json.loads(view.still(direct)[0].to_json())["ground"]["data"])


def open_fold(visitor, name):
    visitor.open(name).button("Share").click()
    visitor.text("A file to play with").click()
    return visitor.settle().page.locator(".st-key-playable")


@pytest.mark.parametrize("name", ENTRIES)
def test_the_sliders_show_what_direct_solves_give(opened, name):
    first, spans = solved(name), tuple(Span(*each) for each in GRIDS[name].items())
    reader = opened(playable(name, first, spans).content)
    assert_shows(reader, name, first)
    picture = reader.plot().bounding_box()
    assert picture["height"] > 0.55 * 768 and picture["y"] + picture["height"] < 768
    for at in product(*(span.values for span in spans)):
        move_to(reader, spans, at)
        assert_shows(reader, name, direct := solved_directly(name, first, spans, at))
        assert status_pattern(name, direct).match(reader.page.locator("#status").text_content())


def test_one_click_solves_the_usual_grid_and_says_what_the_file_holds(visitor, opened):
    fold, first = open_fold(visitor, "competitive"), solved("competitive")
    expect(fold.get_by_role("button", name="Download")).to_have_count(0)
    fold.get_by_role("button", name="Solve").click()
    holds = fold.locator(".st-key-playable-holds li")
    expect(holds.first).to_contain_text("all 18")
    reader = opened(visitor.download(fold.get_by_role("button", name="Download").inner_text()))
    expect(reader.page.locator("#holds li")).to_have_text(holds.all_inner_texts())
    spans = spans_for(view_of("competitive").plans, first, None)
    move_to(reader, spans, (3, 2))
    assert_shows(reader, "competitive", solved_directly("competitive", first, spans, (3, 2)))

    visitor.page.keyboard.press("Escape")
    visitor.slide("Our budget", 1).settle().button("Share").click()
    expect(fold.get_by_role("button", name="Solve")).to_be_visible()
    expect(fold.get_by_role("button", name="Download")).to_have_count(0)


def test_a_grid_of_ten_by_five_can_be_asked_for_and_stopped(visitor):
    fold = open_fold(visitor, "influence")
    for row, label, value in ((0, "To", 10), (1, "From", 0.1), (1, "To", 0.5)):
        box = fold.locator(f".st-key-playable-{row}").get_by_label(label, exact=True)
        box.fill(str(value))
        box.blur()
        visitor.settle()
    visitor.button("Solve 10 by 5 positions").click()
    expect(fold).to_contain_text("of 50 solved")
    visitor.button("Stop").click()
    expect(fold).to_contain_text("of 50 positions are not solved")
    positions = contents_of(visitor.download(fold.get_by_role("button", name="Download").inner_text()))[
        "positions"
    ]
    assert len(positions) == 50 and positions[-1][0]["sentence"] == UNSOLVED


def with_options(first):
    return [Option(name, make_option("fortification", first, name)) for name in (NOTHING, TEMPTING)]


def test_the_keyboard_moves_the_sliders_and_flips_through_the_options(opened):
    first, spans = solved("fortification"), (Span("attack", (2, 3)),)
    options = with_options(first)
    reader = opened(playable("fortification", first, spans, options).content)
    page, plans = reader.page, view_of("fortification").plans
    page.get_by_role("slider").focus()
    page.keyboard.press("ArrowLeft")
    expect(page.get_by_role("slider")).to_have_attribute("aria-valuetext", "2")
    assert_shows(reader, "fortification", best := solved_directly("fortification", first, spans, (2,)))
    page.keyboard.press("Tab")
    for option in options:
        page.keyboard.press("ArrowDown")
        expect(page.get_by_role("radio", name=option.name)).to_be_checked()
        scored = plans.score(best.network, best.settings, option.solved.result.decision, best.result, None)
        assert_shows(reader, "fortification", scored)
        expect(page.locator("#status")).to_contain_text(KEPT)
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    assert_shows(reader, "fortification", first)


def test_a_phone_shows_the_sentence_the_picture_and_the_controls_together(opened):
    first, spans = solved("fortification", "spain-depots"), (Span("protect", (1, 3)), Span("attack", (2, 3)))
    file = playable("fortification", first, spans, with_options(first))
    reader = opened(file.content, size=(390, 844), touch=True)
    page = reader.page
    assert page.evaluate("document.documentElement.scrollWidth") == 390
    for part in (page.locator("h1"), reader.plot(), *page.locator("form input").all()):
        expect(part).to_be_in_viewport(ratio=0.99)
    picture = reader.plot().bounding_box()
    assert (
        picture["height"] > 300
        and picture["y"] + picture["height"] <= page.locator("form").bounding_box()["y"]
    )
    page.get_by_role("slider").first.tap(position={"x": 8, "y": 16})
    assert_shows(reader, "fortification", solved_directly("fortification", first, spans, (1, 3)))
    page.get_by_role("radio", name=NOTHING).tap()
    expect(page.locator("#status")).to_contain_text(KEPT)


def test_a_refused_position_shows_no_other_positions_answer(opened):
    first, spans = solved("backup"), (Span("open", (2, 500)),)
    reader = opened(playable("backup", first, spans).content)
    move_to(reader, spans, (500,))
    expect(reader.page.locator("h1")).to_have_text(REFUSED)
    expect(reader.page.locator("#blank")).to_contain_text("500")
    expect(reader.page.locator("#picture")).to_be_hidden()
    expect(reader.page.locator("dd")).to_have_count(0)
    move_to(reader, spans, (2,))
    assert_shows(reader, "backup", first)


def test_users_text_stays_text(opened):
    markup = "</script><img src=x>$a"
    network, settings = question("backup")
    network = replace(network, name=markup, labels=tuple(f"{markup}{at}" for at in range(network.node_count)))
    first = Solved(network, settings, view_of("backup").problem.solve(network, settings))
    spans = (Span("failure", (0.1, 0.5)),)
    reader = opened(playable("backup", first, spans, [Option(markup, first)]).content)
    move_to(reader, spans, (0.5,))
    for part in ("h1", "header p", ".plans", "#holds"):
        expect(reader.page.locator(part)).to_contain_text(markup)
    expect(reader.plot()).to_contain_text("</script><img")
    expect(reader.page.locator("img")).to_have_count(0)
