"""Investing, events, roads and a service standard, in words, tables and pictures."""
