"""Spending the budget against the solver's attacker, events or chance, or attacking the solver's plan."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from countermove.errors import InputError
from countermove.figures.fortification.base_map import PROTECTED
from countermove.figures.fortification.resilience.answer import Answer, answer_of, demand_in_words
from countermove.figures.fortification.resilience.captions import joined, strain_in_words
from countermove.figures.fortification.resilience.road_marks import CUT_ROAD
from countermove.figures.fortification.resilience.shopping import Offer, Shopping
from countermove.figures.fortification.resilience.state_map import StateMap, without_idle_legend
from countermove.figures.fortification.resilience.words import assets_in_words, purchases_in_words
from countermove.figures.fortification.sides import score_in_words, travel_score
from countermove.figures.moves import Move, Outcome, Picks, Score, Side
from countermove.figures.replay import Frame, Replay
from countermove.figures.travel import wording_of
from countermove.network import Network
from countermove.network.layout import given_positions
from countermove.problems.fortification import Defence, Plan, Settings
from countermove.problems.fortification.resilience.building import model_of
from countermove.problems.fortification.resilience.chance import PROVED_GAP
from countermove.problems.fortification.resilience.evaluation import (
    NOTHING,
    attacked_in,
    defence_of,
    evaluate,
    purchases_of,
)
from countermove.problems.fortification.resilience.model import Model
from countermove.problems.fortification.resilience.purchases import PROTECT, Purchases
from countermove.problems.fortification.resilience.what_if import (
    VERBS,
    State,
    best_reply,
    event_outcomes,
    normal_state,
    state_of,
)
from countermove.problems.fortification.settings import ATTACK, CHANCE, EVENTS, ROADS, SITES
from countermove.solving import Solved
from countermove.text import shorten

_NOUNS = {SITES: ("facility", "facilities"), ROADS: ("road", "roads"), "both": ("target", "targets")}
_CLICKED = {SITES: "facilities", ROADS: "roads", "both": "facilities or roads"}
_THEN = {
    ATTACK: "The attacker then makes its best reply.",
    CHANCE: "What is not protected fails at random.",
    EVENTS: "Each event then takes out what is not protected.",
}


def sides(solved: Solved[Settings, Plan]) -> tuple[Side, ...]:
    answer = answer_of(solved)
    model, plan, settings = answer.model, answer.plan, answer.settings
    rule = _shopping(model)
    prompt = f"Click {_CLICKED[settings.targets]} to protect them."
    if settings.invest is not None:
        prompt = "Click a site to protect, open or expand it: each click gives its next choice."
        prompt += " Click a road to protect it." * (settings.targets != SITES)
    buy = Side(
        "protect_picks",
        "Protect" if settings.invest is None else "Invest",
        f"{prompt} {_THEN[settings.threat]}",
        rule,
        partial(_board, plan.facilities, NOTHING, frozenset(offer.look for offer in rule.offers.values())),
        _buy,
        move_of(model, plan.defence),
        (plan.greedy and move_of(model, plan.greedy)) or None,
    )
    if not (answer.is_attack and model.attack_budget.most):
        return (buy,)
    look = CUT_ROAD if settings.targets == ROADS else "Destroyed"
    attack = Side(
        "destroy_picks",
        "Attack",
        f"The plan is {purchases_in_words(model, plan.defence)}. "
        f"Click {_CLICKED[settings.targets]} to take them out.",
        _targets(model, purchases_of(model, plan.defence), look),
        partial(
            _board, plan.facilities, replace(plan.defence, attacked=(), attacked_roads=()), frozenset([look])
        ),
        _attack,
        tuple(map(model.assets.key, attacked_in(model, plan.defence))),
    )
    return buy, attack


def _pick(model: Model, kind: int, asset: int) -> str:
    """A protection goes by the bare key, as it does where nothing else can be bought."""
    key = model.assets.key(asset)
    return key if kind == PROTECT else f"{VERBS[kind]}: {key}"


def _on_sale(model: Model) -> dict[str, tuple[int, int]]:
    """By pick, its kind of purchase and its asset."""
    return {
        _pick(model, kind, asset): (kind, asset)
        for asset, kind in np.argwhere(np.isfinite(model.market.costs.T)).tolist()
    }


def move_of(model: Model, defence: Defence) -> Move:
    return tuple(_pick(model, *item) for item in purchases_of(model, defence).items())


def defence_in(model: Model, move: Move) -> Defence:
    """What a move buys, before any reply."""
    items = list(map(_on_sale(model).__getitem__, move))
    kinds = range(len(VERBS))
    return defence_of(
        model, Purchases._make(frozenset(at for own, at in items if own == kind) for kind in kinds)
    )


def _shopping(model: Model) -> Shopping:
    market, assets, on_sale = model.market, model.assets, _on_sale(model)
    is_investing = model.settings.invest is not None
    return Shopping(
        {
            pick: f"{VERBS[kind].capitalize()} " * is_investing + assets.label(asset)
            for pick, (kind, asset) in on_sale.items()
        },
        int(market.amount) if market.is_count else market.amount,
        ("purchase", "purchases") if is_investing else _NOUNS[model.settings.targets],
        None if market.is_count else {pick: float(market.costs[item]) for pick, item in on_sale.items()},
        tuple(_pick(model, *item) for item in market.required.items()),
        look=PROTECTED,
        currency=wording_of(model.network, model.settings).currency,
        offers={
            pick: Offer(kind, assets.key(asset), asset >= len(assets.sites))
            for pick, (kind, asset) in on_sale.items()
        },
    )


def _targets(model: Model, plan: Purchases, look: str) -> Picks:
    budget, assets = model.attack_budget, model.assets
    targets = {assets.key(asset): asset for asset in np.flatnonzero(np.isfinite(budget.costs)).tolist()}
    barred = dict.fromkeys(map(assets.key, plan.protected), "That one is protected. Pick another.")
    barred |= dict.fromkeys(map(assets.key, model.market.layout(plan).closed), "That one is not open.")
    return Picks(
        {key: assets.label(asset) for key, asset in targets.items()},
        budget.amount,
        _NOUNS[model.settings.targets],
        None if budget.is_count else {key: float(budget.costs[asset]) for key, asset in targets.items()},
        barred=barred,
        look=look,
    )


def state_picture(
    state: State, kept: frozenset[str] = frozenset(), is_half: bool = False, at_rest: bool = False
) -> Replay:
    """The legend has the `kept` entries even if nothing is drawn for them. `at_rest` shows the risks."""
    model = state.model
    # Without positions, drawing other nodes would lay out the board afresh.
    drawing = StateMap(model, [state] * (given_positions(model.network) is not None))
    circles = drawing.circles(model.settings.events) if at_rest and model.hits else []
    frame = Frame([*circles, *drawing.traces(state, with_risks=at_rest)])
    return drawing.still(without_idle_legend([frame], kept)[0].traces, is_half)


def _board(
    facilities: tuple[str, ...], bought: Defence, looks: frozenset[str], network: Network, settings: Settings
) -> Replay:
    model = model_of(network, settings if settings.facilities else replace(settings, facilities=facilities))
    return state_picture(normal_state(model, bought), looks, at_rest=True)


def _buy(solved: Solved[Settings, Plan], move: Move, **signals: Any) -> Outcome:
    answer = answer_of(solved)
    model, defence = answer.model, defence_in(answer.model, move)
    try:
        reply = best_reply(solved.network, model.settings, defence, stop=signals.get("stop"))
        cost = evaluate(model, reply)
    except InputError as error:
        if error.note.kind != "unserved":
            raise
        reply, cost = defence, np.inf
    state, words = state_of(model, reply), ""
    if answer.is_attack:
        words = f"The attacker's best reply takes out {assets_in_words(model, state.down)}."
    picture = state_picture(state, at_rest=not answer.is_attack)
    if np.isinf(cost):
        return Outcome("Some demand could still go unserved. Buy something within its reach.", picture)
    if not reply.attack_proved:
        return Outcome(f"The reply was stopped early. It costs at least {answer.brief(cost)}.", picture)
    if model.hits:
        usual = state.cost
        worst = max(
            event_outcomes(model, reply), key=lambda each: each.event.share * (each.with_plan.cost - usual)
        )
        words = f'What still hurts most is "{shorten(worst.event.name)}".' * (worst.with_plan.cost > usual)
    score = _score(answer, cost, higher_wins=False, proved=answer.is_optimal)
    return Outcome(joined(words, _beyond(answer, state), _unit(answer)), picture, score)


def _attack(solved: Solved[Settings, Plan], move: Move, **_signals: object) -> Outcome:
    answer = answer_of(solved)
    model = answer.model
    state = State(
        model, purchases_of(model, answer.plan.defence), frozenset(map(model.assets.by_key.__getitem__, move))
    )
    score = _score(answer, state.cost, higher_wins=True, proved=answer.plan.attack_proved)
    return Outcome(joined(_beyond(answer, state), _unit(answer)), state_picture(state), score)


def _beyond(answer: Answer, state: State) -> str:
    return strain_in_words(answer, state) if answer.is_attack and answer.settings.within is not None else ""


def _unit(answer: Answer) -> str:
    what = "cost" if answer.wording.is_money else "average trip"
    return score_in_words(what if answer.counts_travel else answer.noun, is_expected=not answer.is_attack)


def _score(answer: Answer, yours: float, *, higher_wins: bool, proved: bool) -> Score:
    score = travel_score(answer.wording, yours, answer.cost, higher_wins=higher_wins, proved=proved)
    if not answer.counts_travel:
        write = partial(demand_in_words, answer.wording)
        score = replace(score, measure=answer.noun, write=write, factor=1.0, unit="")
    is_bounded = answer.settings.threat == CHANCE and answer.model.capacities is not None
    return replace(score, margin=PROVED_GAP * answer.cost * is_bounded)
