from functools import partial

from ui.bilevel.controls import show_controls
from ui.bilevel.editor import methods_for, show_editor
from ui.bilevel.insight import insights_for
from ui.bilevel.methods import show_runs
from ui.navigation import ensure_frame
from ui.stage.layout import Extras
from ui.stage.problem_page import ProblemPage

from countermove.figures.bilevel import VIEW

ensure_frame()
page = ProblemPage(VIEW)
show_controls(page)
editor, methods = partial(show_editor, page.form), methods_for(page.form.settings)
solved = page.stage(Extras(beside=editor, methods=methods, under_proof=show_runs))
page.tabs(solved, insights_for(solved))
