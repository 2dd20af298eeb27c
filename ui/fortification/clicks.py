"""What a click on the map can do, and the picture that it is made on."""

from dataclasses import replace

from ui.fortification import events, outages, sites, what_if
from ui.fortification.changes import buys_sites
from ui.session.workspace import workspace
from ui.stage.editing import Edit, NodeList, switched_on
from ui.widgets.form import Form
from ui.widgets.show import remembered

from countermove.figures.fortification.service_map import site_board
from countermove.figures.replay import Picture, Replay
from countermove.figures.style import YOURS
from countermove.network.siting import siting_of
from countermove.problems.fortification import Plan, Settings
from countermove.problems.fortification.settings import EVENTS
from countermove.solving import Solved


def edits_of(form: Form[Settings]) -> list[Edit]:
    edits = [what_if.edit(form), sites.edit_by_click(form)]
    if form.settings.threat == EVENTS:
        edits.append(events.drawing(form))
    if form.settings.facilities is not None and len(siting_of(form.network).sites) and not buys_sites(form):
        edits.append(opening_and_closing(form))
    return [replace(edit, target="the map") for edit in edits]


def picture(solved: Solved[Settings, Plan]) -> Picture:
    if switched_on("fortification") == what_if.TITLE:
        return what_if.picture(solved)
    return outages.picture(solved)


def opening_and_closing(form: Form[Settings]) -> Edit:
    network, facilities = form.network, NodeList(form, "facilities")

    def board() -> Picture:
        known = tuple(node for node in facilities.ids() if node in network.index)
        return remembered(site_board, network, known, form.settings)

    def mark(picture: Replay) -> Replay:
        solved = workspace().solved.get(form.page)
        shown = solved.result.decision.facilities if solved and solved.result.decision else ()
        changed = tuple(sorted(set(facilities.ids()).symmetric_difference(shown)))
        return remembered(_with_changes, picture, changed) if shown and changed else picture

    edit = facilities.edit("Open or close", mark=mark, board=board)

    def click(point: str) -> None:
        # A road can be clicked too.
        if point in network.index:
            edit.click(point)

    return replace(edit, click=click)


def _with_changes(picture: Replay, changed: tuple[str, ...]) -> Replay:
    return picture.marked(changed, "Changed since this answer", YOURS, "circle-open")
