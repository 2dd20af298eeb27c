"""Scenario files: everything that a visitor has set up and solved, as one versioned JSON file."""

from core.scenario.contents import OWN, Scenario
from core.scenario.reading import open_scenario
from core.scenario.writing import save_scenario

__all__ = ["OWN", "Scenario", "open_scenario", "save_scenario"]
