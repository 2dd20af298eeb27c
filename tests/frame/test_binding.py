from contextlib import suppress
from types import SimpleNamespace

import pytest

from ui.widgets import binding


class Rerun(Exception):
    pass


@pytest.mark.parametrize(("polled", "kept"), [("old", "example"), ("typed", "typed")])
def test_a_late_poll_does_not_undo_an_example_but_may_bring_a_change(monkeypatch, polled, kept):
    def rerun():
        raise Rerun

    def draw():
        return binding.mirror("box", setting["text"], lambda text: setting.update(text=text))

    state, setting = {}, {"text": "old"}
    monkeypatch.setattr(binding, "st", SimpleNamespace(session_state=state, rerun=rerun))
    monkeypatch.setattr(binding, "is_fragment_run", lambda: True)
    draw()
    setting["text"] = "example"
    widget = draw()
    state["box"] = polled
    widget["on_change"]()
    with suppress(Rerun):
        draw()
    assert setting["text"] == state["box"] == kept
