from figures.fortification import VIEW
from ui.fortification import panels
from ui.fortification.controls import edits_of, show_controls
from ui.navigation import ensure_frame
from ui.problem_page import ProblemPage
from ui.stage import Extras

ensure_frame()
page = ProblemPage(VIEW)
show_controls(page)
page.tabs(
    page.stage(Extras(edits=edits_of(page))),
    {
        "The tempting plan": panels.show_tempting_plan,
        "More protection": panels.show_more_protection,
        "Equal plans": panels.show_ties,
        "Search tree": panels.show_search_tree,
    },
)
