"""Files that are dropped on a page together, with nothing to say which is which."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from countermove.errors import InputError
from countermove.network.model import Network
from countermove.network.source import Contents, Reading, Sheet, Use
from countermove.notes import Note
from countermove.reading.assembly import assemble
from countermove.reading.files import offers_in, slot_names
from countermove.reading.formats.uploads import Upload
from countermove.reading.inference.choices import choices_in
from countermove.reading.inference.keys import join_of
from countermove.reading.inference.offers import Offer, Slot
from countermove.reading.inference.tables import Unweighed
from countermove.reading.inference.verdicts import contents_from, question_in
from countermove.reading.inference.weighing import weigh

_MOST_BYTES_TRIED = 2_000_000


@dataclass(frozen=True, eq=False)
class Proposal:
    """The likeliest reading, for a preview."""

    # None if it is refused.
    contents: Contents | None
    # What each table on offer is taken to hold.
    uses: dict[Offer, Use]
    # The refusal, or else the question that must be answered first.
    obstacle: Note | None


def propose(offers: Sequence[Offer], reading: Reading) -> Proposal:
    try:
        verdict = weigh(offers, reading)
    except InputError as error:
        return Proposal(None, {}, error.note)
    uses: dict[Offer, Use] = dict.fromkeys(offers, "none")
    uses |= {part.offer: part.use for part in verdict.best.parts}
    try:
        contents = contents_from(verdict, reading)
    except InputError as error:
        return Proposal(None, uses, error.note)
    return Proposal(contents, uses, question_in(verdict))


def with_call(network: Network, offers: Sequence[Offer], told: Mapping[str, str]) -> Network:
    """With the files and the choices that give this network from Python, where no problem is known.

    They are tried, saying as little as will do. If nothing does, Copy as Python falls back on a saved file.
    """
    source = network.source
    if source is None or source.stamp != network.stamp:
        return network
    contents, slots = source.contents, _slots(source.contents, offers)
    given = [_in_slot(each, slots[upload]) for upload in slots for each in offers if each.upload == upload]
    short = [each.short_name for each in given]
    names = {each: each.short_name if short.count(each.short_name) == 1 else each.name for each in given}
    said = {names[each]: use for name, use in told.items() for each in given if each.is_called(name)}
    # To say "links" would also say that distances are found along them.
    every = {names[each]: use for each in given if (use := _use_of(each, contents)) != "links"}
    further = [[upload for upload in slots if slots[upload] == slot] for slot in ("nodes", "sites")]
    for uses in (said, said | every):
        wanted = replace(contents, files=slot_names(next(iter(slots)), *further), uses=uses)
        for _ in range(2):
            reading = replace(source.reading, tables=uses, columns=choices_in(wanted))
            if (again := _read(given, reading)) is None or again.source is None:
                break
            if again.stamp == network.stamp:
                return replace(network, source=replace(source, contents=wanted))
            wanted = _with_differences_chosen(wanted, again.source.contents)
    return network


def _sheets_from(offer: Offer, contents: Contents) -> list[Sheet]:
    """A workbook that is read as one, as NodeXL's is, still names its sheets."""
    return [
        sheet
        for sheet in contents.sheets
        if sheet.file == offer.name or (offer.is_alone and sheet.file.startswith(f"{offer.name}, sheet"))
    ]


def _use_of(offer: Offer, contents: Contents) -> Use:
    sheets = _sheets_from(offer, contents)
    if any(sheet.nominations for sheet in sheets):
        return "survey"
    if sheets and sheets[0].kind == "links" and contents.matrix == "oblong":
        return "distances"
    return "none" if not sheets else "values" if sheets[0].adds_values else sheets[0].kind


def _slots(contents: Contents, offers: Sequence[Offer]) -> dict[str, Slot]:
    """For each file that is read, the main one first."""
    read = {offer: sheets for offer in offers if (sheets := _sheets_from(offer, contents))} or {offers[0]: []}
    slots: dict[str, Slot] = {}
    for offer in sorted(read, key=lambda each: min(map(contents.sheets.index, read[each]), default=0)):
        kinds = {sheet.kind for each in read if each.upload == offer.upload for sheet in read[each]}
        slots.setdefault(offer.upload, "main" if not slots else "sites" if kinds == {"sites"} else "nodes")
    return slots


def _in_slot(offer: Offer, slot: Slot) -> Offer:
    found = offer.contents
    if isinstance(found, Unweighed) and slot != "main":
        found = replace(found, expected="nodes", has_header=None)
    return replace(offer, slot=slot, contents=found)


def _read(offers: Sequence[Offer], reading: Reading) -> Network | None:
    try:
        verdict = weigh(offers, reading)
        return None if verdict.rivals else assemble(contents_from(verdict, reading), reading)
    except InputError:
        return None


def _with_differences_chosen(wanted: Contents, found: Contents) -> Contents:
    guesses = {(sheet.file, sheet.kind): sheet for sheet in found.sheets}
    sheets = []
    for sheet in wanted.sheets:
        guess = guesses.get((sheet.file, sheet.kind), sheet)
        roles = [
            role for role in (*sheet.roles, *guess.roles) if sheet.roles.get(role) != guess.roles.get(role)
        ]
        sheets.append(replace(sheet, chosen=tuple(dict.fromkeys((*sheet.chosen, *roles)))))
    return wanted.with_sheets(sheets)


def gives_values_to(network: Network, uploads: Sequence[Upload]) -> bool:
    """Whether a lone small file lists a linked network's own nodes, and so is meant to add to it."""
    if len(uploads) > 1 or not network.link_count or len(uploads[0].content) > _MOST_BYTES_TRIED:
        return False
    try:
        lead = weigh(offers_in(uploads[0], Reading()), Reading(purpose="ties")).best.lead
    except InputError:
        return False
    if lead.role == "links" or lead.is_placed or "id" not in lead.sheet.roles:
        return False
    join = join_of(lead.sheet, network.ids, dict(zip(network.labels, network.ids, strict=True)))
    return join is not None and 2 * len(join.nodes) > len(lead.layout.ids)
