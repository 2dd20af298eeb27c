"""Backup facilities in words, tables and pictures."""

from figures.backup.service_map import picture
from figures.backup.words import story, tables

__all__ = ["picture", "story", "tables"]
