from figures.competitive import VIEW
from ui.competitive.budgets import show_budgets
from ui.competitive.controls import show_controls
from ui.competitive.planning_ahead import show_planning_ahead
from ui.editing import seed_edits
from ui.navigation import ensure_frame
from ui.problem_page import ProblemPage
from ui.stage import Extras

ensure_frame()
page = ProblemPage(VIEW)
show_controls(page)
page.tabs(
    page.stage(Extras(edits=seed_edits(page.form))),
    {"Worth of planning ahead": show_planning_ahead, "Budget against budget": show_budgets},
)
