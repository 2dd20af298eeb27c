"""Picking seeds, and meeting the solver's on the same fresh scenarios."""

from typing import Any

import plotly.graph_objects as go

from core.influence import Outlook, Seeding, Settings
from core.influence.what_if import contest
from core.solving import Solved
from figures.influence.focus import scene_for
from figures.influence.spread import chance_picture
from figures.moves import Move, Outcome, Picks, Score, Side, names_of
from figures.style import YOURS

Answer = Solved[Settings, Seeding]


def sides(solved: Answer) -> tuple[Side, ...]:
    rule = Picks(names_of(solved.network), solved.settings.seed_count, ("seed", "seeds"))
    prompt = "Click nodes to seed them. They are tried on the same fresh scenarios as the solver's seeds."
    return (Side("picks", "Seed", prompt, rule, _board, _play, _best(solved).seeds),)


def _best(solved: Answer) -> Seeding:
    assert solved.result.decision is not None
    return solved.result.decision


def _board(solved: Answer, seeds: Move = (), outlook: Outlook | None = None) -> go.Figure:
    return chance_picture(scene_for(solved.network, _best(solved)), seeds, outlook, YOURS, "Your seed")


def _play(solved: Answer, move: Move, **signals: Any) -> Outcome | None:
    yours = contest(solved.network, solved.settings, move, _best(solved).seeds, stop=signals.get("stop"))
    if yours is None:
        return None
    reach, lead = yours.outlook.reach.mean, yours.lead
    return Outcome(
        f"Both plans are scored on the same {yours.outlook.scenarios:,} fresh scenarios.",
        _board(solved, move, yours.outlook),
        Score("reach", reach, reach - lead.mean, True, proved=False, margin=lead.high - lead.mean),
    )
