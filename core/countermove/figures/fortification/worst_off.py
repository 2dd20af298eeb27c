"""The customers who suffer most from the worst that the plan leaves open."""

from countermove.figures.briefing import Exhibit
from countermove.figures.fortification.resilience.answer import Answer, answer_of
from countermove.figures.worst_off import worst_hit
from countermove.problems.fortification import Plan, Settings
from countermove.problems.fortification.resilience.what_if import (
    State,
    event_outcomes,
    normal_state,
    shortfall_in,
    single_losses,
    state_of,
)
from countermove.solving import Solved
from countermove.text import shorten


def worst_off(solved: Solved[Settings, Plan]) -> Exhibit | None:
    answer = answer_of(solved)
    model = answer.model
    calm = normal_state(model, answer.plan.defence)
    when, state = _worst_state(answer, calm)
    names = [model.network.labels[node] for node in model.customers]
    unserved = shortfall_in(state).unserved
    return worst_hit(answer.wording, names, calm.mean_trips, state.mean_trips, unserved, when)


def _worst_state(answer: Answer, calm: State) -> tuple[str, State]:
    model, defence = answer.model, answer.plan.defence
    if answer.is_attack:
        state = state_of(model, defence)
        return "After the attack" if state.down else "Normally", state
    if outcomes := event_outcomes(model, defence) if model.hits else []:
        worst = max(outcomes, key=lambda each: each.with_plan.cost)
        return f"During “{shorten(worst.event.name)}”", worst.with_plan
    for asset in single_losses(model, defence):
        if asset not in calm.plan.protected and model.failures is not None and model.failures[asset] > 0:
            return f"If {shorten(model.assets.label(asset))} fails", State(
                model, calm.plan, frozenset([asset])
            )
    return "Normally", calm
