"""The dashboard without a browser: a visitor who uses its controls by their labels."""

import time

from streamlit.testing.v1 import AppTest

from ui.session.workspace import Workspace

from countermove.figures.catalogue import problem_named
from countermove.paths import ROOT
from countermove.scenario import open_scenario, save_scenario

_CONTROLS = (
    "slider",
    "toggle",
    "radio",
    "selectbox",
    "multiselect",
    "number_input",
    "text_input",
    "text_area",
)


class Dashboard:
    def __init__(self):
        self._start(Workspace())

    def _start(self, space):
        self.space, self.page = space, "home"
        self.app = AppTest.from_file(ROOT / "app.py", default_timeout=240)
        self.app.session_state["workspace"] = space
        self.app.run()

    def restart(self):
        """As after the server's: all that is left is what the store holds."""
        space, page = Workspace(), self.page
        space.become(open_scenario("kept", save_scenario(self.space.snapshot()), problem_named))
        self.close()
        self._start(space)
        return self.open(page)

    def close(self):
        for started in self.space.jobs.values():
            started.job.stop()

    def open(self, page, wait=True, **parameters):
        self.page = page
        self.app.switch_page(f"pages/{page}.py").query_params.update(parameters)
        return self.run(wait)

    def run(self, wait=True):
        """If it is to `wait`, until no job is on show."""
        deadline = time.monotonic() + 240
        while self.app.run() and wait and self.has_button("Stop"):
            assert time.monotonic() < deadline
            time.sleep(0.1)
        assert not [(each.message, each.stack_trace) for each in self.app.exception]
        errors = [each.value for each in self.app.error]
        assert not [each for each in errors if "could not be shown" in each or "solver failed" in each]
        return self

    def has_button(self, label):
        return label in [each.label for each in self.app.button]

    def click(self, label, wait=True):
        next(each for each in self.app.button if each.label == label and not each.disabled).click()
        return self.run(wait)

    def controls(self, within=None):
        return [each for kind in _CONTROLS for each in getattr(within or self.app, kind) if not each.disabled]

    def control(self, label):
        return next(each for each in self.controls() if each.label.startswith(label))

    def set(self, label, value, wait=True):
        self.control(label).set_value(value)
        return self.run(wait)

    def view(self, view, wait=True):
        self.app.button_group(f"{self.page}.view").set_value(view)
        return self.run(wait)

    def unfold(self):
        for each in self.app.sidebar.expander:
            self.app.session_state[f"{self.page}.fold.{each.label}"] = True
        return self.run(wait=False)

    def upload(self, files, wait=True):
        """`files` holds their texts by name."""
        box = next(each for each in self.app.sidebar.file_uploader if each.key.startswith("intake."))
        box.set_value([(name, text.encode(), "text/csv") for name, text in files.items()])
        return self.run(wait=False).click("Use this network", wait)

    @property
    def sentence(self):
        return next((_as_read(each.value) for each in self.app.main.subheader), "")

    @property
    def text(self):
        main = self.app.main
        parts = (*main.subheader, *main.markdown, *main.caption, *main.error, *main.info, *main.success)
        return " ".join(_as_read(each.value) for each in parts)


def _as_read(markdown):
    return markdown.replace(":red[]", "").replace("\\", "")
