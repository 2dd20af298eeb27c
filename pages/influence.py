from ui.influence.cascade import offer_roll, rolled_cascade
from ui.influence.controls import show_controls
from ui.influence.edits import edits_for
from ui.influence.panels import show_runs, show_seeds, show_trust, show_who
from ui.influence.questions import methods_for
from ui.navigation import ensure_frame
from ui.stage.layout import Extras
from ui.stage.problem_page import ProblemPage

from countermove.figures.influence import VIEW

ensure_frame()
page = ProblemPage(VIEW)
show_controls(page)
extras = Extras(
    edits_for(page.form),
    rolled_cascade,
    offer_roll,
    methods=methods_for(page.form.settings),
    under_proof=show_runs,
)
page.tabs(
    page.stage(extras),
    {
        "Tables": show_seeds,
        "Who is reached": show_who,
        "How sure is it?": show_trust,
    },
)
