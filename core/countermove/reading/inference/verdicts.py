"""From the reading that won to the tables of a network, with what must be said or asked about it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from countermove.network.roles import COORDINATES, NOMINATION
from countermove.network.source import Contents, Reading, Sheet
from countermove.notes import ASK, Note, Remedy, Value, remedy
from countermove.notes import Part as Words
from countermove.reading.inference.agreement import Whole, matrix_is_headed_by_rows_of_another_table
from countermove.reading.inference.framing import slip_in, slipped_rows
from countermove.reading.inference.offers import Offer, Part, cannot_be
from countermove.reading.inference.tables import Unweighed
from countermove.reading.inference.weighing import Verdict
from countermove.reading.rows import SKIP_BAD_ROWS, left_out
from countermove.text import count, listing, shorten

_SENSELESS = {
    "links_are_separate_pairs": "no two of them meet",
    "targets_are_a_few_words": "they all end at the same few words",
    "an_end_has_fractions": "their ends are fractions",
    "an_end_has_dates": "their ends are dates or times",
    "an_end_is_prose": "their ends are long texts",
}
_MOST_RIVALS = 4


def contents_from(verdict: Verdict, reading: Reading) -> Contents:
    whole = verdict.best
    _require_every_file(verdict)
    pieces = [_checked(part, reading) for part in whole.parts]
    notes = [note for piece in pieces for note in piece.notes]
    if whole.lead.told or matrix_is_headed_by_rows_of_another_table(whole):
        notes = [note for note in notes if note.kind != "read-as-distances"]
    notes += [*_doubtful_links(whole.lead), *_guessed_sites(whole), *_not_read(verdict)]
    return replace(
        pieces[0],
        file=whole.lead.offer.upload or whole.lead.offer.name,
        title="",
        nodes=tuple(sheet for piece in pieces for sheet in piece.nodes),
        notes=tuple(dict.fromkeys(notes)),
        titles=next((piece.titles for piece in pieces if piece.titles), ()),
    )


def _require_every_file(verdict: Verdict) -> None:
    """Only one table can hold the links."""
    read = {part.offer for part in verdict.best.parts}
    uploads = {offer.upload for offer in read}
    for offer, parts in verdict.options.items():
        if parts and offer not in read and (offer.upload not in uploads or parts[0].told or offer.kept):
            raise cannot_be(offer, parts[0].told or "nodes")


def _checked(part: Part, reading: Reading) -> Contents:
    """Rows whose cells have slipped are refused, unless only a last column of free text has run over."""
    contents, frame, found = part.contents, part.layout.frame, part.offer.contents
    if frame is None or not isinstance(found, Unweighed) or (part.use == "survey" and not frame.named):
        return contents
    separator, sheet = found.page.separator, contents.sheets[0]
    wrong = slipped_rows(frame, separator)
    if not wrong.any():
        return contents
    row, last = int(wrong.argmax()), frame.named - 1
    is_most = bool(frame.named) and 2 * wrong.sum() > len(wrong) and frame.named < frame.sheet.grid.width
    is_text = last in sheet.free_columns and separator != " "
    is_text = is_text and (
        frame.profile[last].holds_prose or (is_most and not frame.profile[last + 1].holds_numbers)
    )
    if is_text or (is_most and found.has_header):
        words = (
            f"{count(int(wrong.sum()), 'row')} of {sheet.file}, such as line {sheet.grid.lines[row]}, go on "
            f'beyond the last header, "{shorten(sheet.header[last])}". They were read as they stand.'
        )
        return replace(contents, notes=(*contents.notes, Note.warning("overflow", words, file=sheet.file)))
    if is_most:
        as_they_stand = remedy("read them as they stand", first_row="header")
        raise slip_in(frame, row, separator, " If the header only lacks a name, ", as_they_stand, ".")
    if reading.skip_bad_rows:
        sheet, note = left_out(sheet, wrong, "with too many or too few cells")
        return replace(contents.with_sheets([sheet]), notes=(*contents.notes, note))
    raise slip_in(frame, row, separator, " ", *SKIP_BAD_ROWS)


def _doubtful_links(lead: Part) -> Iterator[Note]:
    points = lead.layout.points
    reasons = [why for name, why in _SENSELESS.items() if name in points]
    if reasons and not lead.told and "ends_are_chosen" not in points:
        words = f"{lead.offer.name} was read as {_in_words(lead)}, but {reasons[0]}."
        nodes = remedy("read it so", **{f"table.{lead.offer.short_name}": "nodes"})
        warning = Note.warning("read-as", words, file=lead.offer.name)
        yield warning.advising("If each row is a person or a place, ", nodes, ".")


def _guessed_sites(whole: Whole) -> Iterator[Note]:
    for part in whole.parts:
        is_said = part.told or part.offer.slot == "sites" or part.offer.kept or "sites" in part.parties
        if part.role == "sites" and not is_said:
            warning = Note.warning("read-as", f"{part.offer.name} was read as sites.", file=part.offer.name)
            other = remedy("say what it holds", **{f"table.{part.offer.short_name}": ASK})
            yield warning.advising("If it is not, ", other, ".")


def _not_read(verdict: Verdict) -> Iterator[Note]:
    """For each file, its sheets or its members that are not read. It is no warning if the user said so."""
    read = {part.offer for part in verdict.best.parts}
    for upload in dict.fromkeys(offer.upload for offer in verdict.options):
        offers = [offer for offer in verdict.options if offer.upload == upload]
        titles = offers[0].contents.titles
        unused = [each.short_name for each in offers if each not in read]
        # Hidden sheets, and those that hold no table, are not on offer.
        unused += [
            title for title in titles if len(titles) > 1 and all(each.short_name != title for each in offers)
        ]
        if not unused or not upload or offers[0].contents.format.startswith("NodeXL"):
            continue
        names = listing([f'"{shorten(name, 31)}"' for name in unused] if titles else unused, most=20)
        words = f"Not read from {upload}: {names}." if titles else f"Not read: {names}."
        told = {offer.short_name for offer in offers if not verdict.options[offer]}
        note = Note("not-read", (words,), {"file": upload, "count": len(unused)}, not told >= {*unused})
        instead = ("To read another in its place, ", remedy("choose it", sheet=ASK), "; to add one, ")
        advice = (*(instead if titles else ("To add one, ",)), remedy("say what it holds", table=ASK), ".")
        yield note.advising(*advice) if note.is_warning else note


def question_in(verdict: Verdict) -> Note | None:
    """Its remedies are the answers."""
    if not verdict.rivals:
        return None
    wholes = (verdict.best, *verdict.rivals[:_MOST_RIVALS])
    parts = {
        offer: [_part_of(whole, offer) for whole in wholes] for offer in (p.offer for p in wholes[0].parts)
    }
    offers = [offer for offer, each in parts.items() if len({(p.layout, p.role) for p in each}) > 1]
    answers = [_answer([parts[offer][at] for offer in offers], len(parts) > 1) for at in range(len(wholes))]
    advice: list[Words] = [each for answer in answers for each in ("; or ", answer)]
    words = f"{listing([offer.name for offer in offers])} could be read in several ways."
    return Note.of("which-reading", words, file=offers[0].name).advising("Choose: ", *advice[1:], ".")


def _part_of(whole: Whole, offer: Offer) -> Part:
    return next(part for part in whole.parts if part.offer is offer)


def _answer(parts: Sequence[Part], is_among_others: bool) -> Remedy:
    keywords: dict[str, Value | None] = {}
    for part in parts:
        sheet, name = part.sheet, part.offer.short_name
        prefix = f"{name}." * is_among_others
        roles = [role for role in ("source", "target", *COORDINATES) if role in sheet.roles]
        is_said_by_columns = part.role == "links" or "coordinates_are_only_guessed" in part.layout.points
        if part.layout.contents.matrix:
            keywords[f"table.{name}"] = "distances"
        elif part.use == "survey" or is_among_others or not is_said_by_columns:
            keywords |= {f"table.{name}": part.use} if part.use != "links" else {}
        if part.layout.frame and part.use != "survey" and is_said_by_columns:
            keywords |= {f"column.{prefix}{role}": _called(sheet, sheet.roles[role]) for role in roles}
        elif part.role == "nodes" and not sheet.is_placed:
            # Without this, columns that might be coordinates would be asked about again.
            keywords[f"column.{prefix}x"] = "none"
    named = [
        f"{shorten(part.offer.short_name, 24)} as " * (len(parts) > 1) + _in_words(part) for part in parts
    ]
    return Remedy(" and ".join(named), keywords)


def _called(sheet: Sheet, column: int) -> str:
    name = sheet.names[column]
    return str(column + 1) if name == f"column {column + 1}" else name


def _in_words(part: Part) -> str:
    sheet = part.sheet

    def named(role: str) -> str:
        return f'"{shorten(sheet.name_of(role), 24)}"'

    if part.layout.contents.matrix:
        return "a matrix"
    if part.use == "survey":
        return f"a survey with {count(len(sheet.nominations), NOMINATION)}"
    if part.role == "links":
        return f"links from {named('source')} to {named('target')}" if "source" in sheet.roles else "links"
    what = "sites" if part.role == "sites" else "places" if sheet.is_placed else "a list of nodes"
    if "coordinates_are_only_guessed" not in part.layout.points:
        return "customers" if what == "places" else what
    return f"{what} with " + " and ".join(
        f"{role} {named(role)}" for role in COORDINATES if role in sheet.roles
    )
