"""What a click on a node does, by question."""

from dataclasses import replace

from ui.influence.questions import RUMOUR, question_of
from ui.stage.editing import Edit, NodeList, seed_edits
from ui.widgets.form import Form

from countermove.figures.style import LOST, RIVAL, YOURS
from countermove.problems.influence import Settings


def source_list(form: Form[Settings]) -> NodeList:
    return NodeList(form, "rumour", ["must"])


def edits_for(form: Form[Settings]) -> list[Edit]:
    if question_of(form.settings) != RUMOUR:
        return seed_edits(form)
    start = source_list(form).marked_edit("Start it there", "Chosen as a source", RIVAL, "circle-open")
    must, never = NodeList(form, "must", ["never", "rumour"]), NodeList(form, "never", ["must"])
    return [
        # The answer draws the sources itself. The rings show at once what a click has done.
        replace(start, lasting=False),
        must.marked_edit("Always block it", "Must be blocked", YOURS, "circle-open"),
        never.marked_edit("Never block it", "Never blocked", LOST, "circle-x-open"),
    ]
