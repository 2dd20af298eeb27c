"""The sidebar: the model's text, the ways to fill it, and the annealing's schedule."""

from pathlib import Path
from typing import Any

import streamlit as st

from core.bilevel import Plan, Program, Settings, program_of
from core.bilevel.formats import TypingError, read_files, to_json, to_text
from core.bilevel.formats.tokens import lines_of
from core.bilevel.gallery import KEYS, example_text
from core.bilevel.generator import random_program
from core.errors import InputError
from core.network.readers import Upload
from ui.binding import choice, mirror
from ui.form import Form
from ui.problem_page import ProblemPage
from ui.show import plain
from ui.workspace import workspace

_SET_ASIDE, _REFUSAL = "bilevel.set_aside", "bilevel.refusal"
_MOST_SET_ASIDE = 5
_MOST_GENERATED = 300
_EXCERPT = 30
_SYNTAX = """Under `leader` and `follower`, name each player's variables, then give its objective and rows:

```
leader x
  max x + 3 y
follower y
  min y
  land: 2 x + y <= 12
```

`≤`, `2x`, `2*x`, brackets and terms on both sides all work. Variables are 0 or more unless you write
`x >= -5` or `x free`. The follower ignores the leader's rows.
Click outside the box, or press Ctrl+Enter, to solve."""


def show_controls(page: ProblemPage[Settings, Plan]) -> None:
    form = page.form
    st.html(Path(__file__).with_name("editor.css"))
    with page.fold():
        _choose_model(form)
        program = _edit(form)
        with st.container(horizontal=True, gap="xsmall", horizontal_alignment="distribute"):
            with st.popover("Upload", type="tertiary"):
                _open_files(form)
            with st.popover("Generate", type="tertiary"):
                _generate(form)
            with st.popover("Download", type="tertiary"):
                _download(form.settings.text, program)
        if program is not None and (about := f"{program.story} {program.source}".strip()):
            st.caption(plain(about))
    page.controls(text=None)


def _examples() -> dict[str, str]:
    return {example_text(key): key for key in KEYS}


def _replace_text(form: Form[Settings], text: str) -> None:
    """The visitor's own model is set aside, so that it can be brought back from the list."""
    old, choices = form.settings.text, workspace().choices
    kept = [*([old] if old.strip() and old not in _examples() else []), *choices.get(_SET_ASIDE, ())]
    choices[_SET_ASIDE] = tuple(each for each in dict.fromkeys(kept) if each != text)[:_MOST_SET_ASIDE]
    form.update(text=text)


def _choose_model(form: Form[Settings]) -> None:
    text = form.settings.text
    texts = {program_of(each).title: each for each in _examples()}
    if text not in _examples():
        texts = {"Your model": text} | texts
    for place, each in enumerate(workspace().choices.get(_SET_ASIDE, ()), 1):
        texts[f"Your earlier model {place}"] = each
    current = next(title for title, each in texts.items() if each == text)
    binding = mirror("bilevel.example", current, lambda title: _replace_text(form, texts[title]))
    about = "Edit any example to make it yours. Your last few models stay at the end of this list."
    st.selectbox("Example", list(texts), help=about, **binding)


def _edit(form: Form[Settings]) -> Program | None:
    st.text_area(height=260, **form.bind("text", help=_SYNTAX))
    try:
        return program_of(form.settings.text)
    except TypingError as error:
        line = lines_of(form.settings.text)[error.line - 1].replace("\t", " ")
        start, margin = max(0, error.column - _EXCERPT + 8), f"{error.line} | "
        pointer = " " * (len(margin) + error.column - 1 - start) + "^"
        with st.container(key="bilevel-mistake"):
            st.code(f"{margin}{line[start : start + _EXCERPT]}\n{pointer}", language=None)
        return None


def _open_files(form: Form[Settings]) -> None:
    def load() -> None:
        files = [Upload(file.name, file.getvalue()) for file in st.session_state.get(uploader) or ()]
        st.session_state[_REFUSAL] = ""
        try:
            if files:
                _replace_text(form, read_files(files, st.session_state.get("bilevel.relax", False)))
                # A fresh uploader, so that the next file is not taken together with these.
                st.session_state["bilevel.uploads"] = loaded + 1
        except InputError as error:
            st.session_state[_REFUSAL] = str(error)

    loaded = st.session_state.get("bilevel.uploads", 0)
    uploader = f"bilevel.upload.{loaded}"
    label = "Model file: text, JSON, or MPS together with AUX"
    st.file_uploader(label, accept_multiple_files=True, key=uploader, on_change=load)
    about = "For MPS files. The value found is then no bound on the integer model's."
    st.checkbox("Treat integers as continuous", key="bilevel.relax", help=about, on_change=load)
    if refusal := st.session_state.get(_REFUSAL):
        st.error(plain(refusal))


def _generate(form: Form[Settings]) -> None:
    sizes = [
        st.number_input(label, least, most, help=symbol, **choice(f"bilevel.random.{name}", default))
        for name, label, symbol, least, most, default in (
            ("rows", "Rows", "m", 1, _MOST_GENERATED, 11),
            ("leader", "Leader's variables", "n₁", 0, _MOST_GENERATED, 7),
            ("follower", "Follower's variables", "n₂", 1, _MOST_GENERATED, 10),
            ("seed", "Seed", "The same seed gives the same program.", 0, 2**32 - 1, 0),
        )
    ]
    st.button(
        "Make a random program",
        type="primary",
        on_click=lambda: _replace_text(form, to_text(random_program(*sizes))),
    )


def _download(text: str, program: Program | None) -> None:
    options: dict[str, Any] = {"on_click": "ignore", "width": "stretch"}
    st.download_button("As text", text, "model.txt", "text/plain", **options)
    if program is None:
        st.caption("Correct the mistake to download the model as JSON.")
    else:
        st.download_button("As JSON", lambda: to_json(program), "model.json", "application/json", **options)
