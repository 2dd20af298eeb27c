"""The plan among the events, then each event without the plan and with it, beside a chart of their costs."""

from collections.abc import Sequence

from countermove.figures.fortification.resilience.answer import Answer
from countermove.figures.fortification.resilience.captions import cost_in_words, joined, strain_in_words
from countermove.figures.fortification.resilience.state_map import StateMap, without_idle_legend
from countermove.figures.fortification.resilience.words import (
    assets_in_words,
    purchases_in_words,
    timing_in_words,
)
from countermove.figures.replay import Frame, Plot, Replay, Trace
from countermove.figures.style import HIGHLIGHT, NEUTRAL, OURS, RIVAL, chart_layout, escape, large_ticks
from countermove.problems.fortification.resilience.what_if import (
    EventOutcome,
    State,
    event_outcomes,
    normal_state,
)
from countermove.text import capital, shorten

MOST_SHOWN = 10
# With more, the customers are sent to the browser once, and a frame holds only what changes.
_MOST_REDRAWN = 200


def weightiest_first(answer: Answer) -> list[EventOutcome]:
    """By what each adds to the expected cost without the plan."""
    outcomes = event_outcomes(answer.model, answer.plan.defence)
    return sorted(outcomes, key=lambda each: -each.event.share * (each.without.cost - answer.normal))


def event_replay(answer: Answer) -> Replay:
    model, defence = answer.model, answer.plan.defence
    outcomes = weightiest_first(answer)
    played, is_crowded = outcomes[:MOST_SHOWN], len(model.customers) > _MOST_REDRAWN
    calm = normal_state(model, defence)
    drawing = StateMap(model, [calm, *(each.without for each in played)])
    draw = drawing.changes if is_crowded else drawing.traces
    hidden = f"These are the {len(played)} that matter most of {len(outcomes):,}; the tables have them all."
    bought = f"The plan is {purchases_in_words(model, defence)}."
    frames = [
        Frame(
            [*drawing.circles(model.settings.events), *draw(calm, with_risks=True)],
            joined(
                bought * answer.has_bought,
                strain_in_words(answer, calm),
                hidden * (len(played) < len(outcomes)),
            ),
            heading="With nothing down.",
        )
    ]
    for row, (event, with_plan, without) in enumerate(played):
        for state, side in [(without, "without the plan"), (with_plan, "with the plan")][
            : 1 + answer.has_bought
        ]:
            lost = state.down - model.market.layout(state.plan).closed
            words = f"{timing_in_words(event)}, it takes out {assets_in_words(model, lost)}."
            name = shorten(event.name) + f", {side}" * answer.has_bought
            frames.append(
                Frame(
                    [*drawing.circles([event]), *draw(state)],
                    joined(words, strain_in_words(answer, state)),
                    heading=f"{name}: {cost_in_words(answer, state.cost)}.",
                    charted=[_cursor(answer, state, row)],
                )
            )
    chart = _chart(answer, played)
    return Replay(
        drawing.ground(with_customers=is_crowded),
        without_idle_legend(frames),
        0,
        chart,
        0.33,
        milliseconds=2600,
    )


def _cursor(answer: Answer, state: State, row: int) -> Trace:
    marker = {"color": HIGHLIGHT, "symbol": "circle-open", "size": 22, "line": {"width": 2.5}}
    ring = {"x": [answer.shown(state.cost)], "y": [row], "mode": "markers", "marker": marker}
    return ring | {"hoverinfo": "skip", "showlegend": False, "cliponaxis": False}


def _chart(answer: Answer, played: Sequence[EventOutcome]) -> Plot:
    """A click on a dot opens its frame."""
    rows, each_has = list(range(len(played))), 1 + answer.has_bought
    without, with_plan = ([each.without.cost for each in played], [each.with_plan.cost for each in played])

    def dots(costs: list[float], first: int, name: str, colour: str, symbol: str) -> Trace:
        points = {
            "x": list(map(answer.shown, costs)),
            "y": rows,
            "customdata": [first + each_has * at for at in rows],
        }
        hover = {"hovertext": [escape(cost_in_words(answer, cost)) for cost in costs], "hoverinfo": "text"}
        marker = {"color": colour, "symbol": symbol, "size": 11}
        return points | hover | {"name": name, "mode": "markers", "marker": marker, "cliponaxis": False}

    x = [each for pair in zip(without, with_plan, strict=True) for each in (*map(answer.shown, pair), None)]
    savings: Trace = {"x": x, "y": [row for row in rows for _ in range(3)], "mode": "lines"}
    data = [
        savings | {"line": {"color": NEUTRAL, "width": 2}, "hoverinfo": "skip", "showlegend": False},
        dots(without, 1, "No plan", RIVAL, "diamond"),
        *[dots(with_plan, 2, "The plan", OURS, "circle")] * answer.has_bought,
    ]
    noun = capital(answer.noun)
    layout = chart_layout(f"{escape(answer.title(noun))}<br>while it lasts. Click a dot")
    layout["xaxis"] |= {"rangemode": "tozero", "nticks": 4, **large_ticks([0, *x], 3)}
    names = [escape(shorten(each.event.name, 20)) for each in played]
    layout["yaxis"] |= {
        "tickvals": rows,
        "ticktext": names,
        "ticklabelstandoff": 8,
        "range": [len(rows) - 0.5, -0.5],
    }
    layout["legend"] |= {"x": 1, "xanchor": "right"}
    return {"data": data, "layout": layout}
