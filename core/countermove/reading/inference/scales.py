"""Named pieces of evidence, each worth some points for or against a reading."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Generic, TypeVar

Subject = TypeVar("Subject")
# By name, the points of the pieces that hold.
Points = Mapping[str, float]

# A reading is taken unasked if it is ahead of any other by this much.
CLEAR_LEAD = 1.0


@dataclass
class Scale(Generic[Subject]):
    """
    >>> on_words: Scale[str] = Scale()
    >>> @on_words.worth(2)
    ... def is_long(word: str) -> bool:
    ...     return len(word) > 3
    >>> on_words.weigh("depot"), on_words.weigh("dc")
    ({'is_long': 2}, {})
    """

    pieces: dict[str, tuple[float, Callable[[Subject], bool]]] = field(default_factory=dict)

    def worth(self, points: float) -> Callable[[Callable[[Subject], bool]], Callable[[Subject], bool]]:
        def add(holds: Callable[[Subject], bool]) -> Callable[[Subject], bool]:
            self.pieces[holds.__name__] = points, holds
            return holds

        return add

    def weigh(self, subject: Subject) -> Points:
        return {name: points for name, (points, holds) in self.pieces.items() if holds(subject)}

    def score(self, subject: Subject) -> float:
        return sum(self.weigh(subject).values())
