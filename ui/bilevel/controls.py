"""The sidebar: the ways to fill the editor, the model's story, and the annealing's schedule."""

from typing import Any

import streamlit as st

from ui.bilevel.editor import TYPED, readable
from ui.session.workspace import workspace
from ui.stage.problem_page import ProblemPage
from ui.widgets.binding import choice, mirror
from ui.widgets.form import Form
from ui.widgets.show import plain

from countermove.errors import InputError
from countermove.problems.bilevel import PROBLEM, Plan, Program, Settings, program_of
from countermove.problems.bilevel.formats import read_files, to_json, to_text
from countermove.problems.bilevel.gallery import KEYS, example_text
from countermove.problems.bilevel.generator import random_program
from countermove.reading import Upload

_SET_ASIDE, _REFUSAL = "bilevel.set_aside", "bilevel.refusal"
_FINAL = "final_temperature"
_MOST_SET_ASIDE = 5
_MOST_GENERATED = 300


def show_controls(page: ProblemPage[Settings, Plan]) -> None:
    form, program = page.form, readable(page.form.settings.text)
    _keep_replaced_model(form)
    with page.fold():
        _choose_model(form)
        with st.container(horizontal=True, gap="xsmall"):
            with st.popover("Upload", type="tertiary"):
                _open_files(form)
            with st.popover("Generate", type="tertiary"):
                _generate(form)
            with st.popover("Download", type="tertiary"):
                _download(form.settings.text, program)
        if program is not None and program.story:
            st.markdown(plain(program.story))
        if program is not None and program.source:
            st.caption(plain(program.source))
        if program is not None and program.whole.any():
            st.button(
                "Relax the integers",
                help="Allow fractions. The value found is then no bound on the integer model's.",
                on_click=lambda: _replace_text(form, to_text(program.relaxed())),
            )
    page.controls(text=None)


def _examples() -> dict[str, str]:
    return {example_text(key): key for key in KEYS}


def _keep_replaced_model(form: Form[Settings]) -> None:
    """The visitor's own model goes on the list when anything but typing takes its place, such as a link."""
    text, choices = form.settings.text, workspace().choices
    old, earlier = choices.get(TYPED), choices.get(_SET_ASIDE)
    kept = [old, *(earlier if isinstance(earlier, tuple) else ())]
    own = (each for each in kept if isinstance(each, str) and each.strip() and each not in _examples())
    choices[_SET_ASIDE] = tuple(each for each in dict.fromkeys(own) if each != text)[:_MOST_SET_ASIDE]
    choices[TYPED] = "" if text in _examples() else text


def _replace_text(form: Form[Settings], text: str) -> None:
    if (showcase := PROBLEM.methods["annealing"].showcase) and form.settings == showcase.settings:
        # Its short walk would do another model an injustice.
        form.update(**{_FINAL: form.declared[_FINAL].default})
    program = readable(text)
    is_whole = program is not None and program.whole.any()
    form.update(text=text, method="exact" if is_whole else form.settings.method)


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


def _open_files(form: Form[Settings]) -> None:
    def load() -> None:
        files = [Upload(file.name, file.getvalue()) for file in st.session_state.get(uploader) or ()]
        st.session_state[_REFUSAL] = ""
        try:
            if files:
                _replace_text(form, read_files(files))
                # A fresh uploader, so that the next file is not taken together with these.
                st.session_state["bilevel.uploads"] = loaded + 1
        except InputError as error:
            st.session_state[_REFUSAL] = str(error)

    loaded = st.session_state.get("bilevel.uploads", 0)
    uploader = f"bilevel.upload.{loaded}"
    label = "Model file: text, JSON, or MPS or LP together with AUX"
    st.file_uploader(label, accept_multiple_files=True, key=uploader, on_change=load)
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
