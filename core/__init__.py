"""Networks, problems and solvers. Nothing here draws or knows about the dashboard."""

from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
