"""Scenario files: everything that a visitor has set up and solved, as one versioned JSON file."""

from countermove.scenario.contents import OWN, Scenario
from countermove.scenario.reading import open_scenario
from countermove.scenario.writing import save_scenario

__all__ = ["OWN", "Scenario", "open_scenario", "save_scenario"]
