"""The facilities with a plan's purchases and the attack on it: for the answer, and for each step."""

from countermove.figures.fortification.briefing import display_unit
from countermove.figures.fortification.resilience.answer import answer_of
from countermove.figures.fortification.resilience.words import assets_in_words, purchases_in_words
from countermove.figures.fortification.service_map import placements
from countermove.figures.replay import Replay
from countermove.figures.style import OURS, RIVAL
from countermove.problems.fortification import Plan, Settings
from countermove.problems.fortification.resilience.evaluation import attacked_in, model_for
from countermove.problems.fortification.resilience.steps import defence_at
from countermove.solving import Solved

_CAPTIONS = {
    "improved": "{Buying} gives {cost}{attack}, the best so far.",
    "beaten": "{Buying} gives {cost}{attack}: no better than the best so far.",
    "guessed": "{Buying} gives at least {cost}{attack}. That is yet to be proved.",
    "branched": "The most promising plans left begin by {buying}. None gives less than {lower}.",
    "finished": "No plan is left that could do better than {buying}.",
}
_BOUND = "No plan gives less than {lower}."


def picture(solved: Solved[Settings, Plan]) -> Replay:
    answer = answer_of(solved)
    model, plan = answer.model, answer.plan
    caption = f"The plan: {purchases_in_words(model, plan.defence)}."
    if attacked := attacked_in(model, plan.defence):
        caption += f" The attack: {assets_in_words(model, attacked)}."
    board = placements(solved.network, [((*plan.facilities, *plan.opened), caption)], solved.settings)
    board = board.marked(
        sorted({*plan.opened, *plan.protected, *plan.expanded}), "Invested in", OURS, "circle-open"
    )
    return board.marked(plan.attacked, "Destroyed", RIVAL, "circle-x-open")


def retrace(solved: Solved[Settings, Plan]) -> Replay:
    steps, plan, network = solved.result.steps, solved.result.decision, solved.network
    say = display_unit(solved).say
    frames = []
    for step in steps:
        defence, words = defence_at(step), {"cost": say(step.tried), "lower": say(step.at.lower_bound)}
        caption = _BOUND.format(**words)
        if plan is not None and step.kind in _CAPTIONS and "facilities" not in step.nodes:
            model = model_for(network, solved.settings, plan)
            buying, attacked = purchases_in_words(model, defence), attacked_in(model, defence)
            words |= {"buying": buying, "Buying": buying[0].upper() + buying[1:]}
            words["attack"] = f", with {assets_in_words(model, attacked)} taken out" if attacked else ""
            caption = _CAPTIONS[step.kind].format(**words)
        frames.append(
            (step.nodes.get("facilities") or (*(plan.facilities if plan else ()), *defence.opened), caption)
        )
    return placements(network, frames, solved.settings)
