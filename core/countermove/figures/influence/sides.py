"""Picking seeds or blocks, and meeting the solver's on the same fresh scenarios."""

from dataclasses import replace
from typing import Any

from countermove.figures.influence.chances import YOUR_BLOCK, YOUR_SEED, chance_picture
from countermove.figures.influence.goals import goal_in_words, least_in_words
from countermove.figures.influence.words import Answer, reach_in_words
from countermove.figures.moves import Move, Outcome, Picks, Score, Side, names_of
from countermove.figures.replay import Replay
from countermove.network import Network
from countermove.problems.influence import Outlook, Settings
from countermove.problems.influence.campaign import campaign_of
from countermove.problems.influence.settings import currency_of_costs
from countermove.problems.influence.what_if import as_scored, head_to_head, plan_of, tempting_plan
from countermove.text import shorten


def sides(solved: Answer) -> tuple[Side, ...]:
    """There is none where no plan meets the goal, as there is then nothing to score a move against."""
    settings = solved.settings
    if settings.has_goal and solved.result.value is None:
        return ()
    key, title, prompt = "picks", "Seed", "Click people to seed them."
    if settings.has_rumour:
        key, title, prompt = "blocks", "Block", "Click people to block them, and hold the rumour back."
    elif settings.has_goal:
        least = "with as few as you can" if settings.cost_rule == "equal" else "for as little as you can"
        prompt += f" Reach {goal_in_words(solved)}{f', {least}' * settings.has_target}."
    rule = _rule(solved.network, settings)
    return (Side(key, title, prompt, rule, _board, _play, plan_of(solved), tempting_plan(solved)),)


def _rule(network: Network, settings: Settings) -> Picks:
    campaign, names, is_rumour = campaign_of(network, settings), names_of(network), settings.has_rumour
    never = "may never be blocked" if is_rumour else "may never be a seed"
    barred = dict.fromkeys(network.ids_of(campaign.never), never)
    barred |= dict.fromkeys(network.ids_of(campaign.sources), "is a source, and cannot be blocked")
    rule = Picks(
        names,
        settings.block or 0 if is_rumour else settings.seed_count,
        ("block", "blocks") if is_rumour else ("seed", "seeds"),
        look=YOUR_BLOCK if is_rumour else YOUR_SEED,
        currency=currency_of_costs(network, settings),
        required=network.ids_of(campaign.must),
        barred={node: f"{shorten(names[node])} {why}." for node, why in barred.items()},
    )
    if not settings.has_costs:
        return rule
    # Under a target, any lower limit than the cost of everyone would hint at the answer.
    budget = float(campaign.costs.sum()) if settings.budget is None else settings.budget
    return replace(rule, budget=budget, costs=dict(zip(network.ids, campaign.costs.tolist(), strict=True)))


def _board(network: Network, settings: Settings, plan: Move = (), outlook: Outlook | None = None) -> Replay:
    return chance_picture(network, settings, plan, outlook, is_yours=True)


def _play(solved: Answer, move: Move, **signals: Any) -> Outcome | None:
    settings = as_scored(solved)
    yours = head_to_head(solved.network, settings, move, plan_of(solved), stop=signals.get("stop"))
    if yours is None:
        return None
    board, reach, lead = (
        _board(solved.network, settings, move, yours.outlook),
        yours.outlook.reach.mean,
        yours.lead,
    )
    least = least_in_words(yours.outlook) if settings.floor is not None else ""
    expected = f"Your seeds are expected to reach {reach_in_words(reach)}{least}"
    if not yours.goal_met:
        return Outcome(
            f"{expected}. That falls short of {goal_in_words(solved)}, so it earns no score.", board
        )
    if settings.has_target:
        measure = "number of seeds" if settings.cost_rule == "equal" else "cost"
        score = Score(measure, yours.cost, solved.result.value or 0.0, False, False)
        return Outcome(f"{expected}, which meets the goal.", board, score)
    return Outcome(
        f"Both plans are scored on the same {yours.outlook.scenarios:,} fresh scenarios.",
        board,
        Score(
            f"rumour's {settings.objective}" if settings.has_rumour else settings.objective,
            reach,
            reach - lead.mean,
            higher_wins=not settings.has_rumour,
            proved=False,
            margin=lead.high - lead.mean,
            write=reach_in_words,
        ),
    )
