"""The methods of the competitive game, and its description for the rest of the program."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from core.competitive.decomposition import quick_reply, solve_decomposition
from core.competitive.evaluation import Plan, evaluate, plan_of
from core.competitive.exact import solve_exact
from core.competitive.game import Game, Purse, build_game
from core.competitive.heuristic import solve_heuristic
from core.competitive.settings import Settings
from core.network import Network
from core.solving import (
    Example,
    Interrupted,
    Method,
    Monitor,
    OnProgress,
    Problem,
    Result,
    Status,
    Stop,
    method_named,
)

METHODS = {
    "exact": Method("Exact", "Proves the best seeds and the rival's best reply."),
    "improved-decomposition": Method(
        "The paper's improved decomposition",
        "Proves the same answer by mixed-integer programs, far more slowly.",
    ),
    "decomposition": Method(
        "The paper's decomposition", "Proves the same answer by trying nearly every set of seeds."
    ),
    "heuristic": Method(
        "Local search", "Finds good seeds in large networks, with no proof that they are best."
    ),
}
UNPROVED_REPLY = "The value is against the best reply found; the rival may have a better one."

_SOLVERS: dict[str, Callable[[Game, Monitor[Plan], int], Status]] = {
    "exact": solve_exact,
    "improved-decomposition": lambda game, monitor, _: solve_decomposition(game, monitor, improved=True),
    "decomposition": lambda game, monitor, _: solve_decomposition(game, monitor, improved=False),
    "heuristic": solve_heuristic,
}


def solve(
    game: Game,
    method: str = "exact",
    time_limit: float | None = None,
    random_seed: int = 0,
    on_progress: OnProgress | None = None,
    stop: Stop | None = None,
) -> Result[Plan]:
    """The leader's best seeds and the rival's best reply to them.

    >>> from core.network.samples import load_sample
    >>> solve(build_game(load_sample("florentine"), Settings(threshold=1))).status
    'optimal'
    """
    method_named(method, METHODS)
    monitor: Monitor[Plan] = Monitor(method, time_limit, on_progress, stop)
    # However early the run ends, there is a legal answer.
    seeds = game.leader.fill(np.argsort(-game.network.degrees, kind="stable"))
    opening = plan_of(game, seeds, quick_reply(game, seeds), reply_proved=False)
    monitor.offer(opening, evaluate(game, opening))
    try:
        status = _SOLVERS[method](game, monitor, random_seed)
    except Interrupted:
        status = "stopped"
    result = monitor.result(status)
    return (
        result
        if result.decision and result.decision.reply_proved
        else replace(result, notes=(UNPROVED_REPLY,))
    )


def run(
    network: Network, settings: Settings, *, on_progress: OnProgress | None = None, stop: Stop | None = None
) -> Result[Plan]:
    game = build_game(network, settings)
    return solve(game, settings.method, settings.time_limit, settings.random_seed, on_progress, stop)


def _is_quick(network: Network, settings: Settings) -> bool:
    game = build_game(network, settings)

    def sets(purse: Purse) -> int:
        return math.comb(game.size, min(purse.seed_counts(purse.choices)[1], game.size // 2, 20))

    most = max(sets(game.leader), sets(game.follower))
    if settings.method == "heuristic":
        return game.size <= 200 and most < 1e12
    return settings.method == "exact" and most * (len(game.weights) + game.size) < 5e10


_IMPLIED = Example(Settings(threshold=2.0, time_limit=60.0), "karate")

PROBLEM = Problem(
    name="competitive",
    settings_type=Settings,
    decision_type=Plan,
    methods=METHODS,
    opening=_IMPLIED,
    implied=_IMPLIED,
    samples=("karate", "les-miserables", "florentine", "teaching"),
    run=run,
    check=build_game,
    rescore=lambda network, settings, plan: evaluate(build_game(network, settings), plan),
    is_quick=_is_quick,
    measure=lambda _: "Profit",
)
