"""What the pieces of evidence about rows are shown."""

from dataclasses import dataclass
from functools import cached_property

from countermove.network.source import Sheet
from countermove.reading.inference.profiles import Column, Profile
from countermove.reading.inference.surveys import nominees_of


@dataclass(frozen=True, eq=False)
class Rows:
    """A table read in one way, beside the roles that its names would have in either kind of table."""

    sheet: Sheet
    profile: Profile
    as_links: Sheet
    as_nodes: Sheet

    def column(self, role: str) -> Column:
        return self.profile[self.sheet.roles[role]]

    @property
    def ends(self) -> tuple[Column, Column]:
        return self.column("source"), self.column("target")

    def has_ends(self, found: dict[str, int]) -> bool:
        return set(found.values()) == {end.at for end in self.ends}

    @cached_property
    def shared(self) -> int:
        return self.ends[0].shared_with(self.ends[1])

    @cached_property
    def nominees(self) -> list[str]:
        return nominees_of(self.sheet)[1]
