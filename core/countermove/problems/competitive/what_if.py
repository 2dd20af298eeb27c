"""Side questions: the reply to given seeds, and the plan that ignores the rival."""

from dataclasses import replace

from countermove.network import Network
from countermove.problems.competitive.evaluation import Plan, evaluate
from countermove.problems.competitive.game import Game, Seeds, build_game
from countermove.problems.competitive.problem import search
from countermove.problems.competitive.replies import Rival
from countermove.problems.competitive.settings import Settings
from countermove.problems.competitive.simulator import Simulator
from countermove.problems.competitive.steps import Exchange, Reporter
from countermove.solving import Interrupted, Monitor, OnProgress, Result, Stop


def best_reply(
    network: Network,
    settings: Settings,
    seeds: tuple[str, ...],
    *,
    on_progress: OnProgress | None = None,
    stop: Stop | None = None,
) -> Result[Plan]:
    """The rival's best reply to the leader's `seeds`."""
    game = build_game(network, settings)
    return _reply(game, seeds, Monitor("exact", settings.time_limit, on_progress, stop))


def ignoring_the_rival(network: Network, settings: Settings, stop: Stop | None = None) -> tuple[str, ...]:
    """The seeds that are best with no rival, or the best found in half the time limit."""
    game = build_game(network, settings)
    alone = replace(game, follower=replace(game.follower, budget=0.0, costs=game.follower.costs + 1))
    half = None if settings.time_limit is None else settings.time_limit / 2
    method = "heuristic" if settings.method == "heuristic" else "exact"
    blind = search(alone, Monitor(method, half, stop=stop), settings.random_seed)
    assert blind.decision is not None
    return blind.decision.leader_seeds


def _reply(game: Game, seeds: tuple[str, ...], monitor: Monitor[Plan]) -> Result[Plan]:
    monitor.offer(Plan(seeds, ()), evaluate(game, Plan(seeds, ())))
    leader: Seeds = tuple(sorted(game.network.indices_of(seeds).tolist()))
    reporter = Reporter(game, monitor)

    def show(exchange: Exchange) -> None:
        exchange = reporter.offer(exchange)
        reporter.met(exchange, upper=exchange.profit)

    try:
        rival = Rival(Simulator(game, monitor))
        show(known := rival.good_reply(leader))
        for exchange in rival.search(known):
            if exchange is not known:
                show(known := exchange)
    except Interrupted:
        return monitor.result("stopped")
    return monitor.result("optimal")
