"""The page itself. Its cards are packed as JSON, with each distinct part of a picture stored once."""

import base64
import json
import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from html import escape
from pathlib import Path
from typing import Any

from countermove.figures.catalogue import ENTRIES, view_of
from countermove.figures.offline import filled, key_figures, offline_page, tagged
from countermove.figures.playable.cards import Card, Grid, solve_grid
from countermove.figures.playable.disclosure import disclosure
from countermove.figures.replay import Trace
from countermove.figures.story import View
from countermove.figures.summary import summary_of
from countermove.figures.worth import noun_of, unit_of_worth
from countermove.solving import OnProgress, Solved, Stop
from countermove.solving.dials import Dial
from countermove.solving.lanes import HERE, Workers
from countermove.solving.options import Option
from countermove.solving.plans import Span
from countermove.text import capital

BEST = "Best plan"
_FOLDER = Path(__file__).parent


@dataclass(frozen=True)
class Playable:
    content: bytes
    # Which of the user's data it holds, a line for each kind. Plain text.
    holds: tuple[str, ...]
    # What is missing from it and why, if anything is.
    shortfall: str


def playable(
    page: str,
    solved: Solved[Any, Any],
    spans: tuple[Span, ...],
    options: Sequence[Option] = (),
    workers: Workers = HERE,
    *,
    on_progress: OnProgress | None = None,
    stop: Stop | None = None,
) -> Playable:
    """Solves every position, as `solve_grid` does, and makes the file. After Stop it has those reached."""
    view = view_of(page)
    return file_of(
        view, solve_grid(view, solved, spans, options, workers, on_progress=on_progress, stop=stop)
    )


def file_of(view: View[Any, Any], grid: Grid) -> Playable:
    summary, opening = summary_of(view, grid.first), grid.cards[grid.start][0]
    title, every = ENTRIES[view.problem.name].title, [card for cards in grid.cards.values() for card in cards]
    places = {part: at for at, part in enumerate(dict.fromkeys(p for card in every for p in card.picture))}
    parts = [json.loads(part) for part in places]
    moved = tuple(f"{dial.label}: " for dial in grid.dials)
    basis = [
        *filter(None, [summary.data]),
        *(line for line in summary.settings if not line.startswith(moved)),
    ]
    unit = unit_of_worth(view, grid.first)
    measure = capital(noun_of(unit)) + unit.span
    words = [*basis, *summary.warnings, *grid.options, measure, *moved]
    words += [line for card in every for line in _words_of(card)]
    holds = disclosure(view.problem, grid.first.network, grid.asked, words, parts)
    holds += ["The warnings about your data, which may quote its rows."] * bool(summary.warnings)
    holds += [f"Your settings{', options' * bool(grid.options)} and assumptions, and each plan's figures."]
    contents = {
        "parts": [_without_ids(part) for part in parts],
        "positions": [[_packed(card, places) for card in cards] for cards in grid.cards.values()],
    }
    packed = zlib.compress(json.dumps(contents, separators=(",", ":")).encode())
    body = filled(
        _FOLDER / "page.html",
        topic=escape(f"{title} · {grid.first.network.name}" if view.problem.samples else title),
        sentence=escape(opening.sentence),
        status=escape(opening.status),
        figures=key_figures(opening.figures),
        sliders="".join(map(_slider, range(len(grid.spans)), grid.spans, grid.dials, grid.start)),
        plans=_plans(grid.options, measure),
        warnings=tagged("p", summary.warnings),
        basis=tagged("li", basis),
        holds=tagged("li", holds),
        packed=base64.b64encode(packed).decode(),
    )
    style, script = ((_FOLDER / name).read_text("utf-8") for name in ("page.css", "page.js"))
    shortfall = f"{grid.missing:,} of {len(grid.cards):,} positions are not solved. {grid.unfinished}"
    content = offline_page(opening.sentence, style, body, script).encode("utf-8")
    return Playable(content, tuple(holds), shortfall if grid.missing else grid.unfinished)


def _words_of(card: Card) -> list[str]:
    figures = (text for each in card.figures for text in (each.label, each.value, each.help))
    return [card.sentence, card.status, card.worth, card.standing, card.caption, *card.assumptions, *figures]


def _without_ids(part: Trace) -> Trace:
    """Nothing here can be clicked, and an id may be more private than a name."""
    return {key: value for key, value in part.items() if key != "customdata"}


def _packed(card: Card, places: dict[str, int]) -> dict[str, Any]:
    figures, picture = [vars(each) for each in card.figures], [places[part] for part in card.picture]
    return vars(card) | {"figures": figures, "picture": picture}


def _slider(number: int, span: Span, dial: Dial, start: float) -> str:
    values, at = [dial.say(value) for value in span.values], span.values.index(start)
    return (
        f'<div class="slider"><label for="slider-{number}">{escape(dial.label)}</label>'
        f'<b aria-hidden="true" style="--letters: {max(map(len, values))}">{escape(values[at])}</b>'
        f'<input id="slider-{number}" type="range" max="{len(values) - 1}" value="{at}" autocomplete="off" '
        f'data-values="{escape(json.dumps(values))}">{tagged("small", (values[0], values[-1]))}</div>'
    )


def _plans(options: Sequence[str], measure: str) -> str:
    choices = "".join(
        f'<label><input type="radio" name="plan" autocomplete="off"{" checked" * (not at)}>'
        f"<span>{escape(name)}</span><b></b></label>"
        for at, name in enumerate((BEST, *options))
    )
    legend = f"<legend><span>Plan</span><span>{escape(measure)}</span></legend>"
    return f'<fieldset class="plans">{legend}<div>{choices}</div></fieldset>' if options else ""
