"""Picking seeds, and meeting the solver's on the same fresh scenarios."""

from dataclasses import replace
from typing import Any

from countermove.figures.influence.chances import chance_picture
from countermove.figures.influence.focus import board_scene
from countermove.figures.influence.words import Answer, reach_in_words, seeding_of
from countermove.figures.moves import Move, Outcome, Picks, Score, Side, names_of
from countermove.figures.replay import Replay
from countermove.figures.style import YOURS
from countermove.network import Network
from countermove.problems.influence import Outlook, Settings
from countermove.problems.influence.campaign import best_connected, campaign_of, node_costs
from countermove.problems.influence.what_if import as_scored, head_to_head
from countermove.text import shorten

_YOURS = "Your seed"


def sides(solved: Answer) -> tuple[Side, ...]:
    network, settings = solved.network, solved.settings
    if settings.has_goal or settings.has_rumour:
        return ()
    campaign, names = campaign_of(network, settings), names_of(network)
    rule = Picks(
        names,
        settings.seed_count,
        ("seed", "seeds"),
        look=_YOURS,
        required=network.ids_of(campaign.must),
        barred={
            node: f"{shorten(names[node])} may never be a seed." for node in network.ids_of(campaign.never)
        },
    )
    if settings.budget is not None:
        costs = dict(zip(network.ids, campaign.costs.tolist(), strict=True))
        rule = replace(rule, budget=settings.budget, costs=costs)
    prompt = "Click nodes to seed them."
    tempting = network.ids_of([*campaign.fixed, *best_connected(network, campaign)])
    return (Side("picks", "Seed", prompt, rule, _board, _play, seeding_of(solved).seeds, tempting),)


def _board(network: Network, settings: Settings, seeds: Move = (), outlook: Outlook | None = None) -> Replay:
    costs = None if settings.budget is None else node_costs(network, settings)
    return chance_picture(board_scene(network), seeds, outlook, YOURS, _YOURS, costs)


def _play(solved: Answer, move: Move, **signals: Any) -> Outcome | None:
    settings = as_scored(solved)
    yours = head_to_head(solved.network, settings, move, seeding_of(solved).seeds, stop=signals.get("stop"))
    if yours is None:
        return None
    reach, lead = yours.outlook.reach.mean, yours.lead
    margin = lead.high - lead.mean
    return Outcome(
        f"Both plans are scored on the same {yours.outlook.scenarios:,} fresh scenarios.",
        _board(solved.network, settings, move, yours.outlook),
        Score(settings.objective, reach, reach - lead.mean, True, False, margin, write=reach_in_words),
    )
