"""The methods of the competitive game, and its description for the rest of the program."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from countermove.network import Network
from countermove.network.roles import DIRECTION, Need
from countermove.notes import Note
from countermove.problems.competitive import examples
from countermove.problems.competitive.decomposition import quick_reply, solve_decomposition
from countermove.problems.competitive.effort import exact_caution, is_quick, paper_caution, reply_is_quick
from countermove.problems.competitive.evaluation import Plan, evaluate, plan_of
from countermove.problems.competitive.exact import solve_exact
from countermove.problems.competitive.game import Game, build_game
from countermove.problems.competitive.heuristic import solve_heuristic
from countermove.problems.competitive.replies import Rival
from countermove.problems.competitive.settings import Settings
from countermove.problems.competitive.simulator import Simulator
from countermove.problems.competitive.suiting import FITS
from countermove.solving import (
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
from countermove.text import PEOPLE, number

METHODS = {
    "exact": Method("Exact", "Proves the best seeds and the rival's best reply.", caution=exact_caution),
    "improved-decomposition": Method(
        "The paper's improved decomposition",
        "Proves the same answer by mixed-integer programs, far more slowly.",
        examples.IMPROVED_DECOMPOSITION,
        partial(paper_caution, "improved-decomposition"),
    ),
    "decomposition": Method(
        "The paper's decomposition",
        "Proves the same answer by trying nearly every set of seeds.",
        examples.DECOMPOSITION,
        partial(paper_caution, "decomposition"),
    ),
    "heuristic": Method(
        "Local search", "Finds good seeds in large networks, with no proof that they are best."
    ),
}
UNPROVED_REPLY = Note.of(
    "reply-unproved", "The value is against the best reply found; the rival may have a better one."
)

_SOLVERS: dict[str, Callable[[Game, Monitor[Plan], int], Status]] = {
    "exact": solve_exact,
    "improved-decomposition": lambda game, monitor, _: solve_decomposition(game, monitor, improved=True),
    "decomposition": lambda game, monitor, _: solve_decomposition(game, monitor, improved=False),
    "heuristic": solve_heuristic,
}


def search(game: Game, monitor: Monitor[Plan], random_seed: int = 0) -> Result[Plan]:
    """Run the monitor's method on a game, which a what-if may have altered."""
    method = monitor.method
    method_named(method, METHODS)
    # However early the run ends, there is a legal answer.
    seeds = game.leader.fill(game.by_connections)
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


def _solve(
    network: Network, settings: Settings, *, on_progress: OnProgress | None = None, stop: Stop | None = None
) -> Result[Plan]:
    """The leader's best seeds and the rival's best reply to them, beside the tempting plan's.

    >>> from countermove.reading.samples import load_sample
    >>> PROBLEM.solve(load_sample("florentine"), Settings(threshold=1)).status
    'optimal'
    """
    game = build_game(network, settings)
    result = search(
        game, Monitor(settings.method, settings.time_limit, on_progress, stop), settings.random_seed
    )
    if result.decision is None or not reply_is_quick(game):
        return result
    rival = Rival(Simulator(game, Monitor()))
    reply = rival.best_reply(rival.good_reply(game.leader.fill(game.by_connections)))
    tempting = plan_of(game, reply.leader, reply.follower, reply.proved)
    return replace(result, decision=replace(result.decision, tempting=tempting))


def _rescore(network: Network, settings: Settings, plan: Plan) -> float:
    game = build_game(network, settings)
    if plan.tempting is not None:
        evaluate(game, plan.tempting)
    return evaluate(game, plan)


def _needs(_network: Network, settings: Settings) -> tuple[Need, ...]:
    weight = {"given": "1", "constant": number(settings.constant_weight), "random": "1 or 2, at random"}
    negative = settings.threshold if settings.negative_threshold is None else settings.negative_threshold
    return (
        DIRECTION,
        Need("weight", weight[settings.weights], "links", may_use_column=settings.weights == "given"),
        Need("value"),
        Need("positive_threshold", number(settings.threshold), is_quiet=True),
        Need("negative_threshold", number(negative), is_quiet=True),
        *(Need(role, number(settings.seed_cost), is_quiet=True) for role in ("leader_cost", "follower_cost")),
    )


PROBLEM = Problem(
    name="competitive",
    settings_type=Settings,
    decision_type=Plan,
    methods=METHODS,
    opening=examples.OPENING,
    implied=examples.IMPLIED,
    samples=("village", "karate", "les-miserables", "florentine", "teaching", "school", "creators"),
    solver=_solve,
    check=build_game,
    rescore=_rescore,
    is_quick=is_quick,
    measure=lambda _: "Profit",
    fits=FITS,
    needs=_needs,
    nouns=PEOPLE,
)
