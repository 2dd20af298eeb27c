"""What the user is told besides the answer: notes, warnings and refusals, as data.

Code tells notes apart by `kind`, never by their words. A note does not know who will show it, so it holds
no flag or keyword: each front end words a `Remedy` in its own way.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

Value = bool | int | float | str

# In a remedy, for a value that only the user can give.
ASK = None


@dataclass(frozen=True)
class Remedy:
    """Settings that would mend something, under the words that stand for them in a sentence.

    They go by their keywords, such as "penalty" or "one_way". "column.ROLE" is the column for a role.
    """

    words: str
    keywords: Mapping[str, Value | None] = field(hash=False)

    def __str__(self) -> str:
        return self.words or " and ".join(name.replace("_", " ") for name in self.keywords)


def remedy(words: str = "", /, **keywords: Value | None) -> Remedy:
    """With no words, the keywords are named in their place."""
    return Remedy(words, keywords)


def column_remedy(words: str, columns: Mapping[str, str | None]) -> Remedy:
    """`columns` gives for each role a column's name, its position, "none" or ASK."""
    return Remedy(words, {f"column.{role}": column for role, column in columns.items()})


Part = str | Remedy


@dataclass(frozen=True)
class Note:
    """Plain text, which may hold the user's own names.

    >>> note = Note.of("cut-off", "Elm is cut off. Link it, or ", remedy("set a penalty", penalty=ASK), ".")
    >>> str(note)
    'Elm is cut off. Link it, or set a penalty.'
    """

    kind: str
    parts: tuple[Part, ...]
    # What the words are about, such as the file, the role or a count.
    facts: Mapping[str, Value] = field(default_factory=dict, hash=False)
    # Whether it could change an answer, and so stands beside each.
    is_warning: bool = False
    # What to do about it. A slide leaves this out, since its reader can change nothing.
    advice: tuple[Part, ...] = ()

    @classmethod
    def of(cls, kind: str, /, *parts: Part, **facts: Value) -> "Note":
        return cls(kind, parts, facts)

    @classmethod
    def warning(cls, kind: str, /, *parts: Part, **facts: Value) -> "Note":
        return cls(kind, parts, facts, is_warning=True)

    def advising(self, *advice: Part) -> "Note":
        return Note(self.kind, self.parts, self.facts, self.is_warning, advice)

    @property
    def remedies(self) -> tuple[Remedy, ...]:
        return tuple(part for part in (*self.parts, *self.advice) if isinstance(part, Remedy))

    def worded(self, spell: Callable[[Remedy], str]) -> str:
        """With each remedy's keywords as `spell` writes them, such as "--penalty"."""

        def written(part: Part) -> str:
            if isinstance(part, str):
                return part
            return f"{part.words} ({spell(part)})" if part.words else spell(part)

        return "".join(map(written, self._all_parts))

    def __str__(self) -> str:
        return "".join(map(str, self._all_parts))

    @property
    def _all_parts(self) -> tuple[Part, ...]:
        return (*self.parts, " ", *self.advice) if self.advice else self.parts
