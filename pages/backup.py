from figures.backup import VIEW
from ui.backup.controls import show_controls
from ui.backup.tabs import panels_for
from ui.navigation import ensure_frame
from ui.problem_page import ProblemPage

ensure_frame()
page = ProblemPage(VIEW)
show_controls(page)
solved = page.answer()
page.tabs(solved, panels_for(page, solved))
