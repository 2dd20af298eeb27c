"""The panels of the fortification page."""
