"""The script and style that play a `Replay`, in the dashboard and in reports."""

from functools import cache
from pathlib import Path


@cache
def _read(*names: str) -> str:
    return "\n".join(Path(__file__).with_name(name).read_text("utf-8") for name in names)


def script() -> str:
    return _read("labels.js", "arrangement.js", "plot.js", "player.js")


def style() -> str:
    return _read("player.css")
