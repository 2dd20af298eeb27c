"""The panels of the bilevel programs page."""
