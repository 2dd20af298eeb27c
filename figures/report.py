"""One result as a self-contained HTML page that opens offline and prints well."""

from collections.abc import Iterable
from html import escape
from pathlib import Path
from string import Template
from typing import Any

from plotly.offline import get_plotlyjs

from core.solving import Solved
from core.tables import Table
from core.text import count, number
from figures import player
from figures.proof import proof_replay
from figures.replay import Replay
from figures.story import View, settings_in_words, status_line

_MOST_ROWS = 60


def report_html(view: View[Any, Any], solved: Solved[Any, Any]) -> str:
    problem, network, result = view.problem, solved.network, solved.result
    story, method = view.story(solved), problem.methods[solved.settings.method]
    size = f"{count(network.node_count, 'node')} and {count(network.link_count, 'link')}"
    about = [f"The network is {network.name}, with {size}.", *network.notes] if network.node_count else []
    return Template(Path(__file__).with_name("report.html").read_text("utf-8")).substitute(
        question=escape(story.question),
        sentence=escape(story.sentence),
        status=escape(status_line(result, view.gauge_of(solved))),
        figures="".join(
            f"<div><dt>{escape(each.label)}</dt><dd>{escape(each.value)}</dd></div>" for each in story.figures
        ),
        advice=_tagged("p", [story.advice.words] if story.advice else []),
        picture=_played(view.replay(solved)),
        method=escape(method.title),
        guarantee=escape(" ".join((method.guarantee, *result.notes))),
        proof=_played(proof_replay(view, solved) if result.trace else None),
        settings=_tagged("li", settings_in_words(problem, solved)),
        assumptions=_tagged("li", dict.fromkeys((*story.assumptions, *about))),
        tables="".join(map(_table, view.tables(solved))),
        plotly=get_plotlyjs(),
        player=player.script(),
        player_style=player.style(),
    )


def _played(replay: Replay | None) -> str:
    return "" if replay is None else f'<div data-replay="{escape(replay.to_json())}"></div>'


def _tagged(tag: str, texts: Iterable[str]) -> str:
    return "".join(f"<{tag}>{escape(text)}</{tag}>" for text in texts)


def _table(table: Table) -> str:
    rows = [
        _tagged("td", (cell if isinstance(cell, str) else number(cell) for cell in row))
        for row in table.rows[:_MOST_ROWS]
    ]
    hidden = len(table.rows) - _MOST_ROWS
    rest = f"<p>{count(hidden, 'more row')} can be downloaded from the dashboard.</p>" if hidden > 0 else ""
    heading = f"<thead><tr>{_tagged('th', table.columns)}</tr></thead>"
    body = heading + "".join(f"<tr>{row}</tr>" for row in rows)
    return f"<h2>{escape(table.title)}</h2><table>{body}</table>{rest}" if table.rows else ""
