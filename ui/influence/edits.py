"""What a click on a node does, by question."""

from dataclasses import replace

from ui.influence.questions import RUMOUR, question_of
from ui.stage.editing import Edit, NodeList, seed_edits
from ui.widgets.form import Form
from ui.widgets.show import remembered

from countermove.figures.network import plain_board
from countermove.figures.replay import Picture, Replay
from countermove.figures.style import LOST, RIVAL, YOURS
from countermove.problems.influence import Settings

START = "Start it there"


def source_list(form: Form[Settings]) -> NodeList:
    return NodeList(form, "rumour", ["must"])


def edits_for(form: Form[Settings]) -> list[Edit]:
    if question_of(form.settings) != RUMOUR:
        return seed_edits(form)

    def edit(title: str, nodes: NodeList, *look: str) -> Edit:
        def mark(picture: Replay) -> Replay:
            return remembered(Replay.marked, picture, nodes.ids(), *look) if nodes.ids() else picture

        def board() -> Picture:
            return remembered(plain_board, form.network)

        return nodes.edit(title, beside=None, mark=mark, lasting=True, board=board)

    return [
        # The answer draws the sources itself. The rings show at once what a click has done.
        replace(edit(START, source_list(form), "Chosen as a source", RIVAL, "circle-open"), lasting=False),
        edit(
            "Always block it",
            NodeList(form, "must", ["never", "rumour"]),
            "Must be blocked",
            YOURS,
            "circle-open",
        ),
        edit("Never block it", NodeList(form, "never", ["must"]), "Never blocked", LOST, "circle-x-open"),
    ]
