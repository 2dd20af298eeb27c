"""The paper's Algorithm 1, plain (`decomposition`) and with its three improvements."""

import numpy as np

from core.competitive.evaluation import Plan, evaluate, plan_of, simulate
from core.competitive.game import Game, Seeds
from core.competitive.milp import FollowerModel, MasterModel
from core.solving import Interrupted, Monitor, Status
from core.solving.highs import Solution, solve_model

SOLUTION_POOL = 20


def solve_decomposition(game: Game, monitor: Monitor[Plan], improved: bool) -> Status:
    monitor.record(upper=game.ceiling)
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
        monitor.say("Building the master problem")
        self._master = MasterModel(game, improved, monitor)
        self._best: Seeds | None = None
        self._proved = -np.inf
        self._tried: set[Seeds] = set()

    def run(self) -> None:
        while not self._monitor.bounds_meet():
            for seeds in self._solve_master():
                if self._monitor.bounds_meet():
                    return
                self._try(seeds)

    def _solve_master(self) -> list[Seeds]:
        """Lower the upper bound, and return the untried leader sets that the master met, best first."""
        monitor, master = self._monitor, self._master
        monitor.say("Solving the master problem")
        met: dict[Seeds, float] = {}

        def keep(solution: Solution) -> None:
            seeds = solution.chosen(master.seeds)
            met[seeds] = max(solution.objective, met.get(seeds, -np.inf))

        def tighten(bound: float) -> None:
            monitor.record(upper=max(bound, self._proved))

        outcome = solve_model(master.model, monitor, on_solution=keep if self._improved else None)
        if outcome.bound is not None:
            tighten(outcome.bound)
        if outcome.status == "stopped":
            raise Interrupted
        if outcome.best is None:
            raise RuntimeError(f"The master problem is {outcome.status}")
        optimum = outcome.best.chosen(master.seeds)
        if optimum == self._best:
            # The master's best is the capped incumbent; any gap left is the solver's tolerance.
            tighten(self._proved)
        others = sorted(met.keys() - {optimum}, key=lambda seeds: (-met[seeds], seeds))
        return [seeds for seeds in (optimum, *others) if seeds not in self._tried][:SOLUTION_POOL]

    def _try(self, seeds: Seeds) -> None:
        self._tried.add(seeds)
        reply = self._best_reply(seeds)
        plan = None if reply is None else plan_of(self._game, seeds, reply, reply_proved=True)
        if plan is None or (value := evaluate(self._game, plan)) <= self._proved:
            self._master.cut_off(seeds)
            return
        if self._best is not None:
            self._master.cut_off(self._best)
        self._master.cap(seeds, value)
        self._best, self._proved = seeds, value
        self._monitor.offer(plan, value)
        self._monitor.record(lower=value)

    def _best_reply(self, seeds: Seeds) -> Seeds | None:
        """The proved best reply, or None once some reply shows that these seeds cannot win."""
        game, monitor = self._game, self._monitor
        quick = quick_reply(game, seeds)
        quick_value = simulate(game, seeds, quick).total
        if self._improved and quick_value <= self._proved:
            return None
        if self._best is None:
            monitor.offer(plan_of(game, seeds, quick, reply_proved=False), quick_value)
        monitor.say("Solving the follower's problem")
        follower = FollowerModel(game, seeds, monitor)

        def refutes(solution: Solution) -> bool:
            return simulate(game, seeds, solution.chosen(follower.seeds)).total <= self._proved

        if self._improved:
            outcome = solve_model(
                follower.model, monitor, start=follower.start_from(quick), on_solution=refutes
            )
        else:
            outcome = solve_model(follower.model, monitor)
        if outcome.best is not None and outcome.status == "optimal":
            return outcome.best.chosen(follower.seeds)
        monitor.check()
        if outcome.best is None or not refutes(outcome.best):
            raise Interrupted
        return None
