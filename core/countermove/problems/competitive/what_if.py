"""Side questions: the reply to given seeds, the plan that ignores the rival, other budgets."""

from dataclasses import replace

from countermove.network import Network
from countermove.problems.competitive.evaluation import Plan, evaluate
from countermove.problems.competitive.game import Game, Seeds, build_game
from countermove.problems.competitive.problem import search
from countermove.problems.competitive.replies import Rival
from countermove.problems.competitive.settings import Settings
from countermove.problems.competitive.simulator import Simulator
from countermove.problems.competitive.steps import Exchange, Reporter
from countermove.solving import Interrupted, Monitor, OnProgress, Result, Solved, Stop
from countermove.solving.sweeps import proved_values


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


def ignore_rival(
    network: Network, settings: Settings, *, on_progress: OnProgress | None = None, stop: Stop | None = None
) -> Result[Plan]:
    """The seeds that are best with no rival, after the rival's best reply."""
    game = build_game(network, settings)
    monitor: Monitor[Plan] = Monitor("exact", settings.time_limit, on_progress, stop)
    alone = replace(game, follower=replace(game.follower, budget=0.0, costs=game.follower.costs + 1))
    half = None if settings.time_limit is None else settings.time_limit / 2
    method = "heuristic" if settings.method == "heuristic" else "exact"
    blind = search(alone, Monitor(method, half, stop=stop), settings.random_seed)
    assert blind.decision is not None
    if blind.status != "optimal":
        monitor.note("unproved", "The seeds that ignore the rival are the best found, without proof.")
    return _reply(game, blind.decision.leader_seeds, monitor)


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


def other_budgets(solved: Solved[Settings, Plan], seconds: float) -> dict[float, float]:
    """Profit by our budget, as far as it is proved in the time."""
    settings, result, now = solved.settings, solved.result, solved.settings.leader_budget
    if result.status != "optimal" or result.value is None or result.decision is None or not now:
        return {}

    def solve(budget: float, seconds_left: float) -> Result[Plan]:
        game = build_game(solved.network, replace(settings, leader_budget=budget))
        return search(game, Monitor("exact", seconds_left))

    steps = min(4, max(1, len(result.decision.leader_seeds)))
    budgets = [now / steps * step for step in range(steps + 3) if step != steps]
    return {now: result.value} | proved_values(budgets, solve, seconds)
