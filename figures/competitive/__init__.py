"""The competitive game in words, tables and pictures."""

from figures.competitive.spread import picture
from figures.competitive.words import story, tables

__all__ = ["picture", "story", "tables"]
