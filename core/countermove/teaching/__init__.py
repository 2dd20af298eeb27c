"""Guided lessons, and challenges that a class plays."""
