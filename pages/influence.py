from figures.influence import VIEW
from ui.influence.cascade import offer_roll, rolled_cascade
from ui.influence.controls import offer_rescaling, show_controls
from ui.influence.panels import show_chances, show_reach_by_seeds, show_runs, show_trust
from ui.navigation import ensure_frame
from ui.problem_page import ProblemPage
from ui.stage import Extras

ensure_frame()
page = ProblemPage(VIEW)
show_controls(page)
offer_rescaling(page)
page.tabs(
    page.stage(Extras(picture=rolled_cascade, tools=offer_roll, under_proof=show_runs)),
    {"Who is reached": show_chances, "How sure is it?": show_trust, "More seeds": show_reach_by_seeds},
)
