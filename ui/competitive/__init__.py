"""The panels of the competitive influence page."""
