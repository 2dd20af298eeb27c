"""The panels of the backup facilities page."""
