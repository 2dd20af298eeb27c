from figures.fortification import VIEW
from ui.bounds_panel import show_bounds
from ui.fortification import panels
from ui.fortification.controls import show_controls
from ui.fortification.your_move import show_your_move
from ui.navigation import ensure_frame
from ui.problem_page import ProblemPage

ensure_frame()
page = ProblemPage(VIEW)
picker = show_controls(page)
solved = page.answer(picture=picker is None)
if picker is not None:
    picker.show_map()
page.tabs(
    solved,
    {
        "Your move": show_your_move,
        "The tempting plan": panels.show_tempting_plan,
        "More protection": panels.show_more_protection,
        "Equal plans": panels.show_ties,
        "Search tree": panels.show_search_tree,
        "Bounds": lambda solved: show_bounds(page, solved),
        "Methods": lambda solved: panels.show_methods(page, solved),
    },
)
