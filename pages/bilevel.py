from figures.bilevel import VIEW
from ui.bilevel.controls import show_controls
from ui.bilevel.insight import show_binding_rows, show_independence
from ui.bilevel.methods import show_annealing, show_race
from ui.bilevel.your_move import show_your_move
from ui.bounds_panel import compare_methods, show_bounds
from ui.navigation import ensure_frame
from ui.problem_page import ProblemPage

ensure_frame()
page = ProblemPage(VIEW)
show_controls(page)
page.tabs(
    page.answer(),
    {
        "Your move": show_your_move,
        "Cost of independence": show_independence,
        "Binding rows": show_binding_rows,
        "Annealing": show_annealing,
        "Bounds": lambda solved: show_bounds(page, solved),
        "Methods": lambda solved: compare_methods(page, solved, tuple(page.problem.methods), extra=show_race),
    },
)
