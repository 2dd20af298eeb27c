"""Protect against the solver's attacker, or attack the solver's plan."""

import streamlit as st

from core.fortification import Defence, Plan, Settings, System, evaluate
from core.fortification.what_if import worst_attack
from core.solving import Solved
from core.text import count
from figures.fortification.costs import Answer, answer_of
from figures.fortification.service_map import ServiceMap
from figures.fortification.words import named
from ui import tasks
from ui.binding import choice
from ui.fortification.questions import pinned
from ui.show import plain
from ui.your_move import Picker, Picks, show_score

_ROLES = ("Protect", "Attack")


def show_your_move(solved: Solved[Settings, Plan]) -> None:
    answer = answer_of(solved)
    board, panel = st.columns([2, 1])
    with panel:
        role = st.radio("Your side", _ROLES, horizontal=True, **choice("fortification.role", _ROLES[0]))
        picker, defence = _protect(answer, solved) if role == _ROLES[0] else _attack(answer)
    with board:
        picker.show_board(ServiceMap(answer.system).figure(defence))


def _picker(system: System, verb: str, options: Picks, most: int) -> Picker:
    allowance = count(most, "facility", "facilities")

    def refuse(picks: Picks) -> str:
        return (
            ""
            if len(picks) <= most
            else f"You may {verb} {allowance}. Drop one, or raise that in the sidebar."
        )

    picker = Picker(f"fortification.{verb}_picks", system.network, options, refuse)
    picker.show_list(f"{verb.capitalize()} up to {allowance}")
    return picker


def _protect(answer: Answer, solved: Solved[Settings, Plan]) -> tuple[Picker, Defence]:
    system, settings = answer.system, pinned(solved)
    picker = _picker(system, "protect", system.facilities, system.protect)
    if not picker.picks:
        st.caption("Click facilities to protect them. After each click the attacker makes its best reply.")
        return picker, Defence((), ())
    arguments = (system.network, settings, picker.picks)
    reply = tasks.outcome_of("fortification.reply", worst_attack, *arguments, time_limit=settings.time_limit)
    if reply is None:
        return picker, Defence(picker.picks, ())
    targets = named(system.network, reply.attacked)
    if reply.attack_proved:
        st.markdown(plain(f"The attacker's best reply destroys {targets}."))
        _score(answer, reply, higher_wins=False, proved=solved.result.status == "optimal")
    else:
        st.markdown(plain(f"The attacker was stopped early. It could destroy {targets}, or do worse."))
    return picker, reply


def _attack(answer: Answer) -> tuple[Picker, Defence]:
    system, plan = answer.system, answer.plan
    exposed = tuple(facility for facility in system.facilities if facility not in plan.protected)
    picker = _picker(system, "destroy", exposed, system.attack)
    st.markdown(plain(f"The plan protects {named(system.network, plan.protected)}. Make the trips long."))
    defence = Defence(plan.protected, picker.picks)
    if picker.picks:
        _score(answer, defence, higher_wins=True, proved=plan.attack_proved)
    return picker, defence


def _score(answer: Answer, yours: Defence, *, higher_wins: bool, proved: bool) -> None:
    ruler = answer.ruler
    trips = ruler.average(evaluate(answer.system, yours)), ruler.average(answer.cost)
    st.caption(f"The score is the average trip{' in' * bool(ruler.unit)}{ruler.unit} after the attack.")
    show_score("Trip", *trips, higher_wins=higher_wins, proved=proved)
