from functools import partial

from ui.backup.controls import pair_edits, show_controls
from ui.backup.papers import offer_papers_methods
from ui.backup.your_move import offer_changes
from ui.navigation import ensure_frame
from ui.stage.layout import Extras
from ui.stage.problem_page import ProblemPage

from countermove.figures.backup import VIEW

ensure_frame()
page = ProblemPage(VIEW)
methods = show_controls(page)
extras = Extras(
    pair_edits(page),
    methods=methods,
    under_proof=partial(offer_papers_methods, page),
    after_move=partial(offer_changes, page),
)
page.tabs(page.stage(extras), {})
