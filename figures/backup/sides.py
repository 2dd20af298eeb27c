"""Placing a pair, and seeing how far it is from the best."""

from dataclasses import replace
from typing import Any

import numpy as np
import plotly.graph_objects as go

from core.backup import PROBLEM, Instance, Plan, Settings, build_instance
from core.backup.evaluation import expected_travel
from core.backup.instance import points_only
from core.backup.suggestions import round_step
from core.solving import Solved
from figures.backup.board import board
from figures.backup.situation import Service
from figures.moves import Move, Outcome, Picks, Rule, Score, Side, Spots, names_of

Answer = Solved[Settings, Plan]
_GRID_STEPS = 80


def sides(solved: Answer) -> tuple[Side, ...]:
    rule: Rule = Picks(names_of(solved.network), 2, ("facility", "facilities"))
    prompt = "Click two nodes to place your own pair. With only one, both facilities stand there."
    if (points := _plane(solved)) is not None:
        rule = Spots(2, round_step(float(np.ptp(points, axis=0).max()), _GRID_STEPS))
        prompt = "Click two spots to place your own pair of facilities."
    return (Side("picks", "Place a pair", prompt, rule, _board, _play),)


def placement(move: Move) -> dict[str, Any]:
    """The settings that hold a move."""
    if isinstance(move[0], str):
        return {"pair": (move[0], move[-1]), "sites": ()}
    return {"pair": (), "sites": move}


def _plane(solved: Answer) -> Any:
    """The customers' positions, if facilities may stand anywhere among them."""
    anywhere = solved.settings.change in ("none", "coordinates")
    return build_instance(solved.network, solved.settings).points if anywhere else None


def _board(solved: Answer) -> go.Figure:
    instance = build_instance(solved.network, solved.settings)
    if _plane(solved) is None:
        return board(instance, [], None)
    return _with_sites(instance, np.zeros((0, 2)))


def _with_sites(instance: Instance, sites: Any) -> go.Figure:
    return board(replace(instance, sites=sites), [], sites)


def _play(solved: Answer, move: Move, **signals: Any) -> Outcome | None:
    network, settings, best = solved.network, solved.settings, solved.result
    instance = build_instance(network, replace(settings, **placement(move)))
    if instance.sites is not None:
        network = points_only(network)
    if settings.change != "none":
        question = Settings(failure=settings.failure, norm=settings.norm, time_limit=settings.time_limit)
        best = PROBLEM.run(network, question, stop=signals.get("stop"))
    if best.value is None:
        return None
    yours, travel = Service(instance), expected_travel(best.value, settings.failure)
    words = f"Your pair is {yours.in_words}."
    if instance.sites is None:
        score = Score("travel", yours.travel, travel, False, proved=best.status == "optimal")
        return Outcome(words, board(instance, list(instance.own_pair), None), score)
    # Sites may lie anywhere, so the best pair of customers' places is not their optimum.
    return Outcome(
        f"{words} The solver chooses among the customers' own places.",
        _with_sites(instance, instance.sites),
        Score("travel", yours.travel, travel, False, proved=False),
    )
