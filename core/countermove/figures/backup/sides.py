"""Placing one's own facilities, and seeing how far they are from the best."""

from dataclasses import replace
from typing import Any

import numpy as np

from countermove.figures.backup.service_map import bare_marks, framed, map_of, scene_for
from countermove.figures.backup.situation import (
    Answer,
    Service,
    at_largest_customers,
    own_service,
    served_by,
    wording_for,
)
from countermove.figures.moves import Move, Outcome, Picks, Rule, Score, Side, Spots, names_of
from countermove.figures.replay import Frame, Replay
from countermove.figures.style import YOURS
from countermove.figures.travel import wording_of
from countermove.network import Network
from countermove.problems.backup import PROBLEM, Instance, Plan, Settings, build_instance
from countermove.problems.backup.evaluation import expected_travel, plan_for
from countermove.problems.backup.instance import points_only
from countermove.problems.backup.suggestions import round_step
from countermove.text import count

_GRID_STEPS = 80
_FACILITIES = ("facility", "facilities")


def sides(solved: Answer) -> tuple[Side, ...]:
    instance, plan = build_instance(solved.network, solved.settings), solved.result.decision
    best: Move | None = plan.check_before.best_pair if plan and plan.check_before else None
    best = plan.places if plan and instance.goal == "pair" else best
    tempting: Move | None = solved.network.ids_of(at_largest_customers(instance)) or None
    rule: Rule
    if instance.points is not None and _is_anywhere(instance):
        rule = Spots(2, round_step(float(np.ptp(instance.points, axis=0).max()), _GRID_STEPS))
        prompt = "Click two spots to place your own pair of facilities."
        best, tempting = (
            move and tuple(map(tuple, instance.points[solved.network.indices_of(move)].tolist()))
            for move in (best, tempting)
        )
    else:
        sites = instance.candidates[np.argsort(-instance.demands[instance.candidates], kind="stable")]
        rule = Picks(names_of(solved.network, solved.network.ids_of(sites)), instance.count, _FACILITIES)
        spare = "With only one, both stand there." if instance.count == 2 else "Any left over share a place."
        prompt = (
            f"Click to place your own {count(instance.count, *_FACILITIES)}. {spare * (instance.count > 1)}"
        )
        best = best and tuple(dict.fromkeys(best))
    return (Side("picks", "Place the facilities", prompt.strip(), rule, _board, _play, best, tempting),)


def placement(move: Move) -> dict[str, Any]:
    """The settings that hold a move of two facilities."""
    if isinstance(move[0], str):
        return {"pair": (move[0], move[-1]), "sites": ()}
    return {"pair": (), "sites": move}


def plan_of_move(solved: Answer, move: Move) -> Plan | None:
    """Spots in the plane go to the nearest sites. Where something may change, a pair is not the plan."""
    instance = build_instance(solved.network, solved.settings)
    if instance.goal != "pair":
        return None
    if isinstance(move[0], str):
        return plan_for(instance, _filled(instance, solved.network.indices_of(move).tolist()).hosts)
    assert instance.points is not None
    places = instance.points[instance.candidates]
    return plan_for(instance, instance.candidates[[np.hypot(*(places - spot).T).argmin() for spot in move]])


def _is_anywhere(instance: Instance) -> bool:
    """Whether, in the plane, the facilities may stand between the nodes."""
    is_free = instance.goal == "pair" and instance.count == 2 and not instance.siting.lists_sites
    return is_free or instance.change == "coordinates"


def _board(network: Network, settings: Settings) -> Replay:
    instance = build_instance(network, settings)
    scene = scene_for(instance, wording_of(network, settings))
    return framed(scene, [Frame()], fixed=bare_marks(scene, instance))


def _filled(instance: Instance, picks: list[int]) -> Service:
    """Facilities that are left over join those whose failure would cost most."""
    losses = np.nan_to_num(served_by(instance, picks).losses)
    shared = [picks[each] for each in np.argsort(-losses, kind="stable")[: instance.count - len(picks)]]
    return served_by(instance, picks + shared)


def _play(solved: Answer, move: Move, **signals: Any) -> Outcome | None:
    network, settings, best, wording = solved.network, solved.settings, solved.result, wording_for(solved)
    instance, on_nodes = build_instance(network, settings), isinstance(move[0], str)
    if on_nodes:
        yours = _filled(instance, network.indices_of(move).tolist())
    else:
        yours = own_service(replace(instance, sites=np.array(move, float), pair=None))
    picture = map_of(yours, wording, ("Your move", YOURS))
    if (missing := (instance.count + 1) // 2 - len(move)) > 0:
        return Outcome(f"Place at least {missing:,} more: only two can share a place.", picture)
    if not np.isfinite(yours.travel):
        return Outcome("Some customers have no way to a facility or its backup. Place one nearer.", picture)
    if settings.change != "none":
        question = Settings(
            failure=settings.failure,
            norm=settings.norm,
            penalty=instance.penalty,
            time_limit=settings.time_limit,
        )
        best = PROBLEM.solve(
            network if on_nodes else points_only(network), question, stop=signals.get("stop")
        )
    if best.value is None:
        return None
    words = f"With {yours.in_words}, the average trip is {wording.trip(yours.travel)}."
    # Sites may lie anywhere, so the best pair of customers' places is not their optimum.
    words += "" if on_nodes else " The solver chooses among the customers' own places."
    least, proved = expected_travel(best.value, settings.failure), on_nodes and best.status == "optimal"
    unit = (wording.total_unit + wording.span).strip()
    score = Score(
        wording.noun,
        yours.travel,
        least,
        False,
        proved,
        write=wording.brief,
        factor=wording.factor,
        unit=unit,
    )
    return Outcome(words, picture, score)
