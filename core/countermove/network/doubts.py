"""What a table leaves open. A doubt stops only the problems that need its role."""

from dataclasses import dataclass

from countermove.errors import InputError
from countermove.network.roles import Kind
from countermove.notes import ASK, Note, column_remedy, remedy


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
        """The role as `Reading.columns` names it."""
        return f"sites.{self.role}" if self.kind == "sites" else self.role

    @property
    def note(self) -> Note:
        note = Note.of("doubt", self.question, role=self.key)
        if not self.candidates:
            return note
        is_of_columns = self.role != "distances"
        choice = (
            column_remedy("Choose one", {self.key: ASK})
            if is_of_columns
            else remedy("Choose one", distances=ASK)
        )
        return note.advising(choice, ".")


class DoubtError(InputError):
    def __init__(self, doubt: Doubt) -> None:
        super().__init__(doubt.note)
        self.doubt = doubt
