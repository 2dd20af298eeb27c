"""A lecturer and three students, one of them on a phone."""

import csv
import io
import time
from pathlib import Path

import pytest
from playwright.sync_api import expect

from countermove.figures.catalogue import problem_named, view_of
from countermove.scenario import open_scenario
from countermove.scenario.store import Store
from countermove.teaching.classroom.game import open_game
from countermove.text import number
from tests.browser.driver import Server, Visitor


class Student(Visitor):
    """`received` holds every byte that the server has sent to this browser's page."""

    def __init__(self, browser, url, **options):
        super().__init__(browser, url, **options)
        self.received = []
        self.page.on(
            "websocket", lambda socket: socket.on("framereceived", lambda data: self.received.append(data))
        )

    def enter(self, address):
        self.page.goto(f"{self.url}/{address}")
        expect(self.sentence).to_be_visible()
        return self.settle()

    def join(self, nickname):
        self.type("Your nickname", nickname)
        self.button("Join").click()
        expect(self.button("Submit my move")).to_be_visible()
        self.settle()

    def submit(self, move):
        for place, node in enumerate(move, start=1):
            self.click_node(node)
            expect(self.text(f"You have {place} of")).to_be_visible()
        self.button("Submit my move").click()
        expect(self.text("Your profit:")).to_be_visible()
        self.settle()


def wait_until_kept(server, leader_budget):
    store = Store(Path(server.data.name) / "store.sqlite")
    for _ in range(300):
        for content in store.find("work/*", "scenario").values():
            solved = open_scenario("kept", content, problem_named).solved.get("competitive")
            if solved and solved.settings.leader_budget == leader_budget:
                return store.close()
        time.sleep(0.2)
    raise TimeoutError("the work was not kept")


@pytest.fixture
def own_server(browser):
    with Server() as started:
        yield started


def test_a_class_plays_through_a_restart(browser, own_server):
    game, url = open_game("competitive", "", "competitive", b""), own_server.url
    best, tempting, optimum = game.side.best, game.side.tempting, number(game.solved.result.value)
    lecturer = Visitor(browser, url).open("lessons")
    lecturer.button("Start a class challenge").click()
    expect(lecturer.text("Only this machine can join.")).to_be_visible()
    expect(lecturer.text("--host 0.0.0.0")).to_be_visible()
    expect(lecturer.page.get_by_alt_text("QR code of the link")).to_be_visible()
    code = lecturer.page.locator(".invitation .code").inner_text()
    leaders = lecturer.page.locator(".leaders")

    phone = Student(browser, url, size=(390, 844)).enter(f"play?code={code}")
    phone.join("<b>owl</b>")
    phone.submit(tempting)
    laptop = Student(browser, url).enter("play")
    laptop.type("Class code", code.lower())
    laptop.button("Find the challenge").click()
    laptop.join("=fox")
    expect(leaders).to_contain_text("1 of 2 have played")
    expect(leaders).to_contain_text("<b>owl</b>")

    for student in (phone, laptop):
        sent = b"".join(student.received)
        assert b"Submit my move" in sent
        for secret in (
            "Reveal",
            "Manage",
            "optimum",
            "solver",
            view_of("competitive").story(game.solved).sentence,
        ):
            assert secret.encode() not in sent
        assert optimum not in student.page.locator("[data-testid=stMain]").inner_text().split()

    visitors = [lecturer, phone, laptop]
    assert not [fault for each in visitors for fault in each.faults]
    for each in visitors:
        each.page.goto("about:blank")
    own_server.restart()

    expect(phone.enter(f"play?code={code}").text("puts <b>owl</b> in place 1")).to_be_visible()
    laptop.enter(f"play?code={code}").submit(best)
    lecturer.open(f"play?code={code}")
    latecomer = Student(browser, url).enter(f"play?code={code}")
    latecomer.join("heron")
    latecomer.submit(tempting)
    expect(leaders).to_contain_text("3 of 3 have played")
    expect(leaders.locator("td").nth(1)).to_have_text("=fox")

    lecturer.button("Reveal").click()
    lecturer.button("Not yet").click()
    expect(lecturer.page.get_by_role("dialog")).to_have_count(0)
    lecturer.settle().button("Reveal").click()
    lecturer.button("Reveal and end the game").click()
    expect(lecturer.sentence).to_contain_text(f"1 of 3 players reached the optimum, {optimum}")
    expect(lecturer.settle().text("The tempting plan:")).to_be_visible()
    expect(lecturer.text("The most popular picks")).to_be_visible()
    lecturer.select("Play out", "heron")
    expect(lecturer.settle().text("best reply is")).to_be_visible()
    rows = list(csv.reader(io.StringIO(lecturer.download("Download results as CSV").decode("utf-8-sig"))))
    assert [row[:2] for row in rows[1:]] == [["1", "'=fox"], ["2", "<b>owl</b>"], ["2", "heron"]]
    expect(phone.text("you are in place 2")).to_be_visible()
    for each in (*visitors, latecomer):
        each.context.close()
        assert not each.faults


def test_work_outlives_the_server_for_that_browser_until_it_is_forgotten(browser, own_server):
    owner = Visitor(browser, own_server.url).open("competitive")
    opening = owner.sentence.locator("h3").inner_text()
    owner.open("competitive?sample=karate&leader_budget=4")
    expect(owner.sentence.locator("h3")).not_to_have_text(opening)
    changed = owner.sentence.locator("h3").inner_text()
    wait_until_kept(own_server, leader_budget=4)
    owner.page.goto("about:blank")
    own_server.restart()

    expect(owner.open("competitive").sentence.locator("h3")).to_have_text(changed)
    stranger = Visitor(browser, own_server.url).open("competitive")
    expect(stranger.sentence.locator("h3")).to_have_text(opening)
    owner.button("Scenario").click()
    owner.button("Forget my work").click()
    owner.button("Erase it all").click()
    expect(owner.text("the proved best move")).to_be_visible()
    expect(owner.open("competitive").sentence.locator("h3")).to_have_text(opening)
    for each in (owner, stranger):
        each.context.close()
        assert not each.faults
