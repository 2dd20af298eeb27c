"""The panels of the influence maximisation page."""
