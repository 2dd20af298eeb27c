"""Our seeds as a plan, for options, sweeps and varied data."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from countermove.errors import InputError
from countermove.network import Network
from countermove.problems.competitive.evaluation import Plan
from countermove.problems.competitive.game import build_game
from countermove.problems.competitive.problem import PROBLEM, UNPROVED_REPLY
from countermove.problems.competitive.settings import Settings, typical_cost
from countermove.problems.competitive.what_if import best_reply, ignoring_the_rival
from countermove.problems.seeds import nodes_by_connections
from countermove.solving import Result, Solved, Stop
from countermove.solving.plans import NOTHING, TEMPTING, Column, Plans, Span, as_arcs, column_of, given
from countermove.text import listing

Answer = Solved[Settings, Plan]
_SEEDS_IN_THE_GRID = 5


def _plan_in(solved: Answer) -> Plan:
    assert solved.result.decision is not None
    return solved.result.decision


class CompetitivePlans(Plans[Settings, Plan]):
    problem = PROBLEM
    limits = ("leader_budget", "must", "never", "spend_all")

    def higher_wins(self, settings: Settings) -> bool:
        return True

    def score(
        self, network: Network, settings: Settings, plan: Plan, beside: Result[Plan], stop: Stop | None
    ) -> Answer:
        reply = best_reply(network, settings, plan.leader_seeds, stop=stop)
        assert reply.decision is not None and reply.value is not None
        seeds = network.indices_of(plan.leader_seeds).tolist()
        if settings.spend_all and not build_game(network, settings).leader.is_spent_by(seeds):
            raise InputError("The whole budget must be spent, and these seeds leave room for another.")
        is_proved = reply.status == "optimal"
        decision = replace(reply.decision, reply_proved=is_proved)
        return given(network, settings, decision, reply.value, *[UNPROVED_REPLY] * (not is_proved))

    def chosen(self, solved: Answer) -> dict[str, str]:
        seeds = _plan_in(solved).leader_seeds
        return dict(zip(seeds, solved.network.labels_of(seeds), strict=True))

    def in_words(self, solved: Answer) -> str:
        return f"seed {listing(list(self.chosen(solved).values()))}"

    def reply_in_words(self, solved: Answer) -> str:
        return f"the rival seeds {listing(solved.network.labels_of(_plan_in(solved).follower_seeds))}"

    def budget(self, settings: Settings) -> str:
        return "leader_budget"

    def has_steps(self, settings: Settings) -> bool:
        return not settings.spend_all

    def spent(self, solved: Answer) -> float:
        costs = solved.network.node_column("leader_cost", solved.settings.seed_cost)
        return float(costs[solved.network.indices_of(_plan_in(solved).leader_seeds)].sum())

    def candidates(self, solved: Answer) -> Mapping[str, str]:
        return nodes_by_connections(solved.network)

    def ready_plans(self, solved: Answer) -> dict[str, Callable[[Stop | None], Plan]]:
        network, settings = solved.network, solved.settings

        def best_connected(_: Stop | None) -> Plan:
            game = build_game(network, settings)
            return Plan(network.ids_of(game.leader.fill(game.by_connections)), ())

        return {
            **({} if settings.spend_all else {NOTHING: lambda _: Plan((), ())}),
            TEMPTING: best_connected,
            "Ignore the rival": lambda stop: Plan(ignoring_the_rival(network, settings, stop), ()),
        }

    def ready_sweeps(self, solved: Answer) -> dict[str, tuple[Span, ...]]:
        spans = []
        for player in ("leader", "follower"):
            cost = typical_cost(solved.network, solved.settings, player)
            spans.append(Span(f"{player}_budget", (0.0, _SEEDS_IN_THE_GRID * cost), is_range=True))
        more = {"A richer rival": (spans[1],), "Budget against budget": tuple(spans)}
        return super().ready_sweeps(solved) | more

    def blanks(self, settings: Settings) -> Mapping[str, float | None]:
        return {
            "positive_threshold": settings.threshold,
            "negative_threshold": settings.negative_threshold or settings.threshold,
            "leader_cost": settings.seed_cost,
            "follower_cost": settings.seed_cost,
        }

    def columns(self, network: Network, settings: Settings) -> dict[str, Column]:
        found = super().columns(network, settings)
        if settings.weights == "given" or not network.link_count:
            return found
        weights = build_game(network, settings).weights
        if settings.weights == "random":
            network = as_arcs(network, "weight", weights)
        from_column = replace(settings, weights="given")
        return {
            "weight": column_of(network, from_column, "links", "weight", weights[: network.link_count])
        } | found


PLANS = CompetitivePlans()
