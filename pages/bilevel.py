from core.bilevel import program_of
from figures.bilevel import VIEW
from ui.bilevel.controls import show_controls
from ui.bilevel.insight import show_binding_rows, show_independence, show_replies
from ui.bilevel.methods import show_annealing, show_race
from ui.navigation import ensure_frame
from ui.problem_page import ProblemPage
from ui.stage import Extras

ensure_frame()
page = ProblemPage(VIEW)
show_controls(page)
solved = page.stage(Extras(under_proof=show_race))
is_planar = solved is not None and program_of(solved.settings.text).is_planar
page.tabs(
    solved,
    {
        **({"The follower's replies": show_replies} if is_planar else {}),
        "Cost of independence": show_independence,
        "Binding rows": show_binding_rows,
        "Annealing": show_annealing,
    },
)
