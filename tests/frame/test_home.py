from dataclasses import replace

import pytest
from streamlit.testing.v1 import AppTest

from ui.session.workspace import Workspace

from countermove.figures.catalogue import ENTRIES, problem_named
from countermove.paths import ROOT


@pytest.mark.parametrize("name", ENTRIES)
def test_the_example_is_what_a_newcomer_sees_whatever_the_page_held(name):
    app = AppTest.from_file(ROOT / "app.py", default_timeout=240)
    space = app.session_state["workspace"] = Workspace()
    app.run().switch_page(ENTRIES[name].script).run()
    opening = space.sources.get(name), space.settings[name]

    def open_example():
        app.switch_page("pages/home.py").run().button(f"example.{name}").click().run()
        assert not app.exception and (space.sources.get(name), space.settings[name]) == opening
        return [case.settings for case in space.set_aside.get(name, ())]

    assert not open_example()
    edited = space.settings[name] = replace(problem_named(name).opening.settings, time_limit=7.0)
    assert open_example() == [edited]
