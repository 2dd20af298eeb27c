"""The settings, which hold the model itself as text."""

from dataclasses import dataclass, field
from functools import lru_cache

from countermove.errors import require_number
from countermove.problems.bilevel.annealing import Schedule
from countermove.problems.bilevel.formats import parse
from countermove.problems.bilevel.gallery import KEYS, example_text
from countermove.problems.bilevel.program import Program
from countermove.solving import SolverSettings, setting


@dataclass(frozen=True)
class Settings(SolverSettings):
    """The text is kept as typed, whether or not it is a valid model."""

    text: str = setting(example_text(KEYS[0]), "Model", keyword=None)
    annealing: Schedule = field(default_factory=Schedule)

    def check(self) -> None:
        super().check()
        start, final = self.annealing.start_temperature, self.annealing.final_temperature
        require_number("The start temperature", start, final, strictly=True)


@lru_cache(maxsize=32)
def program_of(text: str) -> Program:
    """`parse`, remembered: a page asks for the same model many times on each change."""
    return parse(text)
