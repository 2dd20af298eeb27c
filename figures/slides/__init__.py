"""A result as a PowerPoint deck. Its text, tables, charts and picture are all PowerPoint's own objects."""

from figures.slides.deck import curve_of, deck_of

__all__ = ["curve_of", "deck_of"]
