"""Of all the ways to read the tables together, the one with most points that keeps to the user's choices."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import product
from typing import get_args

from countermove.errors import InputError
from countermove.network.source import Reading
from countermove.notes import ASK, remedy
from countermove.reading.inference.agreement import (
    ON_BESIDE,
    ON_WHOLE,
    Beside,
    Overlaps,
    Whole,
    title_says_links,
)
from countermove.reading.inference.choices import unmet_choices
from countermove.reading.inference.offers import Offer, Part, Role, parts_of, uses_told
from countermove.reading.inference.scales import CLEAR_LEAD

# For the links, the nodes and the sites, so many of the likeliest parts are tried in every combination.
_MOST_TRIED = 8
# So many of those combinations are completed with the remaining tables.
_MOST_COMPLETED = 40
# Each outweighs any evidence.
_BROKEN_CHOICE, _FILE_NOT_READ = -1000, -300
# Links with fewer points are not worth reading from a workbook that has other tables.
_LIKELY_LINKS = 3.5
# With no more points than this, nothing speaks for a reading.
_NEXT_TO_NOTHING = 0.2


@dataclass(frozen=True)
class Verdict:
    best: Whole
    # Other readings of the same tables that come too close for the best to be taken unasked.
    rivals: tuple[Whole, ...]
    # Every part that each table could have played.
    options: dict[Offer, list[Part]]


def weigh(offers: Sequence[Offer], reading: Reading) -> Verdict:
    told = uses_told(offers, reading.tables)
    others = [offer for offer in offers if offer.slot != "sites" and told.get(offer) not in ("sites", "none")]
    options = {
        offer: parts_of(offer, reading, told.get(offer), takes_positions=others == [offer])
        for offer in offers
    }
    search = _Search(options, reading)
    cores = sorted(search.cores(), key=search.evidence, reverse=True)[:_MOST_COMPLETED]
    if not cores:
        raise InputError(
            "No table is left to hold the links or the customers. ",
            remedy("Say which does", table=ASK),
            ".",
            kind="no-table",
        )
    # Of equals, the earlier table comes first.
    wholes = list(map(search.completed, cores))
    wholes = sorted([*filter(search.holds_together, wholes)] or wholes, key=search.score, reverse=True)
    best, least = wholes[0], max(search.score(wholes[0]) - CLEAR_LEAD, _NEXT_TO_NOTHING)
    meanings = {_meaning(best): best}
    for whole in wholes:
        are_readings = all("nothing_else_fits" not in each.lead.layout.points for each in (best, whole))
        if are_readings and search.score(whole) > least and _cuts(whole) == _cuts(best):
            meanings.setdefault(_meaning(whole), whole)
    return Verdict(best, tuple(meanings.values())[1:], options)


def _cuts(whole: Whole) -> set[tuple[Offer, bool]]:
    """Which tables are read, and whether with a header. A doubt about that is a warning, not a question."""
    return {(part.offer, part.layout.frame is None or part.layout.frame.named > 0) for part in whole.parts}


def _meaning(whole: Whole) -> frozenset[object]:
    """Equal for readings that differ only in which table of nodes is the first."""
    return frozenset(
        (part.offer, part.layout, "nodes" if part.role == "values" else part.role) for part in whole.parts
    )


@dataclass
class _Search:
    options: dict[Offer, list[Part]]
    reading: Reading
    overlaps: Overlaps = field(default_factory=Overlaps)
    _besides: dict[tuple[Part, ...], dict[str, float]] = field(default_factory=dict)
    _scores: dict[Whole, float] = field(default_factory=dict)

    def cores(self) -> Iterator[Whole]:
        """With at most one table each of links, nodes and sites."""
        chosen = self._chosen_sheet()
        for trio in product(*map(self._likeliest, get_args(Role)[:3])):
            parts = tuple(filter(None, trio))
            is_whole = parts and parts[0].role != "sites" and len({p.offer for p in parts}) == len(parts)
            if (
                is_whole
                and chosen in (None, parts[0].offer)
                and self.holds_together(whole := self._whole(parts))
            ):
                yield whole

    def _chosen_sheet(self) -> Offer | None:
        sheet = self.reading.sheet
        mains = (offer for offer in self.options if offer.slot in ("main", None) and offer.contents.titles)
        return None if sheet is None else next((offer for offer in mains if offer.is_called(sheet)), None)

    def _likeliest(self, role: Role) -> list[Part | None]:
        """The best of each table come first, so that a large table does not crowd out a small one."""
        ranked = [
            (bool(part.is_optional and offer is not self._chosen_sheet()) + 2 * min(rank, 3), part)
            for offer, parts in self.options.items()
            for rank, part in enumerate(each for each in parts if each.role == role)
        ]
        if any(part.told for _, part in ranked):
            # Whoever names the sheet of sites does not want another one guessed.
            ranked = [each for each in ranked if not each[1].is_optional]
        ranked.sort(key=lambda each: (each[0], -each[1].layout.score))
        return [*(part for _, part in ranked[:_MOST_TRIED]), None]

    def _whole(self, parts: Sequence[Part]) -> Whole:
        """Later values count over earlier ones, so tables that were given in an order keep it."""
        offers = list(self.options)

        def place(part: Part) -> tuple[int, int]:
            is_ordered = part.offer.slot or part.offer.kept
            return get_args(Role).index(part.role), offers.index(part.offer) if is_ordered else len(offers)

        return Whole(tuple(sorted(parts, key=place)), self.reading.purpose)

    def holds_together(self, whole: Whole) -> bool:
        """A sheet that need not be read is read only if something ties it to the others."""
        parts, lead = whole.parts, whole.lead
        is_free = [
            part.is_optional and sum(each.offer.upload == part.offer.upload for each in parts) > 1
            for part in parts
        ]
        is_tied = [sum(self._beside(parts[: at + 1]).values()) > 0 for at in range(1, len(parts))]
        if is_free[0] and lead.role == "links" and lead.offer is not self._chosen_sheet():
            is_weak = lead.layout.score + 3 * title_says_links(whole) < _LIKELY_LINKS
            if is_weak or not any(is_tied):
                return False
        return all(tied for tied, free in zip(is_tied, is_free[1:], strict=True) if free)

    def _beside(self, parts: tuple[Part, ...]) -> dict[str, float]:
        """For the last of the parts."""
        if parts not in self._besides:
            self._besides[parts] = dict(ON_BESIDE.weigh(Beside(parts[-1], parts[:-1], self.overlaps)))
        return self._besides[parts]

    def completed(self, whole: Whole) -> Whole:
        """Each further table is added in the way that scores best, or left out."""
        for offer, parts in self.options.items():
            if any(part.offer is offer for part in whole.parts):
                continue
            is_unread = all(part.offer.upload != offer.upload for part in whole.parts)
            wider = [whole]
            for part in (each for each in parts if each.role != "links"):
                further = self._whole((*whole.parts, part))
                points = self._beside(further.parts[: further.parts.index(part) + 1])
                if not part.is_optional or is_unread or "gives_what_is_missing" in points:
                    wider.append(further)
            whole = max(wider, key=self.score)
        return whole

    def evidence(self, whole: Whole) -> float:
        parts = whole.parts
        own = sum(part.layout.score for part in parts if not (part.is_optional and part.role == "values"))
        beside = sum(sum(self._beside(parts[: at + 1]).values()) for at in range(1, len(parts)))
        return own + beside + ON_WHOLE.score(whole) + _BROKEN_CHOICE * self._broken_choices(whole)

    def _broken_choices(self, whole: Whole) -> int:
        if not self.reading.columns:
            return 0
        return unmet_choices(
            [sheet for part in whole.parts for sheet in part.contents.sheets], self.reading.columns
        )

    def score(self, whole: Whole) -> float:
        if whole not in self._scores:
            read = {part.offer for part in whole.parts}
            uploads = {offer.upload for offer in read}
            wanted = [(offer, parts) for offer, parts in self.options.items() if parts and offer not in read]
            unread = len({offer.upload for offer, _ in wanted} - uploads)
            told = sum(bool(parts[0].told or offer.kept) for offer, parts in wanted)
            self._scores[whole] = self.evidence(whole) + _FILE_NOT_READ * unread + _BROKEN_CHOICE * told
        return self._scores[whole]
