"""A result as a PowerPoint deck. Its text, tables, charts and picture are all PowerPoint's own objects."""

from countermove.figures.slides.deck import deck_of

__all__ = ["deck_of"]
