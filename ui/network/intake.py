"""Tables on their way in, or a network being read another way, with what the visitor has said of them."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from secrets import token_hex
from typing import Any, TypeVar

import streamlit as st

from ui.network.history import credited_sample, history
from ui.session.workspace import workspace
from ui.widgets.binding import mirror

from countermove.errors import InputError
from countermove.network import Network
from countermove.network.cautions import confirming
from countermove.network.doubts import Doubt
from countermove.network.templates import TEMPLATES
from countermove.notes import Note, Remedy
from countermove.reading import (
    Contents,
    Reading,
    Upload,
    answered,
    assemble,
    contents_of,
    reading_of,
    revised,
)
from countermove.reading.dropping import Proposal, gives_values_to, propose, with_call
from countermove.reading.files import offers_in
from countermove.reading.formats.uploads import with_parts_joined
from countermove.reading.inference.choices import carried_over, settled, unmet_choices
from countermove.reading.inference.offers import Offer
from countermove.reading.revising import mended, offers_of
from countermove.scenario import OWN

Value = TypeVar("Value")

NETWORK_PAGE = "network"
_PENDING, _ROUND = "intake.pending", "intake.round"
# A change to one of these opens the files again.
_OF_OPENING = ("code_page", "separator", "has_header")
# A change to one of these weighs the tables again. The roles that the user has given stay.
_OF_WEIGHING = {*_OF_OPENING, "tables", "skip_bad_rows"}


@dataclass
class Pending:
    page: str
    uploads: tuple[Upload, ...] = ()
    # The network that is being read another way, and that the uploads add to.
    base: Network | None = None
    reading: Reading = field(default_factory=Reading)
    # The tables on offer and their likeliest reading, worked out when first needed.
    offers: list[Offer] = field(default_factory=list)
    proposal: Proposal | None = None
    # The tables with their roles, as the user has changed them, and as they were last shown.
    contents: Contents | None = None
    shown: Contents | None = None
    # The titles of the hidden sheets that the user wants.
    unhidden: tuple[str, ...] = ()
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
        proposal = self.proposal or self._propose()
        if proposal.contents is None or self.contents is None:
            raise InputError(proposal.obstacle or "")
        plain = replace(self.reading, columns={}, tables={}, confirmed=())
        network = self.remembered(_built, self.contents, self.base, plain)
        self.shown = network.source.contents if network.source else self.contents
        return self.remembered(_confirmed, network, self.reading.confirmed)

    def _propose(self) -> Proposal:
        self.offers = []
        opening = Reading(**{name: getattr(self.reading, name) for name in _OF_OPENING})
        opening = replace(opening, tables=dict.fromkeys(self.unhidden, ""))
        self.offers = self.remembered(_offers, self.uploads, self.base, opening)
        purpose = TEMPLATES[self.page].purpose if self.page in TEMPLATES else None
        known = {
            name: use
            for name, use in self.reading.tables.items()
            if any(each.is_called(name) for each in self.offers)
        }
        proposal = self.remembered(propose, self.offers, replace(self.reading, tables=known, purpose=purpose))
        if (contents := proposal.contents) is not None:
            contents = settled(contents, self.reading)
            self.contents = contents if self.contents is None else carried_over(self.contents, contents)
        self.proposal = proposal
        return proposal

    @property
    def question(self) -> Note | None:
        """Which of several readings is meant."""
        return self.proposal.obstacle if self.proposal and self.proposal.contents else None

    def accepted(self, network: Network, guesses: Sequence[Note]) -> Network:
        network = _confirmed(network, confirming(self.reading.confirmed, guesses))
        return network if self.base is not None else with_call(network, self.offers, self.reading.tables)

    def update(self, **changes: Any) -> None:
        self.reading = replace(self.reading, **changes)
        if "reverse" in changes:
            # The sides of a table of distances may have been turned already.
            self.contents = self.shown or self.contents
        if changes.keys() & _OF_WEIGHING:
            self._reweigh()

    def set_roles(self, contents: Contents) -> None:
        """Whoever gives the columns their roles has also said which reading is meant."""
        self.contents = contents
        if self.proposal is not None:
            self.proposal = replace(self.proposal, obstacle=None)

    def set_use(self, name: str, use: str) -> None:
        if not any(offer.is_called(name) for offer in self.offers):
            self.unhidden = (*self.unhidden, name)
        others = {each: said for each, said in self.reading.tables.items() if not self._is_same(each, name)}
        self.update(tables={**others, name: use}, columns={}, distances=None)

    def _is_same(self, name: str, other: str) -> bool:
        return name == other or any(each.is_called(name) and each.is_called(other) for each in self.offers)

    def answer(self, shown: Contents, doubt: Doubt, candidate: str) -> None:
        changes = answered(doubt, candidate)
        self.contents = settled(shown, Reading(columns=changes.pop("columns", {})))
        self.update(**changes)

    def mend(self, remedy: Remedy) -> None:
        old = replace(self.reading, columns={})
        new = mended(old, remedy)
        changes = {name: value for name, value in vars(new).items() if value != getattr(old, name)}
        shown, is_open = self.shown or self.contents, self.proposal is None or self.proposal.obstacle
        if new.columns and (
            is_open or new.tables != old.tables or not shown or unmet_choices(shown.sheets, new.columns)
        ):
            # The rows are something else than they were taken for.
            self.update(
                **changes | {"tables": new.tables, "columns": {**self.reading.columns, **new.columns}}
            )
            return
        if shown and changes.pop("columns", None):
            self.set_roles(settled(shown, new))
        self.update(**changes)

    def confirm(self, warning: Note) -> None:
        self.update(confirmed=confirming(self.reading.confirmed, [warning]))

    def add(self, uploads: Sequence[Upload]) -> None:
        """A file takes the place of an earlier one of its name."""
        files = {file.name: file for file in (*self.uploads, *uploads)}
        self.uploads = tuple(with_parts_joined([*files.values()]))
        self._reweigh()

    def remove(self, name: str) -> None:
        self.uploads = tuple(each for each in self.uploads if each.name != name)
        self.update(columns={}, tables=self.reading.tables)

    def rebase(self, base: Network | None) -> None:
        self.base, self.reading = base, Reading() if base is None else reading_of(base)
        self._reweigh()

    def _reweigh(self) -> None:
        self.proposal, self.shown, self.key = None, None, f"intake.{token_hex(4)}"

    def pick(
        self,
        label: str,
        titles: Mapping[Any, str],
        value: Any,
        store: Callable[[Any], None],
        name: str = "",
        **options: Any,
    ) -> None:
        """A list to choose from, known by its `name` or else its label. Its titles all differ."""
        values = {title: each for each, title in titles.items()}
        binding = mirror(
            f"{self.key}.{name or label}", titles[value], lambda title: store(values.get(title, value))
        )
        st.selectbox(label, list(values), **binding, **options)


def _offers(uploads: Sequence[Upload], base: Network | None, reading: Reading) -> list[Offer]:
    """A table takes the place of the network's own table of that name."""
    new = [offer for file in uploads for offer in offers_in(file, reading)]
    kept = [] if base is None else offers_of(contents_of(base))
    names = {offer.name for offer in new}
    return [*kept[:1], *(offer for offer in kept[1:] if offer.name not in names), *new]


def _confirmed(network: Network, confirmed: tuple[str, ...]) -> Network:
    source = network.source
    if source is None or source.reading.confirmed == confirmed:
        return network
    return replace(network, source=replace(source, reading=replace(source.reading, confirmed=confirmed)))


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
