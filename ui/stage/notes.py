"""All that is said beside an answer and its status, folded into one line that opens."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import streamlit as st

from ui.network.findings import ready_remedies
from ui.network.intake import Pending, open_change
from ui.network.preview import revise
from ui.session.workspace import workspace
from ui.stage.remedies import buttons_for
from ui.widgets.form import Form
from ui.widgets.show import plain, remembered

from countermove.errors import InputError
from countermove.figures.story import Advice, View
from countermove.network.used import Used
from countermove.notes import Note
from countermove.scenario import OWN
from countermove.solving import Problem, Solved
from countermove.text import capital, count

_WIDTH = 640
# The kinds of remark that bear on what is proved. They follow the status, which is never folded away.
_ON_THE_PROOF = ("placement-proved", "too-large", "check-failed")


@dataclass(frozen=True)
class Notes:
    advice: Advice | None = None
    # About the data.
    warnings: tuple[Note, ...] = ()
    # The solver's.
    remarks: tuple[Note, ...] = ()
    # What the data was taken to mean.
    used: str = ""
    # Puts a note in the page's own words.
    word: Callable[[Note], str] = str

    @property
    def sentences(self) -> list[str]:
        """The most pressing first."""
        said = (
            self.advice and self.advice.words,
            *map(self.word, (*self.warnings, *self.remarks)),
            self.used,
        )
        return [each for each in said if each]

    def __bool__(self) -> bool:
        return bool(self.sentences)

    def are_dismissed_on(self, page: str) -> bool:
        """Anything new to say brings the line back."""
        return set(self.sentences) <= _dismissed(page)


def notes_on(view: View[Any, Any], solved: Solved[Any, Any], spoil: bool) -> Notes:
    """Unless they may `spoil` the game, only those about the data."""
    used = remembered(_used, view.problem, solved)
    advice, remarks = (remembered(view.story, solved).advice, view.remarks(solved)) if spoil else (None, [])
    folded = tuple(each for each in dict.fromkeys(remarks) if each.kind not in _ON_THE_PROOF)
    word = partial(view.problem.plainly, network=solved.network)
    return Notes(advice, tuple(used.warnings), folded, used.line and f"{used.line}.", word)


def status_in_sight(view: View[Any, Any], solved: Solved[Any, Any]) -> str:
    remarks = (str(each) for each in view.remarks(solved) if each.kind in _ON_THE_PROOF)
    return " ".join((view.status(solved), *remarks))


def _used(problem: Problem[Any, Any], solved: Solved[Any, Any]) -> Used:
    try:
        return problem.used(solved.network, solved.settings)
    except InputError:
        # A saved result may be older than the doubt, which the page then asks about.
        return Used()


def _dismissed(page: str) -> set[str]:
    dismissed: set[str] = st.session_state.setdefault(f"{page}.dismissed", set())
    return dismissed


def show_notes(form: Form[Any], solved: Solved[Any, Any], notes: Notes) -> None:
    """The style cuts the line short where the page ends."""
    words = "**Advice:** " * bool(notes.advice) + plain(" ".join(notes.sentences))
    line = " · ".join(filter(None, (_warning_count(notes), words)))
    key = "notes-warning" if notes.warnings or notes.advice else "notes"
    with st.container(key=key, horizontal=True, vertical_alignment="center", wrap=False):
        with st.popover(line, type="tertiary"):
            _show_opened(form, solved, notes)
            about = "The line comes back when there is something new to say."
            st.button("Dismiss", help=about, on_click=_dismissed(form.page).update, args=(notes.sentences,))
        if notes.advice and notes.advice.button:
            st.button(plain(notes.advice.button), on_click=partial(form.update, **notes.advice.changes))


def show_dismissed(form: Form[Any], solved: Solved[Any, Any], notes: Notes) -> None:
    with st.popover(_warning_count(notes) or "Notes", type="tertiary"):
        _show_opened(form, solved, notes)
        st.button("Show under the answer", on_click=_dismissed(form.page).clear)


def _warning_count(notes: Notes) -> str:
    warnings = len(notes.warnings) + sum(each.is_warning for each in notes.remarks)
    return f":orange[**:material/warning: {count(warnings, 'warning')}**]" if warnings else ""


def _show_opened(form: Form[Any], solved: Solved[Any, Any], notes: Notes) -> None:
    may_change = not workspace().presenting
    with st.container(key="opened-notes", width=_WIDTH, gap="small"):
        if notes.advice:
            _show_note(f"**Advice:** {plain(notes.advice.words)}", {})
        for warning in notes.warnings:
            buttons = _answers_to(form, solved, warning) if may_change else {}
            _show_note(f":orange[**Check:**] {plain(notes.word(warning))}", buttons)
        for remark in notes.remarks:
            _show_note(plain(notes.word(remark)), buttons_for(form, remark) if may_change else {})
        if notes.used:
            _show_note(plain(notes.used), {"Change": partial(open_change, form.page)} if may_change else {})


def _show_note(words: str, buttons: dict[str, Callable[[], None]]) -> None:
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        st.markdown(words, width="content")
        for label, act in buttons.items():
            st.button(plain(label), key=f"note.{words}.{label}", on_click=act)


def _answers_to(form: Form[Any], solved: Solved[Any, Any], warning: Note) -> dict[str, Callable[[], None]]:
    """By label: the remedies that one click applies, or else those that lead to a control."""
    network = form.network
    is_own = workspace().sources.get(form.page) == OWN and network.source is not None
    if not is_own or solved.network.fingerprint != network.fingerprint:
        return buttons_for(form, warning)

    def revising(change: Callable[[Pending], None]) -> Callable[[], None]:
        return partial(revise, form.page, change)

    ready = {
        capital(each.words): revising(partial(Pending.mend, remedy=each))
        for each in ready_remedies(warning, network)
    }
    confirm = revising(partial(Pending.confirm, warning=warning))
    return {**(ready or buttons_for(form, warning)), "That is right": confirm}
