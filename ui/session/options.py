"""Keeping plans as options, and making one of them the page's plan."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, Concatenate, ParamSpec

import streamlit as st

from ui.session import tasks
from ui.session.examples import put_in_place
from ui.session.workspace import workspace

from countermove.errors import InputError
from countermove.figures.catalogue import view_of
from countermove.figures.moves import Move
from countermove.figures.options import make_option
from countermove.scenario import OWN
from countermove.solving import Solved
from countermove.solving.options import Option, free_name, require_room, with_option
from countermove.solving.plans import is_given

Answer = Solved[Any, Any]
_Rest = ParamSpec("_Rest")


def options_on(page: str) -> tuple[Option, ...]:
    return workspace().options.get(page, ())


def making_key(page: str) -> str:
    """Among the jobs, that of the option being made."""
    return f"{page}.new_option"


def _or_refuse(action: Callable[Concatenate[str, _Rest], None]) -> Callable[Concatenate[str, _Rest], None]:
    """For a callback, whose refusal the tab of options then shows."""

    def guarded(page: str, /, *rest: _Rest.args, **named: _Rest.kwargs) -> None:
        try:
            action(page, *rest, **named)
        except InputError as error:
            st.session_state[refusal_key(page)] = str(error)

    return guarded


@_or_refuse
def keep(page: str, solved: Answer, name: str = "") -> None:
    workspace().options[page] = with_option(options_on(page), name, solved)


@_or_refuse
def start_making(page: str, today: Answer, source: str | Move | Answer, name: str) -> None:
    """A worker scores the plan, and `collect_option` keeps it."""
    collect_option(page)
    require_room(options_on(page))
    limit = today.settings.time_limit
    workspace().choices[making_key(page)] = name
    st.session_state.pop(refusal_key(page), None)
    tasks.start(making_key(page), make_option, (page, today, source), limit and 2 * limit, long=False)


def refusal_key(page: str) -> str:
    """In the session, why the latest thing asked of an option could not be done."""
    return f"{page}.option_refused"


def collect_option(page: str) -> None:
    space, key = workspace(), making_key(page)
    started = space.jobs.get(key)
    if started is None or not started.job.finished:
        return
    del space.jobs[key]
    name, made, (_, today, source) = str(space.choices.pop(key, "")), started.job.outcome, started.inputs
    if made is None:
        why = started.job.report.error or "It was stopped before it had a plan."
        st.session_state[refusal_key(page)] = f"“{name}” was not added. {why}"
    else:
        # A worker hands back a copy of the network, which would be saved a second time.
        keep(page, replace(made, network=(source if isinstance(source, Solved) else today).network), name)


def rename(page: str, option: Option, name: str) -> None:
    others = [each for each in options_on(page) if each is not option]
    renamed = replace(option, name=free_name(others, name.strip() or option.name))
    workspace().options[page] = tuple(renamed if each is option else each for each in options_on(page))


def remove(page: str, option: Option) -> None:
    workspace().options[page] = tuple(each for each in options_on(page) if each is not option)


@_or_refuse
def adopt(page: str, today: Answer, option: Option, scored: Answer | None) -> None:
    """`scored` is the option under today's settings. Without it, the page goes back to the option's own."""
    space, view = workspace(), view_of(page)
    if scored is None:
        solved, settings = option.solved, option.solved.settings
    else:
        solved = replace(scored, network=today.network)
        settings = view.plans.with_limits(today.settings, scored.settings)
        settings = solved.settings if is_given(solved.result) else settings
    sources = (space.sources.get(page), *([OWN] if space.network else []), *view.problem.samples)
    for source in sources:
        if (network := space.network_from(source)).fingerprint == solved.network.fingerprint:
            return put_in_place(view.problem, source, settings, replace(solved, network=network))
    raise InputError(
        f"“{option.name}” cannot be the page's plan: it is for a network that has been changed or replaced. "
        "Undo that on the Network page, or solve again first."
    )
