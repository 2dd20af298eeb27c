"""Tables on their way in, or a network being read another way, with what the visitor has said of them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from secrets import token_hex
from typing import Any, Literal, TypeVar

import streamlit as st

from ui.network.history import credited_sample, history
from ui.session.workspace import workspace
from ui.widgets.binding import mirror

from countermove.errors import InputError
from countermove.network import Network
from countermove.network.doubts import Doubt
from countermove.notes import Note
from countermove.reading import (
    Contents,
    Files,
    Reading,
    Upload,
    answered,
    assemble,
    contents_of,
    open_files,
    reading_of,
    revised,
)
from countermove.reading.files import joined, open_table
from countermove.reading.formats.uploads import with_parts_joined
from countermove.reading.inference.arranging import arranged, arranged_beside, gives_values_to
from countermove.reading.inference.choices import settled
from countermove.scenario import OWN

Value = TypeVar("Value")
Slot = Literal["main", "nodes", "sites"]

NETWORK_PAGE = "network"
_PENDING, _ROUND = "intake.pending", "intake.round"
# A change to one of these opens the files again, and so guesses their roles afresh.
_OF_OPENING = {"sheet", "code_page", "separator", "has_header", "rows"}


@dataclass
class Pending:
    page: str
    uploads: tuple[Upload, ...] = ()
    # The network that is being read another way, and that the uploads add to.
    base: Network | None = None
    reading: Reading = field(default_factory=Reading)
    # What each upload holds, and the tables with their roles. Both are guessed when first needed.
    slots: dict[Slot, Upload] | None = None
    contents: Contents | None = None
    # Whatever else the preview's widgets show.
    choices: dict[str, Any] = field(default_factory=dict)
    # Part of each widget's key, so that other files start from their own guesses.
    key: str = field(default_factory=lambda: f"intake.{token_hex(4)}")
    _results: dict[str, tuple[tuple[object, ...], Any]] = field(default_factory=dict)

    def remembered(self, work: Callable[..., Value], *arguments: Any) -> Value:
        """A large file is not read again for a rerun that changes nothing, nor refused again."""
        name = work.__name__
        if name not in self._results or self._results[name][0] != arguments:
            try:
                with st.spinner("Reading…"):
                    self._results[name] = arguments, work(*arguments)
            except InputError as error:
                self._results[name] = arguments, error
        if isinstance(result := self._results[name][1], InputError):
            raise result
        return result

    def network(self) -> Network:
        if self.slots is None:
            self.slots = self.remembered(_arranged, self.uploads, self.base, self.reading)
        if self.contents is None:
            self.contents = self.remembered(_opened, self.slots, self.base, self.reading)
        return self.remembered(_built, self.contents, self.base, self.reading)

    def update(self, **changes: Any) -> None:
        self.reading = replace(self.reading, **changes)
        if changes.keys() & _OF_OPENING:
            self._reopen()

    def answer(self, shown: Contents, doubt: Doubt, candidate: str) -> None:
        changes = answered(doubt, candidate)
        self.contents = settled(shown, Reading(columns=changes.pop("columns", {})))
        self.update(**changes)

    def add(self, uploads: Sequence[Upload]) -> None:
        """A file takes the place of an earlier one of its name."""
        files = {file.name: file for file in (*self.uploads, *uploads)}
        self.uploads = tuple(with_parts_joined([*files.values()]))
        self.slots = None
        self._reopen()

    def remove(self, file: Upload) -> None:
        self.uploads = tuple(each for each in self.uploads if each is not file)
        self.add(())

    def put(self, file: Upload, slot: Slot) -> None:
        """The file that was there takes this one's place."""
        slots = dict(self.slots or {})
        left = next(each for each in slots if slots[each] is file)
        del slots[left]
        if slot not in (*slots, left) and left == "main":
            slots["main"] = slots.pop(next(iter(slots)))
        elif slot in slots:
            slots[left] = slots[slot]
        self.slots = slots | {slot: file}
        self._reopen()

    def rebase(self, base: Network | None) -> None:
        self.base, self.reading = base, Reading() if base is None else reading_of(base)
        self.add(())

    def _reopen(self) -> None:
        self.contents, self.key = None, f"intake.{token_hex(4)}"

    def pick(
        self, label: str, titles: Mapping[Any, str], value: Any, store: Callable[[Any], None], **options: Any
    ) -> None:
        """A list to choose from. Its titles differ from each other."""
        values = {title: each for each, title in titles.items()}
        binding = mirror(f"{self.key}.{label}", titles[value], lambda title: store(values.get(title, value)))
        st.selectbox(label, list(values), **binding, **options)


def _arranged(uploads: Sequence[Upload], base: Network | None, reading: Reading) -> dict[Slot, Upload]:
    main, nodes, sites = None, None, None
    if base is None:
        main, nodes, sites = vars(arranged(uploads, reading)).values()
    elif uploads:
        nodes, sites = arranged_beside(uploads, reading)
    slots: dict[Slot, Upload | None] = {"main": main, "nodes": nodes, "sites": sites}
    return {slot: file for slot, file in slots.items() if file}


def _opened(slots: Mapping[Slot, Upload], base: Network | None, reading: Reading) -> Contents:
    if base is None:
        return settled(
            open_files(Files(slots["main"], slots.get("nodes"), slots.get("sites")), reading), reading
        )
    contents = contents_of(base)
    for slot, file in slots.items():
        opening = replace(reading, sheet=reading.sheet if reading.sheet != reading_of(base).sheet else None)
        extra = open_table(file, "sites" if slot == "sites" else "nodes", opening)
        contents = replace(joined(contents, extra), titles=extra.titles)
    return contents


def _built(contents: Contents, base: Network | None, reading: Reading) -> Network:
    if base is not None:
        return revised(base, contents, **vars(reading))
    notes = dict.fromkeys((Note.of("format", f"Format: {contents.format}."), *contents.notes))
    return assemble(replace(contents, notes=tuple(notes)), reading)


def pending_on(page: str) -> Pending | None:
    pending: Pending | None = st.session_state.get(_PENDING)
    if pending is None or pending.page != page:
        return None
    # Another tab, a scenario or the list of networks may have replaced the one being changed.
    return pending if pending.base in (None, network_on(page), workspace().network) else None


def network_on(page: str) -> Network:
    space = workspace()
    source = OWN if page == NETWORK_PAGE else space.sources.get(page, OWN)
    return history().network if source == OWN else space.samples.get(source) or credited_sample(source)


def input_round() -> int:
    """Part of the key of each uploader, which can be emptied only by giving it a new one."""
    return st.session_state.get(_ROUND, 0)


def _open(pending: Pending | None) -> None:
    st.session_state[_PENDING], st.session_state[_ROUND] = pending, input_round() + 1


def open_uploads(page: str, uploads: Sequence[Upload], adding: bool = False) -> None:
    pending = (pending_on(page) if adding else None) or Pending(page)
    pending.add(uploads)
    if not adding and (own := workspace().network) is not None and gives_values_to(own, pending.uploads):
        pending.rebase(own)
    _open(pending)


def open_change(page: str) -> None:
    """Show how the page's network is read, in place of the page."""
    pending = Pending(page)
    pending.rebase(network_on(page))
    workspace().presenting = False
    _open(pending)


def close_preview() -> None:
    _open(None)
