"""Protecting against the solver's attacker, or attacking the solver's plan."""

from dataclasses import replace
from typing import Any

import plotly.graph_objects as go

from core.fortification import Defence, Plan, Settings, evaluate
from core.fortification.what_if import worst_attack
from core.solving import Solved
from figures.fortification.costs import NORMAL_SERVICE, Answer, answer_of
from figures.fortification.service_map import ServiceMap
from figures.fortification.words import named
from figures.moves import Move, Outcome, Picks, Score, Side, names_of

_FACILITIES = ("facility", "facilities")


def sides(solved: Solved[Settings, Plan]) -> tuple[Side, ...]:
    answer = answer_of(solved)
    system, plan = answer.system, answer.plan
    names = names_of(system.network, system.facilities)
    shielded = dict.fromkeys(plan.protected, "That one is protected. Pick another.")
    return (
        Side(
            "protect_picks",
            "Protect",
            "Click facilities to protect them. The attacker then makes its best reply.",
            Picks(names, system.protect, _FACILITIES),
            _open_board,
            _protect,
            plan.protected,
            None if plan.greedy is None else plan.greedy.protected,
        ),
        Side(
            "destroy_picks",
            "Attack",
            f"The plan protects {named(system.network, plan.protected)}. Make the trips long.",
            Picks(names, system.attack, _FACILITIES, barred=shielded),
            _protected_board,
            _attack,
            plan.attacked,
        ),
    )


def _open_board(solved: Solved[Settings, Plan]) -> go.Figure:
    return ServiceMap(answer_of(solved).system).figure(NORMAL_SERVICE)


def _protected_board(solved: Solved[Settings, Plan]) -> go.Figure:
    answer = answer_of(solved)
    return ServiceMap(answer.system).figure(Defence(answer.plan.protected, ()))


def _protect(solved: Solved[Settings, Plan], move: Move, **signals: Any) -> Outcome:
    answer = answer_of(solved)
    settings = replace(solved.settings, facilities=answer.system.facilities)
    reply = worst_attack(solved.network, settings, move, stop=signals.get("stop"))
    targets, picture = named(solved.network, reply.attacked), ServiceMap(answer.system).figure(reply)
    if not reply.attack_proved:
        return Outcome(f"The attacker was stopped early. It could destroy {targets}, or do worse.", picture)
    score = _score(answer, reply, higher_wins=False, proved=solved.result.status == "optimal")
    return Outcome(f"The attacker's best reply destroys {targets}. {_unit(answer)}", picture, score)


def _attack(solved: Solved[Settings, Plan], move: Move, **_signals: object) -> Outcome:
    answer = answer_of(solved)
    defence = Defence(answer.plan.protected, move)
    score = _score(answer, defence, higher_wins=True, proved=answer.plan.attack_proved)
    return Outcome(_unit(answer), ServiceMap(answer.system).figure(defence), score)


def _unit(answer: Answer) -> str:
    unit = answer.ruler.unit
    return f"The score is the average trip{' in' * bool(unit)}{unit} after the attack."


def _score(answer: Answer, yours: Defence, *, higher_wins: bool, proved: bool) -> Score:
    average = answer.ruler.average
    return Score("trip", average(evaluate(answer.system, yours)), average(answer.cost), higher_wins, proved)
