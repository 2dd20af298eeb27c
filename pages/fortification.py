from ui.fortification import clicks, events, outages, panels, sites
from ui.fortification.controls import methods_for, show_controls
from ui.navigation import ensure_frame
from ui.session.workspace import workspace
from ui.stage.layout import Extras
from ui.stage.problem_page import ProblemPage

from countermove.figures.fortification import VIEW

ensure_frame()
page = ProblemPage(VIEW)
show_controls(page)
solved = page.stage(
    Extras(
        edits=clicks.edits_of(page.form),
        picture=clicks.picture,
        tools=outages.show_buttons,
        methods=methods_for(page.form),
        under_proof=lambda runs: panels.offer_search_tree(workspace().solved.get(page.name), runs),
    )
)
if not events.show_dialog(page.form):
    sites.show_clicked(page.form)
page.tabs(solved, {"Sites": lambda _: sites.show_table(page.form)})
if solved is None and not workspace().presenting:
    # A bad value may be why there is no answer.
    sites.show_table(page.form)
