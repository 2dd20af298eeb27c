from core.backup import PROBLEM
from ui.backup.controls import show_controls
from ui.backup.tabs import panels_for
from ui.navigation import ensure_frame
from ui.problem_page import ProblemPage

ensure_frame()
page = ProblemPage(PROBLEM, measure="Travel, F")
show_controls(page)
if page.form.settings.change in ("weights", "lengths") and page.form.settings.budget is None:
    page.measure = "Cost"
solved = page.answer()
page.tabs(solved, panels_for(page, solved))
