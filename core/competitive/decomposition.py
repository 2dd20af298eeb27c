"""The paper's Algorithm 1, plain (`decomposition`) and with its three improvements."""

import numpy as np

from core.competitive.evaluation import Plan, simulate
from core.competitive.game import Game, Seeds
from core.competitive.milp import FollowerModel, MasterModel
from core.competitive.steps import Exchange, Reporter
from core.solving import Interrupted, Monitor, Status
from core.solving.highs import Solution, solve_model

SOLUTION_POOL = 20


def solve_decomposition(game: Game, monitor: Monitor[Plan], improved: bool) -> Status:
    _Decomposition(game, monitor, improved).run()
    return "optimal"


def quick_reply(game: Game, leader: Seeds) -> Seeds:
    """The node with most unseeded out-neighbours, then those that share most with the ones chosen."""
    tails, heads, _ = game.network.arcs
    free = np.ones(game.size, bool)
    free[list(leader)] = False
    counted = free.copy()
    reply: list[int] = []
    while (affordable := free & (game.follower.costs <= game.follower.left_after(reply))).any():
        merit = np.bincount(tails[counted[heads]], minlength=game.size)
        reply.append(int(np.argmax(np.where(affordable, merit, -1))))
        free[reply[-1]] = False
        counted = np.isin(np.arange(game.size), heads[np.isin(tails, reply)])
    return tuple(sorted(reply))


class _Decomposition:
    def __init__(self, game: Game, monitor: Monitor[Plan], improved: bool) -> None:
        self._game, self._monitor, self._improved = game, monitor, improved
        self._reporter = Reporter(game, monitor)
        self._reporter.ceiling()
        monitor.say("Building the master problem")
        self._master = MasterModel(game, improved, monitor)
        self._best = Exchange((), (), -np.inf)
        self._tried: set[Seeds] = set()

    def run(self) -> None:
        while not self._monitor.bounds_meet():
            for seeds in self._solve_master():
                if not self._monitor.bounds_meet():
                    self._try(seeds)
        self._reporter.finished(self._best)

    def _solve_master(self) -> list[Seeds]:
        """Lower the upper bound, and return the untried leader sets that the master met, best first."""
        monitor, master, best = self._monitor, self._master, self._best
        monitor.say("Solving the master problem")
        met: dict[Seeds, float] = {}

        def keep(solution: Solution) -> None:
            seeds = solution.chosen(master.seeds)
            met[seeds] = max(solution.objective, met.get(seeds, -np.inf))

        outcome = solve_model(master.model, monitor, on_solution=keep if self._improved else None)
        optimum = outcome.best.chosen(master.seeds) if outcome.best else self._game.leader.must
        reply = outcome.best.chosen(master.follower) if outcome.best else ()
        if outcome.status == "optimal" and best.proved and optimum == best.leader:
            # The master's best is the capped incumbent; any gap left is the solver's tolerance.
            self._reporter.bounded("master", best.profit, best.leader, best.follower)
            return []
        if outcome.bound is not None:
            self._reporter.bounded("master", max(outcome.bound, best.profit), optimum, reply)
        if outcome.status == "stopped":
            raise Interrupted
        if outcome.best is None:
            raise RuntimeError(f"The master problem is {outcome.status}")
        others = sorted(met.keys() - {optimum}, key=lambda seeds: (-met[seeds], seeds))
        return [seeds for seeds in (optimum, *others) if seeds not in self._tried][:SOLUTION_POOL]

    def _try(self, seeds: Seeds) -> None:
        self._tried.add(seeds)
        exchange = self._best_reply(seeds)
        if exchange.profit <= self._best.profit:
            self._master.cut_off(seeds)
        else:
            if self._best.proved:
                self._master.cut_off(self._best.leader)
            self._master.cap(seeds, exchange.profit)
            self._best = self._reporter.offer(exchange)
        self._reporter.met(exchange)

    def _best_reply(self, seeds: Seeds) -> Exchange:
        """The proved best reply, or any that shows that these seeds cannot win."""
        game, monitor, to_beat = self._game, self._monitor, self._best.profit

        def against(reply: Seeds, proved: bool = False) -> Exchange:
            return Exchange(seeds, reply, simulate(game, seeds, reply).total, proved)

        quick = against(quick_reply(game, seeds))
        if self._improved and quick.profit <= to_beat:
            return quick
        if not self._best.proved:
            self._reporter.offer(quick)
        monitor.say("Solving the follower's problem")
        follower = FollowerModel(game, seeds, monitor)

        def refutes(solution: Solution) -> bool:
            return against(solution.chosen(follower.seeds)).profit <= to_beat

        if self._improved:
            self._reporter.met(quick)
            start = follower.start_from(quick.follower)
            outcome = solve_model(follower.model, monitor, start=start, on_solution=refutes)
        else:
            outcome = solve_model(follower.model, monitor)
        if outcome.status != "optimal":
            monitor.check()
        if outcome.best is None or not (outcome.status == "optimal" or refutes(outcome.best)):
            raise Interrupted
        return against(outcome.best.chosen(follower.seeds), outcome.status == "optimal")
