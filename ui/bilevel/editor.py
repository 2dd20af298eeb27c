"""The model's text, beside its picture."""

from pathlib import Path

import streamlit as st

from ui.session.workspace import workspace
from ui.widgets.form import Form

from countermove.errors import InputError
from countermove.problems.bilevel import PROBLEM, Program, Settings, program_of
from countermove.problems.bilevel.formats import TypingError
from countermove.problems.bilevel.formats.tokens import lines_of

# Among the choices: the text that the editor last held.
TYPED = "bilevel.typed"
_HEIGHT, _EXCERPT = 385, 44
_SYNTAX = """Under `leader` and `follower`, name each player's variables, then give its objective and rows:

```
leader x
  max x + 3 y
follower y
  min y
  land: 2 x + y <= 12
```

`≤`, `2x`, `2*x`, brackets and terms on both sides all work. Variables are 0 or more unless you write
`x >= -5` or `x free`. Write `integer x, y` for whole numbers and `binary z` for yes or no.
The follower ignores the leader's rows.
Click outside the box, or press Ctrl+Enter, to solve."""


def readable(text: str) -> Program | None:
    """The stage says what is wrong with one that is not."""
    try:
        return program_of(text)
    except InputError:
        return None


def methods_for(settings: Settings) -> list[str]:
    """The paper's methods take no whole numbers. One that is chosen stays on the list, to be changed."""
    program = readable(settings.text)
    is_whole = program is not None and program.whole.any()
    return [name for name in PROBLEM.methods if not is_whole or name in ("exact", settings.method)]


def show_editor(form: Form[Settings]) -> None:
    def store(text: str) -> None:
        workspace().choices[TYPED] = text
        form.update(text=text)

    st.html(Path(__file__).with_name("editor.css"))
    with st.container(gap=None):
        with st.container(key="bilevel-mistake"):
            _point_at_mistake(form.settings.text)
        st.text_area(height=_HEIGHT, **form.bind("text", store=store, help=_SYNTAX))


def _point_at_mistake(text: str) -> None:
    try:
        program_of(text)
    except TypingError as error:
        line = lines_of(text)[error.line - 1].replace("\t", " ")
        start, margin = max(0, error.column - _EXCERPT + 8), f"{error.line} | "
        pointer = " " * (len(margin) + error.column - 1 - start) + "^"
        st.code(f"{margin}{line[start : start + _EXCERPT]}\n{pointer}", language=None)
    except InputError:
        return
