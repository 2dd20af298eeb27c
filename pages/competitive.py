from ui.competitive.controls import show_controls
from ui.navigation import ensure_frame
from ui.stage.editing import seed_edits
from ui.stage.layout import Extras
from ui.stage.problem_page import ProblemPage

from countermove.figures.competitive import VIEW

ensure_frame()
page = ProblemPage(VIEW)
show_controls(page)
page.tabs(page.stage(Extras(edits=seed_edits(page.form))), {})
