from functools import partial

from figures.bilevel import VIEW
from ui.bilevel.controls import show_controls
from ui.bilevel.editor import methods_for, show_editor
from ui.bilevel.insight import insights_for
from ui.bilevel.methods import show_runs
from ui.navigation import ensure_frame
from ui.problem_page import ProblemPage
from ui.stage import Extras

ensure_frame()
page = ProblemPage(VIEW)
show_controls(page)
editor, methods = partial(show_editor, page.form), methods_for(page.form.settings)
solved = page.stage(Extras(beside=editor, methods=methods, under_proof=show_runs))
page.tabs(solved, insights_for(solved))
