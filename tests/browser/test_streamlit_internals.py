"""Each private part of Streamlit that we use is there, and its loss is told rather than left blank."""

import pytest
from playwright.sync_api import expect
from streamlit.runtime import Runtime
from streamlit.runtime.scriptrunner import ScriptRunContext
from streamlit.testing.v1 import AppTest

from ui import streamlit_internals

from countermove.paths import ROOT
from tests.browser.driver import Visitor


def test_the_private_python_names_are_there():
    used = {"fragment_ids_this_run", "session_id", "script_requests", "page_script_hash", "context_info"}
    assert used <= {*ScriptRunContext.__dataclass_fields__, *dir(ScriptRunContext)}
    assert callable(Runtime.is_active_session)


@pytest.mark.parametrize("lost", ["_context", "_runtime"])
def test_without_one_the_page_says_so(monkeypatch, lost):
    monkeypatch.setattr(streamlit_internals, lost, object)
    app = AppTest.from_file(ROOT / "app.py", default_timeout=120).run()
    assert not app.exception and "cannot run on Streamlit" in app.error[0].value


def test_the_picture_is_drawn_and_fitted_to_the_screen(visitor):
    player = visitor.open("competitive").stage.locator(".player").first
    assert visitor.drawn() and player.evaluate("each => each.style.getPropertyValue('--room')")
    assert player.evaluate("each => each.player.words().above") in visitor.sentence.inner_text()
    expect(player.get_by_role("alert")).to_have_count(0)


@pytest.mark.parametrize(
    ("loss", "words"),
    [
        ("Object.defineProperty(window, 'Plotly', {get() {}, set() {}})", "cannot be drawn"),
        (
            "const closest = Element.prototype.closest;"
            "Element.prototype.closest = function (sign) {"
            "return closest.call(this, sign.replace('stMain', 'x')); }",
            "cannot be fitted",
        ),
    ],
    ids=["plotly", "main area"],
)
def test_without_a_part_of_the_bundle_the_picture_says_so(browser, server, loss, words):
    visitor = Visitor(browser, server.url)
    visitor.page.add_init_script(loss)
    visitor.page.goto(f"{server.url}/competitive")
    expect(visitor.stage.get_by_role("alert")).to_contain_text(words)
    visitor.context.close()
