"""Protecting against the solver's attacker or against chance, or attacking the solver's plan."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from countermove.figures.fortification.costs import Answer, answer_of
from countermove.figures.fortification.service_map import ServiceMap
from countermove.figures.fortification.words import named
from countermove.figures.moves import Move, Outcome, Picks, Score, Side, names_of
from countermove.figures.replay import Replay
from countermove.figures.travel import TravelWording
from countermove.network import Network
from countermove.problems.fortification import Defence, Plan, Settings, System, evaluate
from countermove.problems.fortification.budget import SiteBudget
from countermove.problems.fortification.evaluation import may_black_out
from countermove.problems.fortification.system import named_system
from countermove.problems.fortification.what_if import worst_attack
from countermove.solving import Solved

_FACILITIES = ("facility", "facilities")


def sides(solved: Solved[Settings, Plan]) -> tuple[Side, ...]:
    answer = answer_of(solved)
    system, plan = answer.system, answer.plan
    then = "The others fail at random." if answer.by_chance else "The attacker then makes its best reply."
    protect = Side(
        "protect_picks",
        "Protect",
        f"Click facilities to protect them. {then}",
        replace(
            _picks(system, system.protection_budget, {}, "Protected"), currency=answer.scale.wording.currency
        ),
        partial(_board, plan.facilities, ()),
        _protect,
        plan.protected,
        None if plan.greedy is None else plan.greedy.protected,
    )
    attack = Side(
        "destroy_picks",
        "Attack",
        f"The plan protects {named(system.network, plan.protected)}. Make the trips long.",
        _picks(
            system,
            system.attack_budget,
            dict.fromkeys(plan.protected, "That one is protected. Pick another."),
            "Destroyed",
        ),
        partial(_board, plan.facilities, plan.protected),
        _attack,
        plan.attacked,
    )
    return (protect,) if answer.by_chance else (protect, attack)


def _picks(system: System, allowance: SiteBudget, barred: Mapping[str, str], look: str) -> Picks:
    names = names_of(system.network, system.facilities)
    barred = {**barred, **dict.fromkeys(system.ids_of(allowance.barred), "That one is never protected.")}
    required = system.ids_of(allowance.required)
    if allowance.is_count:
        return Picks(names, allowance.most, _FACILITIES, None, required, barred, look=look)
    costs = dict(zip(system.facilities, allowance.costs.tolist(), strict=True))
    return Picks(names, allowance.amount, _FACILITIES, costs, required, barred, look=look)


def _board(
    facilities: tuple[str, ...], protected: tuple[str, ...], network: Network, settings: Settings
) -> Replay:
    system = named_system(network, replace(settings, facilities=facilities))
    return ServiceMap(system).still(Defence(protected, ()))


def _protect(solved: Solved[Settings, Plan], move: Move, **signals: Any) -> Outcome:
    answer = answer_of(solved)
    system, words, reply = answer.system, "", Defence(move, ())
    if not answer.by_chance:
        reply = worst_attack(solved.network, system.settings, move, stop=signals.get("stop"))
        words = f"The attacker's best reply destroys {named(solved.network, reply.attacked)}. "
    picture = ServiceMap(system).still(reply)
    if may_black_out(system, system.sites_of(move)):
        return Outcome("Some demand could still go unserved. Protect a site within its reach.", picture)
    if not reply.attack_proved:
        targets = named(solved.network, reply.attacked)
        return Outcome(f"The attacker was stopped early. It could destroy {targets}, or do worse.", picture)
    score = _score(answer, reply, higher_wins=False, proved=solved.result.status == "optimal")
    return Outcome(words + _unit(answer), picture, score)


def _attack(solved: Solved[Settings, Plan], move: Move, **_signals: object) -> Outcome:
    answer = answer_of(solved)
    defence = Defence(answer.plan.protected, move)
    score = _score(answer, defence, higher_wins=True, proved=answer.plan.attack_proved)
    return Outcome(_unit(answer), ServiceMap(answer.system).still(defence), score)


def _unit(answer: Answer) -> str:
    return score_in_words("cost" if answer.scale.wording.is_money else "average trip", answer.by_chance)


def score_in_words(what: str, is_expected: bool) -> str:
    return (
        f"The score is the expected {what}." if is_expected else f"The score is the {what} after the attack."
    )


def _score(answer: Answer, yours: Defence, *, higher_wins: bool, proved: bool) -> Score:
    cost = evaluate(answer.system, yours)
    return travel_score(answer.scale.wording, cost, answer.cost, higher_wins=higher_wins, proved=proved)


def travel_score(
    wording: TravelWording, yours: float, best: float, *, higher_wins: bool, proved: bool
) -> Score:
    scored = partial(Score, yours=yours, best=best, higher_wins=higher_wins, proved=proved)
    if wording.is_money:
        return scored(
            f"cost{wording.span}", write=wording.brief, factor=wording.factor, unit=wording.total_unit
        )
    return scored("average trip", write=wording.trip, factor=wording.trip_factor, unit=wording.unit)
