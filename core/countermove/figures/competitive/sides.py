"""Playing first against the solver, or playing the rival against the solver's seeds."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from countermove.figures.competitive.spread import spread_replay
from countermove.figures.competitive.words import seeds_in_words
from countermove.figures.moves import Move, Outcome, Picks, Score, Side, names_of
from countermove.figures.network import scene_of
from countermove.figures.replay import Replay
from countermove.figures.style import NEUTRAL
from countermove.network import Network
from countermove.network.currency import currency_of
from countermove.problems.competitive import Game, Plan, Settings, build_game, evaluate
from countermove.problems.competitive.game import PlayerBudget
from countermove.problems.competitive.what_if import best_reply
from countermove.solving import Solved

Answer = Solved[Settings, Plan]
_SEEDS = ("seed", "seeds")


def sides(solved: Answer) -> tuple[Side, ...]:
    game, best, _ = _parts(solved)
    network = game.network
    followed = np.bincount(network.arcs.tails, minlength=game.size)
    hubs = network.ids_of(game.leader.fill(np.argsort(-followed, kind="stable")))
    never = dict.fromkeys(network.ids_of(game.leader.never), "That one may never be a seed. Pick another.")
    held = dict.fromkeys(best.leader_seeds, "The leader holds that one. Pick another.")
    return (
        Side(
            "leader_picks",
            "Play first",
            "Click people to seed them. The rival then makes its best reply.",
            _picks(
                game,
                game.leader,
                required=network.ids_of(game.leader.must),
                barred=never,
                look="Our seed",
                currency=currency_of(network, "leader_cost"),
                whole=game.spend_all,
            ),
            partial(_board, network.ids_of(game.leader.must)),
            _play_first,
            best.leader_seeds,
            hubs if set(hubs) != set(best.leader_seeds) else None,
        ),
        Side(
            "follower_picks",
            "Play the rival",
            f"The leader holds {seeds_in_words(network, best.leader_seeds)}. "
            "Click people to push its profit down.",
            _picks(
                game,
                game.follower,
                barred=held,
                look="Rival's seed",
                currency=currency_of(network, "follower_cost"),
            ),
            partial(_board, best.leader_seeds),
            _play_rival,
            best.follower_seeds,
        ),
    )


def _parts(solved: Answer) -> tuple[Game, Plan, float]:
    assert solved.result.decision is not None and solved.result.value is not None
    return build_game(solved.network, solved.settings), solved.result.decision, solved.result.value


def _picks(game: Game, allowance: PlayerBudget, **options: Any) -> Picks:
    is_count = (allowance.costs == 1).all() and allowance.budget % 1 == 0
    costs = None if is_count else dict(zip(game.network.ids, allowance.costs.tolist(), strict=True))
    return Picks(names_of(game.network), allowance.budget, _SEEDS, costs, **options)


def _board(leader_seeds: tuple[str, ...], network: Network, settings: Settings) -> Replay:
    """It has the frames of a move played out, so that the picture keeps its size."""
    replay = _played(build_game(network, settings), Plan(leader_seeds, ()))
    waiting = [replace(each, caption="Your move will be played out here.") for each in replay.frames]
    return replay if leader_seeds else replace(replay, frames=waiting)


def _played(game: Game, plan: Plan) -> Replay:
    """On the same part of the network whatever the plan, so that the board never moves."""
    replay = spread_replay(game, plan, game.horizon, scene_of(game.network)).alone()
    seeds = names_of(game.network, (*plan.leader_seeds, *plan.follower_seeds))
    return replay.with_absent(seeds, "A seed elsewhere", NEUTRAL, "star-open")


def _play_first(solved: Answer, move: Move, **signals: Any) -> Outcome:
    game, _, best = _parts(solved)
    reply = best_reply(solved.network, solved.settings, move, stop=signals.get("stop"))
    assert reply.decision is not None and reply.value is not None
    is_best, theirs = reply.status == "optimal", seeds_in_words(game.network, reply.decision.follower_seeds)
    return Outcome(
        f"The rival's best reply {'is' if is_best else 'found so far is'} {theirs}.",
        _played(game, reply.decision),
        Score("profit", reply.value, best, True, proved=is_best and solved.result.status == "optimal"),
    )


def _play_rival(solved: Answer, move: Move, **_signals: object) -> Outcome:
    game, best, value = _parts(solved)
    plan = Plan(best.leader_seeds, move)
    score = Score("result", evaluate(game, plan), value, False, proved=best.reply_proved)
    return Outcome("The score is the profit that you leave the leader.", _played(game, plan), score)
