"""The settings, which hold the model itself as text."""

from dataclasses import dataclass, field
from functools import lru_cache

from core.bilevel.annealing import Schedule
from core.bilevel.formats import parse
from core.bilevel.gallery import KEYS, example_text
from core.bilevel.program import Program
from core.solving import SolverSettings


@dataclass(frozen=True)
class Settings(SolverSettings):
    """The text is kept as typed, whether or not it is a valid model."""

    text: str = example_text(KEYS[0])
    annealing: Schedule = field(default_factory=Schedule)


@lru_cache(maxsize=32)
def program_of(text: str) -> Program:
    """`parse`, remembered: a page asks for the same model many times on each change."""
    return parse(text)
