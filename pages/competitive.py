from ui.competitive.budgets import show_budgets
from ui.competitive.controls import show_controls
from ui.competitive.planning_ahead import show_planning_ahead
from ui.navigation import ensure_frame
from ui.stage.editing import seed_edits
from ui.stage.layout import Extras
from ui.stage.problem_page import ProblemPage

from countermove.figures.competitive import VIEW

ensure_frame()
page = ProblemPage(VIEW)
show_controls(page)
page.tabs(
    page.stage(Extras(edits=seed_edits(page.form))),
    {"Worth of planning ahead": show_planning_ahead, "Budget against budget": show_budgets},
)
