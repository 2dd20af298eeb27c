"""A random walk over every page. After each step, what is on show is true or is marked as earlier.

WALK_SEED and WALK_STEPS set another walk, or a longer one.
"""

import os
import random
import time
from dataclasses import replace

import pytest

from countermove.figures.catalogue import ENTRIES, view_of
from countermove.problems.bilevel.gallery import KEYS, example_text
from countermove.scenario.links import parameters_of
from countermove.solving import Solved
from countermove.solving.plans import is_given
from tests.frame import uploads
from tests.frame.dashboard import Dashboard

SEED, STEPS = int(os.environ.get("WALK_SEED", 1)), int(os.environ.get("WALK_STEPS", 100))
PAGES = (*ENTRIES, "network")
# A run that takes longer is stopped, which is part of the walk.
PATIENCE_SECONDS = 2
# These leave the page, or the walk.
NOT_CLICKED = ("Forget my work", "Start a class challenge", "Read the text")
NOT_MOVED = ("Network", "Present", "Or paste from a spreadsheet")
TYPED = {"text_input": ("miles", "min", "1, 2, 3", ""), "text_area": ("1", "1, 2", "C1", "")}


class Walk(Dashboard):
    def __init__(self, seed):
        super().__init__()
        self.draw, self.fresh, self.compared = random.Random(seed), {}, set()

    def run(self, wait=True):
        deadline = time.monotonic() + PATIENCE_SECONDS
        while super().run(wait=False).has_button("Stop") and time.monotonic() < deadline:
            time.sleep(0.1)
        return self

    def upload_any(self):
        draw, seed = self.draw, self.draw.randrange(3)
        if self.page in ("bilevel", "network"):
            return self.move_a_control()
        files = uploads.people(draw.choice((3, 8, 14)), seed, draw.choice((1, 200)), draw.choice((0, 40)))
        if draw.random() < (0.8 if self.page in ("fortification", "backup") else 0.15):
            files = uploads.places(draw.choice((4, 25)), draw.choice((0, 3, 9)), seed, draw.random() < 0.5)
        self.upload(files)
        return list(files)

    def switch_sample(self):
        return self._move(
            [each for each in self.controls(self.app.sidebar) if each.label in ("Network", "Example")]
        )

    def move_a_control(self):
        if self.page in ENTRIES and self.draw.random() < 0.5:
            self.unfold()
        return self._move([each for each in self.controls() if each.label not in NOT_MOVED])

    def _move(self, controls):
        if not controls:
            return None
        draw, control = self.draw, self.draw.choice(controls)
        if control.type in ("radio", "selectbox"):
            value = draw.choice(control.options[:12])
        elif control.type == "multiselect":
            value = draw.sample(control.options, min(len(control.options), draw.randint(0, 3)))
        elif control.type in ("slider", "number_input"):
            value = (control.value or 0) + control.step * draw.choice((-2, -1, 1, 2))
            low, high = (each if each is not None else value for each in (control.min, control.max))
            value = type(control.step if control.value is None else control.value)(min(max(value, low), high))
        elif control.label == "Model":
            value = example_text(draw.choice(KEYS)) + draw.choice(("", "\n# Mine", "\n+"))
        else:
            value = draw.choice(TYPED[control.type]) if control.type in TYPED else not control.value
        control.set_value(value)
        self.run()
        return control.label, str(value)[:40]

    def click_one_of(self, *wanted):
        """By default any, such as Keep as option, Run, Stop, a remedy, Show the best, or Back to my case."""
        labels = [
            each.label for each in self.app.button if not each.disabled and each.label not in NOT_CLICKED
        ]
        labels = [each for each in labels if each in wanted or not wanted]
        if labels:
            self.click(label := self.draw.choice(labels))
        return labels and label

    def look_elsewhere(self):
        views = [
            each for each in self.app.button_group if each.key == f"{self.page}.view" and not each.disabled
        ]
        if self.app.main.tabs and self.draw.random() < 0.5:
            self.app.session_state[f"{self.page}.tab"] = tab = self.draw.choice(self.app.main.tabs).label
            return self.run() and tab
        return views and self.view(view := self.draw.choice(("answer", "answer", "proof", "move"))) and view

    def undo(self):
        page = self.page
        label = self.open("network").click_one_of("Undo", "Redo")
        return self.open(page) and label

    def follow_a_link(self):
        if self.page not in ENTRIES:
            return None
        problem = view_of(self.page).problem
        settings = replace(problem.opening.settings, random_seed=self.draw.randrange(3))
        parameters = parameters_of(settings) if self.draw.random() < 0.6 or not problem.samples else {}
        parameters |= {"sample": self.draw.choice(problem.samples)} if problem.samples else {}
        self.open(self.page, **parameters)
        return parameters.get("sample")

    def check(self):
        if self.page not in ENTRIES or self.has_button("Use this network"):
            return
        view, settings = view_of(self.page), self.space.settings[self.page]
        network, solved = self.space.network_for(self.page), self.space.solved.get(self.page)
        for control in self.controls(self.app.sidebar):
            setting = view.problem.declared.get((control.key or "").removeprefix(f"{self.page}."))
            if setting and control.type in ("slider", "toggle", "radio"):
                assert control.value == setting.of(settings)
        if solved is None or not self.sentence or "is hidden while you play" in self.text:
            return
        assert self.sentence == view.story(solved).sentence
        if "for earlier settings" in self.text or "for another network" in self.text:
            return
        assert (solved.network.fingerprint, solved.settings) == (network.fingerprint, settings)
        if solved.result.status == "stopped":
            assert "Stopped after" in self.text
            return
        if is_given(solved.result):
            assert view.problem.rescore(network, settings, solved.result.decision) == solved.result.value
            return
        question = (network.stamp, settings)
        if question not in self.fresh:
            self.fresh[question] = view.story(
                Solved(network, settings, view.problem.solve(network, settings))
            )
        assert self.sentence == self.fresh[question].sentence
        self.compared.add(self.page)


ACTIONS = {
    Walk.move_a_control: 8,
    Walk.click_one_of: 4,
    Walk.look_elsewhere: 3,
    Walk.upload_any: 2,
    Walk.switch_sample: 2,
    Walk.undo: 1,
    Walk.follow_a_link: 1,
    Walk.restart: 1,
}


@pytest.fixture
def walk():
    walk = Walk(SEED)
    yield walk
    walk.close()


def test_what_is_on_show_is_true_after_every_step(walk):
    for page in ENTRIES:
        # However slow the machine, or its first compile, each page has an answer to begin with.
        walk.open(page)
        while walk.has_button("Stop"):
            walk.run()
        walk.check()
    assert walk.compared == set(ENTRIES)
    for step in range(STEPS):
        if step % 8 == 0:
            walk.open(PAGES[(SEED + step // 8) % len(PAGES)]).check()
        elif walk.has_button("Use this network") and walk.draw.random() < 0.6:
            walk.click_one_of("Use this network", "Cancel")
        (action,) = walk.draw.choices(list(ACTIONS), ACTIONS.values())
        print(step, walk.page, action.__name__, end=" ")
        print(action(walk))
        walk.check()
