from functools import partial

from figures.influence import VIEW
from ui.influence.cascade import show_answer_and_cascade
from ui.influence.controls import offer_rescaling, show_controls
from ui.influence.panels import (
    show_chances,
    show_convergence,
    show_methods,
    show_reach_by_seeds,
    show_trust,
    watch_steps,
)
from ui.influence.your_move import show_your_move
from ui.navigation import ensure_frame
from ui.problem_page import ProblemPage

ensure_frame()
page = ProblemPage(VIEW)
show_controls(page)
offer_rescaling(page)
watch_steps()
page.tabs(
    show_answer_and_cascade(page),
    {
        "Your move": show_your_move,
        "Who is reached": show_chances,
        "How sure is it?": show_trust,
        "More seeds": show_reach_by_seeds,
        "Bounds": partial(show_convergence, page),
        "Methods": partial(show_methods, page),
    },
)
