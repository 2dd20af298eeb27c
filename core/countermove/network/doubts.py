"""What a table leaves open. A doubt stops only the problems that need its role."""

import re
from dataclasses import dataclass

from countermove.errors import InputError
from countermove.network.roles import Kind


class Caution(str):
    """A note on the reading that could change an answer, and so stands beside each."""


@dataclass(frozen=True)
class Doubt:
    """Several columns fit a role, or, with no `candidates`, its column holds something unreadable.

    The role "distances" is no column's: its candidates are the values of that option.
    """

    kind: Kind
    role: str
    question: str
    candidates: tuple[str, ...] = ()

    @property
    def key(self) -> str:
        """The role as `Reading.columns` and --column name it."""
        return f"sites.{self.role}" if self.kind == "sites" else self.role

    @property
    def flag(self) -> str:
        return "--distances direct|paths" if self.role == "distances" else f"--column {self.key}=NAME"

    def __str__(self) -> str:
        return (
            f"{self.question} Choose one ({self.flag} on the command line)."
            if self.candidates
            else self.question
        )


class DoubtError(InputError):
    def __init__(self, doubt: Doubt) -> None:
        super().__init__(doubt)
        self.doubt = doubt


def without_flags(text: str) -> str:
    """A message for a page or a report, without its hints for the command line."""
    return re.sub(r" \(--\w.*?\)(?=[.,;]|$)", "", text)
