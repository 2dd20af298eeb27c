"""Profit for every pair of budgets."""

from collections.abc import Sequence

import plotly.graph_objects as go

from countermove.figures.style import OURS_LIGHT, chart
from countermove.problems.competitive.budget_grid import Cell
from countermove.text import number


def budget_heat_map(budgets: Sequence[float], cells: Sequence[Cell]) -> go.Figure:
    found = {(cell.leader_budget, cell.follower_budget): cell for cell in cells}
    grid = [[found.get((ours, theirs)) for ours in budgets] for theirs in budgets]
    heat = go.Heatmap(
        x=list(budgets),
        y=list(budgets),
        z=[[cell and cell.profit for cell in row] for row in grid],
        text=[
            [number(cell.profit) + ("" if cell.proved else " ?") if cell else "" for cell in row]
            for row in grid
        ],
        texttemplate="%{text}",
        textfont={"size": 14, "color": "#1F2933"},
        colorscale=[[0, "#F1F6FA"], [1, OURS_LIGHT]],
        colorbar={"title": {"text": "Profit"}},
        hovertemplate="Our budget %{x}, the rival's %{y}: profit %{text}<extra></extra>",
        hoverongaps=False,
        xgap=2,
        ygap=2,
    )
    axis = {"tickvals": list(budgets), "showgrid": False}
    return chart([heat], "Our budget", "Rival's budget", 400).update_layout(xaxis=axis, yaxis=axis)
