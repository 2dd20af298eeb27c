"""What each budget buys against each of the rival's."""

from collections.abc import Sequence
from dataclasses import replace

import streamlit as st

from ui.session import tasks
from ui.widgets.binding import choice
from ui.widgets.player import show_figure
from ui.widgets.show import show_table

from countermove.figures.competitive.heat_map import budget_heat_map
from countermove.problems.competitive import Plan, Settings
from countermove.problems.competitive.budget_grid import Cell, budget_grid
from countermove.problems.competitive.settings import typical_cost
from countermove.solving import Solved
from countermove.tables import Table


def show_budgets(solved: Solved[Settings, Plan]) -> None:
    left, right = st.columns(2, gap="large")
    seeds = left.slider("Budgets for up to this many seeds", 1, 10, **choice("competitive.grid_seeds", 5))
    limit = right.number_input("Seconds for each game", 1, 3600, **choice("competitive.grid_limit", 5))
    step = typical_cost(solved.network, solved.settings, "leader")
    budgets = tuple(round(step * each, 9) for each in range(seeds + 1))
    settings = replace(solved.settings, leader_budget=0.0, follower_budget=0.0, time_limit=float(limit))

    def draw(cells: Sequence[Cell]) -> None:
        show_figure(budget_heat_map(budgets, cells), "competitive.heat_map")

    arguments = (solved.network, settings, budgets)
    cells = tasks.outcome_of(
        "competitive.grid", budget_grid, *arguments, time_limit=None, button="Solve every pair", live=draw
    )
    if cells:
        draw(cells)
        st.caption("Our profit after the rival's best reply. A question mark follows one that is not proved.")
        rows = [
            [each.leader_budget, each.follower_budget, each.profit, "yes" if each.proved else "no"]
            for each in cells
        ]
        show_table(
            Table("Budgets", ("our budget", "rival's budget", "profit", "proved"), rows), "competitive"
        )
