from figures.competitive import VIEW
from ui.bounds_panel import compare_methods, show_bounds
from ui.competitive.budgets import show_budgets
from ui.competitive.controls import show_controls
from ui.competitive.planning_ahead import show_planning_ahead
from ui.competitive.your_move import show_your_move
from ui.navigation import ensure_frame
from ui.problem_page import ProblemPage

ensure_frame()
page = ProblemPage(VIEW)
show_controls(page)
page.tabs(
    page.answer(),
    {
        "Your move": show_your_move,
        "Worth of planning ahead": show_planning_ahead,
        "Budget against budget": show_budgets,
        "Bounds": lambda solved: show_bounds(page, solved),
        "Methods": lambda solved: compare_methods(
            page, solved, ("exact", "heuristic", "improved-decomposition")
        ),
    },
)
