"""What the report and the file to play with share: one HTML page that holds all it needs."""

from collections.abc import Iterable
from html import escape
from pathlib import Path
from string import Template

from plotly.offline import get_plotlyjs

from countermove.figures import player
from countermove.figures.story import KeyFigure


def offline_page(title: str, style: str, body: str, script: str) -> str:
    """The browser lets it make no request. The `script` runs once plotly and the player are loaded."""
    return filled(
        Path(__file__).with_name("offline.html"),
        title=escape(title),
        style=f"{player.style()}\n{style}",
        body=body,
        plotly=get_plotlyjs(),
        script=f"{player.script()}\n{script}",
    )


def filled(template: Path, **html: str) -> str:
    return Template(template.read_text("utf-8")).substitute(html)


def tagged(tag: str, texts: Iterable[str]) -> str:
    return "".join(f"<{tag}>{escape(text)}</{tag}>" for text in texts)


def key_figures(figures: Iterable[KeyFigure]) -> str:
    """The contents of a `dl`."""
    return "".join(f"<div>{tagged('dt', [each.label])}{tagged('dd', [each.value])}</div>" for each in figures)
