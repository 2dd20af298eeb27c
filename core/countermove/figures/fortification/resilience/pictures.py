"""The answer played out on the map, and each step of its proof."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from countermove.figures.fortification.base_map import PROTECTED
from countermove.figures.fortification.briefing import display_unit
from countermove.figures.fortification.resilience.answer import Answer, answer_of
from countermove.figures.fortification.resilience.captions import cost_in_words, joined, strain_in_words
from countermove.figures.fortification.resilience.event_replay import event_replay
from countermove.figures.fortification.resilience.state_map import StateMap, without_idle_legend
from countermove.figures.fortification.resilience.words import assets_in_words, purchases_in_words
from countermove.figures.fortification.service_map import placements
from countermove.figures.fortification.steps import only_placed
from countermove.figures.replay import Frame, Replay
from countermove.problems.fortification import Defence, Plan, Settings
from countermove.problems.fortification.resilience.evaluation import attacked_in, model_for
from countermove.problems.fortification.resilience.model import Model
from countermove.problems.fortification.resilience.purchases import Purchases
from countermove.problems.fortification.resilience.steps import defence_at
from countermove.problems.fortification.resilience.what_if import (
    State,
    critical_roads,
    normal_state,
    state_of,
)
from countermove.problems.fortification.settings import ATTACK, EVENTS
from countermove.solving import Solved, Step
from countermove.text import capital

_CAPTIONS = {
    "improved": "{Buying} gives {cost}{attack}, the best so far.",
    "beaten": "{Buying} gives {cost}{attack}: no better than the best so far.",
    "guessed": "{Buying} gives at least {cost}{attack}. That is yet to be proved.",
    "branched": "The most promising plans left begin by {buying}. None gives less than {lower}.",
    "finished": "No plan is left that could do better than {buying}.",
}
_BOUND = "No plan gives less than {lower}."


class _Stage(NamedTuple):
    name: str
    state: State
    cost: str
    words: str = ""


def picture(solved: Solved[Settings, Plan]) -> Replay:
    answer = answer_of(solved)
    if answer.settings.threat == EVENTS:
        return event_replay(answer)
    stages = _under_attack(answer) if answer.is_attack else _under_chance(answer)
    drawing = StateMap(answer.model, [stage.state for stage in stages])
    frames = [
        Frame(
            drawing.traces(state, with_risks=not answer.is_attack),
            joined(words, strain_in_words(answer, state)),
            f"{step}. {name}\n{cost}" if len(stages) > 1 else "",
        )
        for step, (name, state, cost, words) in enumerate(stages, 1)
    ]
    frames = without_idle_legend(frames, [PROTECTED] * bool(answer.plan.protected))
    return Replay(drawing.ground(), frames, len(frames) - 1, milliseconds=2600)


def poster(solved: Solved[Settings, Plan]) -> Replay:
    """The opening frame, whose legend need not explain the other frames."""
    replay = picture(solved)
    return Replay(replay.ground, without_idle_legend([replay.frames[replay.start]]))


def _under_attack(answer: Answer) -> list[_Stage]:
    model, plan = answer.model, answer.plan

    def stage(name: str, state: State, words: str = "") -> _Stage:
        return _Stage(name, state, cost_in_words(answer, state.cost), words)

    def attacked(name: str, defence: Defence) -> _Stage:
        state = state_of(model, defence)
        worst = "Worst attack" if defence.attack_proved else "Worst attack found"
        return stage(f"{worst}{name}", state, f"It takes out {assets_in_words(model, state.down)}.")

    stages = [stage("Normal service", normal_state(model))]
    if model.attack_budget.most:
        stages.append(attacked(", no plan", plan.unprotected))
    if critical := next(iter(critical_roads(model)), None):
        state, words = State(model, Purchases(), frozenset([critical])), _critical_in_words(model, critical)
        is_the_attack = stages[-1].state.down == state.down
        stages[1 : 1 + is_the_attack] = [stage("The critical road", state, words)]
    if answer.has_bought:
        bought = f"The plan is {purchases_in_words(model, plan.defence)}."
        stages.append(stage("The plan", normal_state(model, plan.defence), bought))
        stages += [attacked(" left", plan.defence)] * bool(model.attack_budget.most)
    return stages


def _critical_in_words(model: Model, critical: int) -> str:
    first = len(model.assets.sites)
    traffic = normal_state(model).traffic
    busiest = first + int(np.argmax(traffic[first:]))
    words = f"No road costs more to lose than {model.assets.label(critical)}"
    if traffic[busiest] <= traffic[critical]:
        return f"{words}, which is also the busiest."
    return f"{words}. The busiest is {model.assets.label(busiest)}."


def _under_chance(answer: Answer) -> list[_Stage]:
    model, defence = answer.model, answer.plan.defence

    def expected(cost: float) -> str:
        return "could leave demand unserved" if np.isinf(cost) else f"expected {cost_in_words(answer, cost)}"

    calm = "The map shows service with nothing down."
    stages = [_Stage("No plan", normal_state(model), expected(answer.unprotected), calm)]
    if answer.has_bought:
        stages.append(_Stage("The plan", normal_state(model, defence), expected(answer.cost), calm))
    return stages


def retrace(solved: Solved[Settings, Plan]) -> Replay:
    steps, plan, network = solved.result.steps, solved.result.decision, solved.network
    say = display_unit(solved).say
    if plan is None or only_placed(solved.result):
        usual: Sequence[str] = plan.facilities if plan else solved.settings.facilities or ()
        captioned = [
            (step.nodes.get("facilities") or usual, _BOUND.format(lower=say(step.at.lower_bound)))
            for step in steps
        ]
        return placements(network, captioned, solved.settings)
    model = model_for(network, solved.settings, plan)

    def caption(step: Step) -> str:
        defence = defence_at(step)
        buying, attacked = purchases_in_words(model, defence), attacked_in(model, defence)
        return _CAPTIONS.get(step.kind, _BOUND).format(
            buying=buying,
            Buying=capital(buying),
            attack=f", with {assets_in_words(model, attacked)} taken out" if attacked else "",
            cost=say(step.tried),
            lower=say(step.at.lower_bound),
        )

    # Many steps consider the same plan.
    states = {defence: state_of(model, defence) for defence in dict.fromkeys(map(defence_at, steps))}
    drawing, with_risks = StateMap(model, states.values()), model.settings.threat != ATTACK
    traces = {defence: drawing.changes(state, with_risks) for defence, state in states.items()}
    frames = [Frame(traces[defence_at(step)], caption(step)) for step in steps]
    return Replay(drawing.ground(with_customers=True), without_idle_legend(frames))
