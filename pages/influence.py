from ui.influence.cascade import offer_roll, rolled_cascade
from ui.influence.controls import show_controls
from ui.influence.panels import show_curve, show_runs, show_seeds, show_trust, show_who
from ui.navigation import ensure_frame
from ui.stage.editing import seed_edits
from ui.stage.layout import Extras
from ui.stage.problem_page import ProblemPage

from countermove.figures.influence import VIEW

ensure_frame()
page = ProblemPage(VIEW)
show_controls(page)
extras = Extras(seed_edits(page.form), rolled_cascade, offer_roll, under_proof=show_runs)
page.tabs(
    page.stage(extras),
    {
        "Tables": show_seeds,
        "Who is reached": show_who,
        "What more would buy": show_curve,
        "How sure is it?": show_trust,
    },
)
