"""The cookie, second servers and second tabs, and what stands in for a traceback."""

import os
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from countermove.paths import ROOT
from countermove.scenario.store import KEEP_NOTHING
from countermove.teaching.lessons.catalogue import LESSONS
from tests.browser.driver import Server, Visitor


class StreamlitRun(Server):
    """`streamlit run` on a script. It is started anew with whatever `environment` then holds."""

    def __init__(self, script=ROOT / "app.py", data=None):
        super().__init__(command=(sys.executable, "-c", ""))
        self.process.wait()
        self.environment = {"COUNTERMOVE_DATA": data or self.data.name}
        self.port = urlsplit(self.url).port
        options = (f"--server.port={self.port}", "--server.headless=true")
        command = [sys.executable, "-m", "streamlit", "run", script, *options]
        self._start = lambda: subprocess.Popen(
            command, stdout=subprocess.DEVNULL, env=os.environ | self.environment
        )
        self.process = self._start()


def cookie_of(visitor):
    (cookie,) = [each for each in visitor.context.cookies() if each["name"].startswith("countermove-")]
    return cookie


def start_a_challenge(visitor):
    visitor.open("lessons").button("Start a class challenge").click()
    return f"play?code={visitor.page.locator('.invitation .code').inner_text()}"


def forget(visitor):
    visitor.button("Scenario").click()
    visitor.button("Forget my work").click()
    visitor.button("Erase it all").click()
    expect(visitor.text("the proved best move")).to_be_visible()
    return visitor.settle()


def test_a_lecturer_keeps_her_challenge_through_starts_without_the_store(browser):
    with StreamlitRun() as server:
        lecturer = Visitor(browser, server.url)
        address, cookie = start_a_challenge(lecturer), cookie_of(lecturer)
        assert cookie["httpOnly"]
        with StreamlitRun(data=server.data.name) as second:
            student = Visitor(browser, second.url).open(address)
            expect(student.text(f"Another Countermove, on port {server.port}")).to_be_visible()
            expect(student.button("Join")).to_have_count(0)
            student.context.close()

        lecturer.page.goto("about:blank")
        server.environment[KEEP_NOTHING] = "1"
        server.restart()
        expect(lecturer.open(address).text("No challenge has that code")).to_be_visible()

        lecturer.page.goto("about:blank")
        del server.environment[KEEP_NOTHING]
        with closing(sqlite3.connect(Path(server.data.name) / "store.sqlite")) as other:
            other.executescript("PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE")
            server.restart()
            expect(lecturer.open(address).text("database is locked")).to_be_visible()
        lecturer.page.wait_for_timeout(1500)
        expect(lecturer.open(address).button("Reveal")).to_be_visible()
        assert cookie_of(lecturer)["value"] == cookie["value"]
        lecturer.context.close()
    assert not lecturer.faults + student.faults


@pytest.mark.parametrize("target", ["lessons", "_stcore/health"])
def test_a_link_from_another_site_leaves_the_cookie(visitor, target):
    secret = cookie_of(visitor.open())["value"]
    visitor.page.goto(f"data:text/html,<a href='{visitor.url}/{target}'>Course</a>")
    visitor.page.get_by_role("link").click()
    visitor.page.wait_for_url(f"**/{target}")
    assert cookie_of(visitor.open())["value"] == secret


def test_a_second_tab_follows_forgetting_and_nobody_else_notices(visitor, browser):
    other = Visitor(browser, visitor.url).open("lessons")
    visitor.open("lessons")
    tab = visitor.second_tab().open("backup")
    forget(visitor)
    tab.page.get_by_test_id("stSidebar").get_by_role("slider").first.press("ArrowRight")
    expect(tab.text("the proved best move")).to_be_visible()
    tab.settle().page.close()
    for each in (other, visitor):
        expect(each.open("lessons").button("Make your move")).to_be_visible()
        expect(each.button("Run again")).to_have_count(0)
    other.context.close()


def test_a_second_tab_follows_the_reveal(visitor):
    tab = visitor.second_tab().open(start_a_challenge(visitor))
    visitor.button("Reveal").click()
    visitor.button("Reveal and end the game").click()
    expect(tab.sentence).to_contain_text("Nobody submitted a move")
    tab.settle().page.close()


FAULTY_PAGE = """
import streamlit as st
from countermove.errors import InputError

def fail(error):
    raise error

@st.fragment
def part():
    if st.button("fragment") or is_inline:
        fail(KeyError("lost"))
    st.button("fragment's callback", on_click=fail, args=(KeyError("lost"),))

st.button("callback", on_click=fail, args=(KeyError("lost"),))
st.button("refusal", on_click=fail, args=(InputError("Not *so*."),))
is_inline, is_failing = st.button("fragment with its page"), st.button("page")
if st.button("dialog"):
    st.dialog("Dialog")(lambda: st.button("within") and fail(KeyError("lost")))()
part()
if is_failing:
    fail(KeyError("lost"))
"""


def test_no_traceback_reaches_a_page_from_anywhere(browser, tmp_path):
    shutil.copy(ROOT / "app.py", tmp_path)
    for folder in ("pages", "ui", ".streamlit"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    (tmp_path / "pages" / "home.py").write_text(FAULTY_PAGE)
    slip, fault = "did not go through", "could not be shown (KeyError('lost'))"
    # No two in a row say the same, so that none passes on the words of the one before.
    expected = {"callback": slip, "page": fault, "fragment": slip, "refusal": "Not *so*."}
    expected |= {"fragment's callback": slip, "fragment with its page": fault, "within": slip}
    with StreamlitRun(tmp_path / "app.py") as server:
        visitor = Visitor(browser, server.url).open()
        for label, words in expected.items():
            if label == "within":
                visitor.button("dialog").click()
            visitor.button(label).click()
            expect(visitor.page.get_by_test_id("stAlert")).to_contain_text([words])
            expect(visitor.page.get_by_test_id("stAlert")).to_have_count(1)
            expect(visitor.settle().page.get_by_test_id("stException")).to_have_count(0)
            expect(visitor.button("callback")).to_be_visible()
        visitor.context.close()


def test_the_home_page_opens_the_example_with_a_way_back(visitor):
    example = visitor.open("bilevel").sentence.locator("h3").inner_text()
    visitor.type("Model", "leader x\n max x\n x <= 7\nfollower y\n min y\n y >= x")
    expect(visitor.sentence).to_contain_text("x = 7")
    visitor.view("Your move")
    visitor.switch_to("Home").button("Bilevel programs: open the example").click()
    expect(visitor.sentence).to_contain_text(example)
    visitor.settle().button("Back to my case").click()
    expect(visitor.sentence).to_contain_text("x = 7")


def test_starting_a_lesson_again_drops_the_guess_and_the_move(visitor):
    def predict():
        expect(visitor.settle().button("Make your move")).to_be_disabled()
        visitor.page.get_by_test_id("stMain").get_by_role("radiogroup").locator("label").first.click()
        visitor.settle().button("Make your move").click()
        expect(visitor.text("You have 0 of")).to_be_visible()

    visitor.open("lessons")
    predict()
    for node in LESSONS["competitive"].prepare().side.best:
        visitor.click_node(node)
    for label in ("See the reply", "See why", "Start again"):
        visitor.settle().button(label).click()
    predict()
