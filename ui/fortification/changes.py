"""Changing the question, with the defaults that the new one needs."""

from contextlib import suppress

from ui.session.workspace import workspace
from ui.widgets.form import Form

from countermove.errors import InputError
from countermove.network.siting import siting_of
from countermove.problems.fortification import Settings
from countermove.problems.fortification.penalty import default_penalty


def change_question(form: Form[Settings], **changes: object) -> None:
    """A penalty that the user has set stays. A default one comes and goes with the need for it."""
    defaults: list[float | None] = [None]
    with suppress(InputError):
        defaults.append(default_penalty(form.network, form.settings))
    form.update(**changes)
    if form.settings.failure is None:
        form.fit("failure")
    if form.settings.penalty in defaults:
        form.fit("penalty")


def buys_sites(form: Form[Settings]) -> bool:
    """Whether it is the budget that decides which sites are open."""
    settings = form.settings
    return (
        settings.invest is not None
        and bool(settings.facilities)
        and "opening_cost" in form.network.node_values
    )


def shown_facilities(form: Form[Settings]) -> tuple[str, ...]:
    """Those chosen, or else those of the answer on show, or else the first sites."""
    network, solved = form.network, workspace().solved.get(form.page)
    shown = solved.result.decision.facilities if solved and solved.result.decision else ()
    known = tuple(node for node in form.settings.facilities or shown if node in network.index)
    return known or network.ids_of(siting_of(network).sites[: form.settings.open_count])
