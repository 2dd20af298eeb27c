"""What a method was considering when it told the monitor of its bounds."""

from typing import Literal

from countermove.problems.fortification.budget import Sites
from countermove.problems.fortification.system import System
from countermove.solving import Step

# docs/models/fortification.md says what each one holds.
Kind = Literal["improved", "beaten", "guessed", "blocked", "relaxed", "branched", "finished"]


def step_of(system: System, kind: Kind, tried: float | None = None, **sites: Sites) -> Step:
    return Step(kind, {role: system.ids_of(each) for role, each in sites.items()}, tried=tried)
