"""One result as a self-contained HTML page that opens offline and prints well."""

from collections.abc import Iterable, Sequence
from html import escape
from itertools import cycle
from pathlib import Path
from string import Template
from typing import Any

from plotly.offline import get_plotlyjs

from countermove.figures import player, style
from countermove.figures.briefing import LINE_COLOURS, MOST_MARKED, Comparison, Curve
from countermove.figures.proof import proof_replay
from countermove.figures.replay import Replay, Trace, replay_of
from countermove.figures.story import View
from countermove.figures.summary import colour_of_bar, summary_of
from countermove.solving import Solved
from countermove.tables import Table
from countermove.text import count

_MOST_ROWS = 60
# With the headline and key figures above them, these fill a 768-pixel screen.
_PICTURE_HEIGHT, _CURVE_HEIGHT = 420, 240


def report_html(
    view: View[Any, Any],
    solved: Solved[Any, Any],
    pinned: Solved[Any, Any] | None = None,
    curve: Curve | None = None,
    replay: Replay | None = None,
) -> str:
    """`replay` is the picture on show, if that is not the view's own."""
    summary, result = summary_of(view, solved, pinned), solved.result
    story, method = summary.story, view.problem.methods[solved.settings.method]
    replay = replay or view.replay(solved)
    has_more = replay is not None and (len(replay.frames) > 1 or replay.chart is not None)
    against = summary.against_pinned
    return Template(Path(__file__).with_name("report.html").read_text("utf-8")).substitute(
        question=escape(story.question),
        sentence=escape(story.sentence),
        status=escape(f"{summary.status} {summary.data}"),
        figures="".join(
            f"<div><dt>{escape(each.label)}</dt><dd>{escape(each.value)}</dd></div>" for each in story.figures
        ),
        warnings=_tagged("p", summary.warnings),
        picture=_played(summary.picture and summary.picture.at_height(_PICTURE_HEIGHT)),
        caption=escape(summary.caption),
        comparison=_bars(summary.comparison) if summary.comparison else "",
        curve=_curve(curve) if curve else "",
        advice=_tagged("p", [story.advice.words] if story.advice else []),
        assumptions=_list("What was assumed", story.assumptions),
        settings=_list("Settings", summary.settings),
        pinned=_table(against) + _tagged("p", [summary.changed]) if against else "",
        replay=f"<section><h2>Step by step</h2>{_played(replay)}</section>" if has_more else "",
        method=escape(method.title),
        guarantee=escape(" ".join((method.guarantee, *map(str, view.remarks(solved))))),
        proof=_played(proof_replay(view, solved) if result.trace else None),
        tables="".join(map(_table, view.tables(solved))),
        reading_notes=_list("How the files were read", summary.reading_notes),
        plotly=get_plotlyjs(),
        player=player.script(),
        player_style=player.style(),
    )


def _bars(comparison: Comparison) -> str:
    low, high = min(0, *comparison.bars.values()), max(0, *comparison.bars.values())
    span, rows = high - low or 1, []
    for name, value in comparison.bars.items():
        place = f"margin-left: {(min(value, 0) - low) / span:.1%}; width: {abs(value) / span:.1%}"
        rows.append(
            f"<tr><td>{escape(name)}</td><td>{escape(comparison.in_words(value))}</td>"
            f'<td><div style="{place}; background: {colour_of_bar(comparison, name)}"></div></td></tr>'
        )
    return f'<h3>{escape(comparison.measure)}</h3><table class="bars">{"".join(rows)}</table>'


def _curve(curve: Curve) -> str:
    traces: list[Trace] = [
        {"x": [x for x, _ in points], "y": [y for _, y in points], "name": style.escape(name)}
        | {"mode": "lines" if len(points) > MOST_MARKED else "lines+markers", "line": {"color": colour}}
        for (name, points), colour in zip(curve.lines.items(), cycle(LINE_COLOURS))
    ]
    if curve.now:
        mark = {"mode": "markers", "marker": {"color": style.HIGHLIGHT, "size": 14}, "name": "This plan"}
        traces.append({"x": curve.now[:1], "y": curve.now[1:], **mark})
    figure = style.chart(traces, style.escape(curve.x_title), style.escape(curve.y_title), _CURVE_HEIGHT)
    note = f'<p class="quiet">{escape(curve.note)}</p>'
    return f"<h3>{escape(curve.headline)}</h3>{_played(replay_of(figure))}{note}"


def _list(title: str, items: Sequence[str]) -> str:
    return f"<section><h2>{title}</h2><ul>{_tagged('li', items)}</ul></section>" if items else ""


def _played(replay: Replay | None) -> str:
    return "" if replay is None else f'<div data-replay="{escape(replay.to_json())}"></div>'


def _tagged(tag: str, texts: Iterable[str]) -> str:
    return "".join(f"<{tag}>{escape(text)}</{tag}>" for text in texts)


def _table(table: Table) -> str:
    rows = [_tagged("td", map(table.in_words, row)) for row in table.rows[:_MOST_ROWS]]
    hidden = len(table.rows) - _MOST_ROWS
    rest = f"<p>{count(hidden, 'more row')} can be downloaded from the dashboard.</p>" if hidden > 0 else ""
    heading = f"<thead><tr>{_tagged('th', table.columns)}</tr></thead>"
    body = heading + "".join(f"<tr>{row}</tr>" for row in rows)
    return f"<h2>{escape(table.title)}</h2><table>{body}</table>{rest}" if table.rows else ""
