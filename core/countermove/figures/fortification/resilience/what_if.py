"""Other states than the answer's own: whatever the user takes down, and random outages."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from countermove.figures.fortification.costs import exceeds
from countermove.figures.fortification.resilience.answer import Answer
from countermove.figures.fortification.resilience.captions import cost_in_words, joined, strain_in_words
from countermove.figures.fortification.resilience.state_map import StateMap, without_idle_legend
from countermove.figures.fortification.resilience.tables import assignments_table
from countermove.figures.fortification.resilience.words import assets_in_words
from countermove.figures.replay import Frame, Replay, Trace
from countermove.figures.style import NEUTRAL, OURS, RIVAL, chart_layout, escape, large_ticks
from countermove.problems.fortification.resilience.evaluation import purchases_of
from countermove.problems.fortification.resilience.purchases import Purchases
from countermove.problems.fortification.resilience.what_if import State, normal_state, random_outages
from countermove.tables import Table
from countermove.text import capital, percent

OUTAGES = 20


def _with_down(answer: Answer, keys: Sequence[str]) -> State:
    model = answer.model
    down = frozenset(model.assets.by_key[key] for key in keys if key in model.assets.by_key)
    return State(model, purchases_of(model, answer.plan.defence), down)


def down_picture(answer: Answer, keys: Sequence[str]) -> Replay:
    """With the plan bought, and these sites and roads down even if it protects them."""
    model, state = answer.model, _with_down(answer, keys)
    usual = normal_state(model, answer.plan.defence).cost
    targets = "sites or roads" if len(model.assets.links) else "sites"
    heading, words = f"Click {targets} to take them down.", ""
    if state.down:
        heading = f"With {assets_in_words(model, state.down)} down, some demand cannot be served."
        if state.cost < np.inf:
            rise = f" (+{percent(state.cost / usual - 1, 1)})" if usual and exceeds(state.cost, usual) else ""
            heading = (
                f"With {assets_in_words(model, state.down)} down, {answer.noun} goes from "
                f"{answer.brief(usual)} to {cost_in_words(answer, state.cost)}{rise}."
            )
        if shielded := state.down & state.plan.protected:
            words = f"The plan would keep {assets_in_words(model, shielded)} up."
        if state.plan.opened or state.plan.expanded:
            bare = cost_in_words(answer, State(model, Purchases(), state.down).cost)
            words = joined(words, f"With nothing opened or expanded: {bare}.")
    drawing = StateMap(model, [state], roads=True)
    frame = Frame(drawing.traces(state), joined(words, strain_in_words(answer, state)), heading=heading)
    return Replay(drawing.ground(), without_idle_legend([frame], ("Down", "Travels further")))


def down_table(answer: Answer, keys: Sequence[str]) -> Table:
    """Every customer, those whose trips change first."""
    states = {"normally": normal_state(answer.model, answer.plan.defence), "now": _with_down(answer, keys)}
    table = assignments_table(answer.model, states)
    first, second = (table.columns.index(f"facility {name}") for name in states)
    columns, rows = list(table.columns), [list(row) for row in table.rows]
    for name, state in states.items() if answer.settings.within is not None else ():
        columns.append(f"demand beyond {name}")
        rows = [[*row, beyond] for row, beyond in zip(rows, state.beyond.tolist(), strict=True)]
    end = len(table.columns)
    rows.sort(key=lambda row: row[first:second] == row[second:end])
    # Each figure stands beside what it normally is. Names are left out if they are the ids.
    order = [at for at in range(first) if at != 1 or any(row[0] != row[1] for row in rows)]
    order += [at + shift for at in range(first, second) for shift in (0, second - first)]
    order += range(end, len(columns))
    return Table(
        "Who is affected", [columns[at] for at in order], [[row[at] for at in order] for row in rows]
    )


def outages(answer: Answer, seed: int) -> Replay:
    """Random occasions under the sites' chances, each beside what it would have cost without the plan."""
    model, plan = answer.model, purchases_of(answer.model, answer.plan.defence)
    drawing, draws = StateMap(model), random_outages(model, OUTAGES, seed)
    closed = model.market.layout(plan).closed
    states = [State(model, plan, draw - plan.protected - closed) for draw in draws]
    frames = []
    for draw, state in zip(draws, states, strict=True):
        words = f"Down: {assets_in_words(model, state.down)}." if state.down else "Nothing is down."
        if saved := draw & plan.protected:
            words += f" Protection saved {assets_in_words(model, saved)}."
        if state.cost < np.inf:
            words += f" That brings {answer.noun} to {cost_in_words(answer, state.cost)}." * bool(state.down)
        frames.append(Frame(drawing.changes(state), joined(words, strain_in_words(answer, state))))

    def dots(costs: list[float], name: str, colour: str, symbol: str) -> Trace:
        points = {"x": list(range(1, OUTAGES + 1)), "y": list(map(answer.shown, costs))}
        look = {"name": name, "mode": "markers", "marker": {"color": colour, "symbol": symbol, "size": 8}}
        return {**points, **look, "customdata": list(range(OUTAGES)), "hoverinfo": "y"}

    level: Trace = {"x": [0.5, OUTAGES + 0.5], "y": [answer.shown(answer.cost)] * 2, "mode": "lines"}
    level |= {"name": "Expected", "line": {"color": NEUTRAL, "dash": "dash"}, "hoverinfo": "y"}
    data = [
        level,
        dots([State(model, Purchases(), draw).cost for draw in draws], "No plan", RIVAL, "circle-open"),
        dots([state.cost for state in states], "This plan", OURS, "circle"),
    ]
    layout = chart_layout("Random occasion", escape(answer.title(capital(answer.noun))))
    layout["yaxis"] |= large_ticks(y for each in data for y in each["y"])
    frames = [
        replace(frame, label=f"{place} of {OUTAGES}", until=place + 0.5)
        for place, frame in enumerate(without_idle_legend(frames), 1)
    ]
    chart = {"data": data, "layout": layout}
    return Replay(drawing.ground(with_customers=True), frames, OUTAGES - 1, chart, 0.32, plays=True)
