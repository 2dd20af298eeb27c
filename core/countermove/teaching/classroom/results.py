"""A class's results as a sentence, a table and charts. All of it gives the answer away."""

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import lru_cache

import plotly.graph_objects as go

from countermove.figures.moves import Amounts, Move, Picks, Rule, Score, Side
from countermove.figures.replay import Replay, replay_of
from countermove.figures.style import HIGHLIGHT, NEUTRAL, OURS, YOURS, chart, escape
from countermove.tables import Cell, Table
from countermove.teaching.classroom.game import Game
from countermove.teaching.classroom.players import Mark, Placing, Player, ranking
from countermove.text import capital, count, listing, number, shorten

_HEIGHT = 255
_MOST_BARS, _BAR_HEIGHT = 7, 24
# Scores nearer than one part in this of the axis stack in one column.
_COLUMNS = 40


def move_in_words(rule: Rule, move: Move) -> str:
    if isinstance(rule, Picks):
        return "; ".join(rule.names[pick] for pick in move)
    if isinstance(rule, Amounts):
        return "; ".join(f"{name} = {number(value)}" for name, value in move)
    return "; ".join(f"({number(x)}, {number(y)})" for x, y in move)


def headline(placings: Sequence[Placing], wording: Score | None) -> str:
    """`wording`, here and below, is any score of this game: see `Challenge.wording`."""
    if not placings:
        return "Nobody submitted a move."
    top = placings[0].score
    target = f"{top.target}, {top.best_words}"
    middle = f"The class's median {top.measure} was {_median_in_words(placings, wording)}."
    if reached := sum(each.score.reached for each in placings):
        return f"{reached:,} of {count(len(placings), 'player')} reached {target}. {middle}"
    nearest = listing([each.player.nickname for each in placings if each.place == 1], most=3)
    return f"Nobody reached {target}. Nearest came {nearest}, with {top.words}. {middle}"


def _median_in_words(placings: Sequence[Placing], wording: Score | None) -> str:
    lower, upper = placings[(len(placings) - 1) // 2].score, placings[len(placings) // 2].score
    if lower.words == upper.words:
        return lower.words
    if wording is None:
        return f"midway between {lower.words} and {upper.words}"
    return wording.write((lower.value + upper.value) / 2 / wording.factor)


def _with_unit(title: str, wording: Score | None) -> str:
    return f"{title}, {wording.unit}" if wording and wording.unit else title


def results_table(players: Sequence[Player], rule: Rule, wording: Score | None) -> Table:
    rows: list[Sequence[Cell]] = [
        (
            each.place,
            each.player.nickname,
            each.score.value,
            each.score.behind,
            move_in_words(rule, each.move),
            each.player.tries,
            "yes" if each.score.proved else "no",
        )
        for each in ranking(players)
    ]
    rows += [(None, each.nickname, None, None, "", each.tries, "") for each in players if each.best is None]
    measure = capital(wording.measure) if wording else "Score"
    scores = (_with_unit(measure, wording), _with_unit("Behind the best", wording))
    return Table("Results", ("Place", "Nickname", *scores, "Move", "Tries", "Proved"), rows)


@lru_cache(maxsize=8)
def charts_of(game: Game, placings: tuple[Placing, ...], tempting: Mark | None) -> list[Replay]:
    """Drawn once for the whole room."""
    figures = (_scores_chart(placings, tempting), _picks_chart(placings, game.side)) if placings else ()
    return [replay_of(each) for each in figures]


def _scores_chart(placings: Sequence[Placing], tempting: Mark | None) -> go.Figure:
    """A dot for each player, stacked where scores are close."""
    top, scores = placings[0].score, [each.score.value for each in placings]
    marks = {top.target.capitalize(): (top.best, top.best_words, OURS, "solid")}
    if tempting is not None:
        marks["The tempting plan"] = (tempting.value, tempting.words, HIGHLIGHT, "dash")
    ends = [*scores, *(value for value, *_ in marks.values())]
    width = (max(ends) - min(ends)) / _COLUMNS or 1.0
    stacked: Counter[int] = Counter()
    heights = []
    for score in scores:
        stacked[column := round((score - min(ends)) / width)] += 1
        heights.append(stacked[column])
    roof = max(6, *heights) + 1
    lines = [
        go.Scatter(
            x=[value, value],
            y=[0, roof],
            name=escape(f"{name}: {words}"),
            mode="lines",
            line={"color": colour, "width": 3, "dash": dash},
            hoverinfo="skip",
        )
        for name, (value, words, colour, dash) in marks.items()
    ]
    dots = go.Scatter(
        x=scores,
        y=heights,
        name="A player",
        mode="markers",
        marker={"color": YOURS, "size": max(6, min(16, 150 / roof))},
        hovertext=[escape(f"{each.player.nickname}: {each.score.words}") for each in placings],
        hoverinfo="text",
    )
    title = f"{top.measure.capitalize()} ({'more' if top.higher_wins else 'less'} is better)"
    figure = chart([*lines, dots], escape(title), height=_HEIGHT).update_yaxes(visible=False, range=[0, roof])
    return figure.update_xaxes(range=[min(ends) - 4 * width, max(ends) + 4 * width])


def _picks_chart(placings: Sequence[Placing], side: Side) -> go.Figure:
    """The most popular picks or, where a move is not made of picks, whole moves."""
    rule = side.rule

    def parts(move: Move) -> Mapping[object, str]:
        return (
            {pick: rule.names[pick] for pick in move}
            if isinstance(rule, Picks)
            else {move: move_in_words(rule, move)}
        )

    names = {part: name for each in placings for part, name in parts(each.move).items()}
    popular = Counter(part for each in placings for part in parts(each.move)).most_common(_MOST_BARS)
    best = parts(side.best) if side.best is not None else {}
    bars = [
        go.Bar(
            x=[times for _, times in rows],
            y=[place for place, _ in rows],
            text=[count(times, "player") for _, times in rows],
            name=name,
            orientation="h",
            marker={"color": colour, "pattern": {"shape": shape}},
            textposition="outside",
            cliponaxis=False,
            hoverinfo="skip",
        )
        for name, colour, shape, wanted in (
            ("In the solver's plan", OURS, "", True),
            ("Not in it", NEUTRAL, "/", False),
        )
        if (
            rows := [
                (place, times) for place, (part, times) in enumerate(popular) if (part in best) == wanted
            ]
        )
    ]
    labels = [escape(shorten(names[part], 26)) + " " for part, _ in popular]
    figure = chart(bars, "The most popular picks", height=_HEIGHT - _BAR_HEIGHT * (_MOST_BARS - len(popular)))
    figure.update_layout(barmode="overlay")
    figure.update_xaxes(range=[0, 1.25 * popular[0][1]], showticklabels=False, showgrid=False)
    return figure.update_yaxes(
        tickvals=list(range(len(popular))),
        ticktext=labels,
        range=[len(popular) - 0.5, -0.5],
        showgrid=False,
    )
