"""One result as a self-contained HTML page that opens offline and prints well."""

from collections.abc import Sequence
from html import escape
from pathlib import Path
from typing import Any

from countermove.figures.briefing import Bars, Curve
from countermove.figures.charts import chart_of, curve_chart
from countermove.figures.follow_ups import FollowUps
from countermove.figures.holding import Finding
from countermove.figures.offline import filled, key_figures, offline_page, tagged
from countermove.figures.options import Shortlist
from countermove.figures.proof import proof_replay
from countermove.figures.replay import Replay, replay_of
from countermove.figures.story import View
from countermove.figures.style import NEUTRAL, OURS
from countermove.figures.summary import summary_of
from countermove.solving import Solved
from countermove.tables import Table
from countermove.text import count

_MOST_ROWS = 60
# With the headline and key figures above them, these fill a 768-pixel screen.
_PICTURE_HEIGHT, _CURVE_HEIGHT = 420, 240
_OPTION_HEIGHT = 340
_SCRIPT = """
for (const root of document.querySelectorAll("[data-replay]")) new Player(root).show(root.dataset.replay);
"""


def report_html(
    view: View[Any, Any],
    solved: Solved[Any, Any],
    follow_ups: FollowUps | None = None,
    curve: Curve | None = None,
    replay: Replay | None = None,
) -> str:
    """`replay` is the picture on show, if that is not the view's own."""
    summary, result = summary_of(view, solved), solved.result
    follow_ups = follow_ups or FollowUps()
    story, method = summary.story, view.problem.methods[solved.settings.method]
    replay = replay or view.replay(solved)
    has_more = replay is not None and (len(replay.frames) > 1 or replay.chart is not None)
    body = filled(
        Path(__file__).with_suffix(".html"),
        question=escape(story.question),
        sentence=escape(story.sentence),
        status=escape(f"{summary.status} {summary.data}"),
        figures=key_figures(story.figures),
        warnings=tagged("p", summary.warnings),
        picture=_played(summary.picture and summary.picture.at_height(_PICTURE_HEIGHT)),
        caption=escape(summary.caption),
        comparison=_bars(summary.comparison.as_bars) if summary.comparison else "",
        curve=_curve(curve) if curve and not follow_ups.covers_budget else "",
        advice=tagged("p", [story.advice.words] if story.advice else []),
        assumptions=_list("What was assumed", story.assumptions),
        settings=_list("Settings", summary.settings),
        options=_options(follow_ups.shortlist) if follow_ups.shortlist else "",
        findings="".join(map(_finding, follow_ups.findings)),
        replay=f"<section><h2>Step by step</h2>{_played(replay)}</section>" if has_more else "",
        method=escape(method.title),
        guarantee=escape(" ".join((method.guarantee, *view.plain_remarks(solved)))),
        proof=_played(proof_replay(view, solved) if result.trace else None),
        tables="".join(map(_table, view.tables(solved))),
        reading_notes=_list("How the files were read", summary.reading_notes),
    )
    return offline_page(story.sentence, Path(__file__).with_suffix(".css").read_text("utf-8"), body, _SCRIPT)


def _bars(bars: Bars) -> str:
    values = [each.value for each in bars.rows]
    low, high = min(0, *values), max(0, *values)
    span, rows = high - low or 1, []
    for each in bars.rows:
        place = f"margin-left: {(min(each.value, 0) - low) / span:.1%}; width: {abs(each.value) / span:.1%}"
        rows.append(
            f"<tr><td>{escape(each.name)}</td><td>{escape(each.words)}</td>"
            f'<td><div style="{place}; background: {OURS if each.is_ours else NEUTRAL}"></div></td></tr>'
        )
    return f'<h3>{escape(bars.measure)}</h3><table class="bars">{"".join(rows)}</table>'


def _curve(curve: Curve) -> str:
    chart = _played(replay_of(curve_chart(curve, _CURVE_HEIGHT)))
    return f"<h3>{escape(curve.headline)}</h3>{chart}{_quiet(curve.note)}"


def _quiet(words: str) -> str:
    return f'<p class="quiet">{escape(words)}</p>'


def _options(shortlist: Shortlist) -> str:
    pictures = "".join(
        f"<div><h3>{escape(each.name)}</h3>{_played(each.rating.picture.at_height(_OPTION_HEIGHT))}</div>"
        for each in shortlist.entries
        if each.rating.picture is not None
    )
    return (
        f"<h2>Options</h2><h3>{escape(shortlist.sentence)}</h3>{_rows(shortlist.table)}{_quiet(shortlist.note)}"
        f'<div class="half">{_bars(shortlist.bars)}</div><div class="options">{pictures}</div>'
    )


def _finding(finding: Finding) -> str:
    chart = _played(replay_of(chart_of(finding.chart))) if finding.chart else ""
    return (
        f"<section><h2>{escape(finding.question)}</h2><h3>{escape(finding.sentence)}</h3>"
        f"{tagged('p', finding.details)}{chart}{_quiet(' '.join(finding.caveats))}</section>"
        f"{_rows(finding.table)}"
    )


def _list(title: str, items: Sequence[str]) -> str:
    return f"<section><h2>{title}</h2><ul>{tagged('li', items)}</ul></section>" if items else ""


def _played(replay: Replay | None) -> str:
    return "" if replay is None else f'<div data-replay="{escape(replay.to_json())}"></div>'


def _table(table: Table) -> str:
    return f"<h2>{escape(table.title)}</h2>{_rows(table)}" if table.rows else ""


def _rows(table: Table) -> str:
    rows = [tagged("td", map(table.in_words, row)) for row in table.rows[:_MOST_ROWS]]
    hidden = len(table.rows) - _MOST_ROWS
    rest = f"<p>{count(hidden, 'more row')} can be downloaded from the dashboard.</p>" if hidden > 0 else ""
    heading = f"<thead><tr>{tagged('th', table.headings)}</tr></thead>"
    body = heading + "".join(f"<tr>{row}</tr>" for row in rows)
    return f"<table>{body}</table>{rest}" if table.rows else ""
