"""The paper's Algorithm 1, plain (`decomposition`) and with its three improvements."""

from dataclasses import replace

import numpy as np

from countermove.problems.competitive.evaluation import Plan, simulate
from countermove.problems.competitive.game import Game, Seeds
from countermove.problems.competitive.milp import FollowerModel, MasterModel, seeds_in
from countermove.problems.competitive.steps import Exchange, Reporter
from countermove.solving import Interrupted, Monitor, Status
from countermove.solving.highs import Solution, solve_model
from countermove.solving.scaling import TooFarApart

SOLUTION_POOL = 20
# Payments are capped at _RANGE² times the best profit. The model is rebuilt when that grows by _RANGE times.
_RANGE = 16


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
        self._best = Exchange((), (), -np.inf)
        self._tried: set[Seeds] = set()
        self._master = self._new_master()

    def run(self) -> None:
        while not self._monitor.bounds_meet():
            for seeds in self._solve_master():
                if not self._monitor.bounds_meet():
                    self._try(seeds)
        self._reporter.finished(self._best)

    def _new_master(self) -> MasterModel:
        self._monitor.say("Building the master problem")
        cap = _RANGE**2 * max(self._best.profit, self._game.least_payment)
        master = MasterModel(self._game, self._improved, cap, self._monitor)
        for seeds in sorted(self._tried - {self._best.leader}):
            master.cut_off(seeds)
        return master

    def _solve_master(self) -> list[Seeds]:
        """Lower the upper bound, and return the untried leader sets that the master met, best first."""
        game, monitor, master, best = self._game, self._monitor, self._master, self._best
        monitor.say("Solving the master problem")
        met: dict[Seeds, float] = {}

        def keep(solution: Solution) -> None:
            seeds = seeds_in(solution, game.leader, master.seeds)
            met[seeds] = max(solution.objective, met.get(seeds, -np.inf))

        outcome = solve_model(master.model, monitor, on_solution=keep if self._improved else None)
        if outcome.status == "infeasible" and best.proved:
            self._reporter.bounded("master", best.profit, best.leader, best.follower)
            return []
        optimum = seeds_in(outcome.best, game.leader, master.seeds) if outcome.best else game.leader.must
        reply = seeds_in(outcome.best, game.follower, master.follower) if outcome.best else ()
        if outcome.bound is not None and outcome.bound < master.valid_below / 2:
            bound = outcome.bound if outcome.bound > game.least_payment / 2 else 0.0
            self._reporter.bounded("master", max(bound, best.profit), optimum, reply)
        if outcome.status == "stopped":
            raise Interrupted
        if outcome.best is None:
            raise TooFarApart
        if optimum in self._tried:
            # Rounding lifted it over its cap (18), perhaps past a better set.
            master.cut_off(optimum)
        others = sorted(met.keys() - {optimum}, key=lambda seeds: (-met[seeds], seeds))
        return [seeds for seeds in (optimum, *others) if seeds not in self._tried][:SOLUTION_POOL]

    def _try(self, seeds: Seeds) -> None:
        self._tried.add(seeds)
        exchange = self._best_reply(seeds)
        if exchange.profit <= self._best.profit:
            self._master.cut_off(seeds)
            self._reporter.met(exchange)
            return
        if self._best.proved:
            self._master.cut_off(self._best.leader)
        self._best = self._reporter.offer(exchange)
        self._reporter.met(exchange)
        if exchange.profit * _RANGE > self._master.valid_below:
            self._master = self._new_master()
        self._master.cap(seeds, exchange.profit)

    def _best_reply(self, seeds: Seeds) -> Exchange:
        """The proved best reply, or any that shows that these seeds cannot win."""
        quick = self._against(seeds, quick_reply(self._game, seeds))
        if self._improved and quick.profit <= self._best.profit:
            return quick
        if not self._best.proved:
            self._reporter.offer(quick)
        if self._improved:
            self._reporter.met(quick)
        return self._solve_follower(quick)

    def _solve_follower(self, known: Exchange) -> Exchange:
        game, monitor = self._game, self._monitor
        monitor.say("Solving the follower's problem")
        follower = FollowerModel(game, known.leader, _RANGE * max(known.profit, game.least_payment), monitor)

        def exchange_in(solution: Solution) -> Exchange:
            return self._against(known.leader, seeds_in(solution, game.follower, follower.seeds))

        refutations: list[Exchange] = []

        def refutes(solution: Solution) -> bool:
            if (exchange := exchange_in(solution)).profit <= self._best.profit:
                refutations.append(exchange)
            return bool(refutations)

        if self._improved:
            start = follower.start_from(known.follower)
            outcome = solve_model(follower.model, monitor, start=start, on_solution=refutes)
        else:
            outcome = solve_model(follower.model, monitor)
        if refutations:
            return refutations[-1]
        if outcome.status == "stopped":
            raise Interrupted
        if outcome.best is None:
            raise TooFarApart
        found = exchange_in(outcome.best)
        if 0 < found.profit * _RANGE**2 < follower.payments.max():
            return self._solve_follower(found)
        return replace(found, proved=True)

    def _against(self, seeds: Seeds, reply: Seeds) -> Exchange:
        return Exchange(seeds, reply, simulate(self._game, seeds, reply).total)
