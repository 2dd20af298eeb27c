"""Influence maximisation in words, tables and pictures."""

from figures.influence.spread import picture
from figures.influence.words import story, tables

__all__ = ["picture", "story", "tables"]
