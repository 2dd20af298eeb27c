"""Fortification in words, tables and pictures."""

from figures.fortification.service_map import picture
from figures.fortification.words import story, tables

__all__ = ["picture", "story", "tables"]
