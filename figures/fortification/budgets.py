"""What each further protection buys, and which facilities keep being chosen."""

from collections import Counter

import plotly.graph_objects as go

from core.fortification import System
from core.fortification.what_if import Sweep
from core.network import Network
from core.tables import Cell, Table
from core.text import listing, shorten
from figures.fortification.costs import Ruler, rounded
from figures.style import CLEAR, HIGHLIGHT, NEUTRAL, OURS, RIVAL, chart, escape, faded

_HEIGHT = 400
_MOST_BARS = 15
# From the strongest attack to the weakest.
_PENS = (
    (1.0, "solid", "circle"),
    (0.85, "dash", "square"),
    (0.7, "dashdot", "diamond"),
    (0.55, "dot", "triangle-up"),
)


def cost_chart(system: System, sweep: Sweep) -> go.Figure:
    ruler, traces = Ruler(system), []
    attacks = sorted({each.attack for each in sweep.budgets}, reverse=True)
    for attack, (opacity, dash, symbol) in zip(attacks, _PENS, strict=False):
        budgets = [each for each in sweep.budgets if each.attack == attack]
        hover = [
            f"<b>{ruler.total(each.cost)}</b>, up {ruler.rise(each.cost)}<br>Protect "
            + escape(listing(system.network.labels_of(each.protected), empty="nothing"))
            for each in budgets
        ]
        traces.append(
            go.Scatter(
                x=[each.protect for each in budgets],
                y=[each.cost for each in budgets],
                name=f"{attack} destroyed",
                mode="lines+markers",
                line={"color": faded(RIVAL, opacity), "dash": dash},
                marker={"symbol": symbol, "size": 8},
                hovertext=hover,
                hoverinfo="text",
            )
        )
    for each in sweep.budgets:
        if (each.protect, each.attack) == (system.protect, system.attack):
            ring = {"size": 20, "color": CLEAR, "line": {"color": HIGHLIGHT, "width": 3}}
            point = {"x": [each.protect], "y": [each.cost], "mode": "markers", "hoverinfo": "skip"}
            traces.append(go.Scatter(**point, name="Now", marker=ring))
    figure = chart(
        traces, "Facilities protected", f"Worst cost{' in' * bool(ruler.unit)}{ruler.unit}", _HEIGHT
    )
    figure.add_hline(
        ruler.normal,
        line={"color": NEUTRAL},
        annotation_text="Normal service",
        annotation_position="top left",
    )
    return figure.update_layout(xaxis_tickvals=sorted({each.protect for each in sweep.budgets}))


def frequency_chart(system: System, sweep: Sweep) -> go.Figure:
    plans = [each.protected for each in sweep.budgets if each.protect]
    times = Counter(dict.fromkeys(system.facilities, 0))
    times.update(facility for plan in plans for facility in plan)
    facilities, counts = zip(*times.most_common(_MOST_BARS), strict=True)
    labels = [escape(shorten(label, 22)) for label in system.network.labels_of(facilities)]
    places = list(range(len(labels)))
    which = f" (top {_MOST_BARS} of {system.size})" if system.size > _MOST_BARS else ""
    bars = go.Bar(
        x=counts,
        y=places,
        orientation="h",
        name=f"How often it is in the best plan{which}",
        marker_color=OURS,
        text=counts,
        textposition="outside",
        cliponaxis=False,
        hoverinfo="skip",
    )
    return chart([bars], f"Best plans, of {len(plans)}", height=_HEIGHT).update_layout(
        xaxis={"range": [0, 1.08 * max(1, len(plans))], "dtick": max(1, len(plans) // 5)},
        yaxis={"tickvals": places, "ticktext": labels, "autorange": "reversed", "showgrid": False},
    )


def budgets_table(network: Network, sweep: Sweep) -> Table:
    rows: list[list[Cell]] = [
        [each.protect, each.attack, rounded(each.cost), ", ".join(network.labels_of(each.protected))]
        for each in sweep.budgets
    ]
    return Table("Budgets", ("protections", "destroyed", "worst cost", "best plan"), rows)
