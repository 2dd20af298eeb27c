from functools import partial

from figures.backup import VIEW
from ui.backup.controls import show_controls
from ui.backup.tabs import panels_for
from ui.backup.your_move import offer_changes
from ui.navigation import ensure_frame
from ui.problem_page import ProblemPage
from ui.stage import Extras

ensure_frame()
page = ProblemPage(VIEW)
methods = show_controls(page)
solved = page.stage(Extras(methods=methods, after_move=partial(offer_changes, page)))
page.tabs(solved, panels_for(page, solved))
