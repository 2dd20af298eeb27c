"""The seeds, or those blocked, as a plan. Plans are compared on the same fresh scenarios."""

from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np

from countermove.arrays import Ints
from countermove.errors import InputError
from countermove.network import Network
from countermove.problems.influence.campaign import node_costs, node_values
from countermove.problems.influence.draws import Stream
from countermove.problems.influence.evaluation import (
    Alternative,
    Runs,
    Seeding,
    broken_rule,
    estimate_of,
    meets_goal,
    outlook_of,
    run_plan,
)
from countermove.problems.influence.instance import Instance, build_instance
from countermove.problems.influence.problem import PROBLEM
from countermove.problems.influence.settings import Settings, arc_probabilities, strength_of
from countermove.problems.influence.what_if import plan_of, tempting_plan
from countermove.problems.seeds import nodes_by_connections
from countermove.solving import Interrupted, Monitor, Result, Solved, Stop
from countermove.solving.dials import Dial
from countermove.solving.plans import NOTHING, TEMPTING, Column, Plans, as_arcs, column_of, given
from countermove.text import listing

Answer = Solved[Settings, Seeding]
# These say how a plan is measured, and not what is true of the campaign.
_OF_THE_SCORE = ("holdout", "replications")


def picking(solved: Answer, nodes: tuple[str, ...]) -> Seeding:
    """Other nodes to seed or, against a rumour, to block."""
    assert solved.result.decision is not None
    return (
        Seeding(solved.result.decision.seeds, blocked=nodes) if solved.settings.has_rumour else Seeding(nodes)
    )


class InfluencePlans(Plans[Settings, Seeding]):
    problem = PROBLEM
    limits = ("seed_count", "budget", "block", "target", "target_share", "floor", "must", "never")
    basis = "Plans are compared on the same fresh scenarios, so a small difference may be chance."

    def higher_wins(self, settings: Settings) -> bool:
        return not (settings.has_target or settings.has_rumour)

    def score(
        self, network: Network, settings: Settings, plan: Seeding, beside: Result[Seeding], stop: Stop | None
    ) -> Answer:
        best = beside.decision
        instance = build_instance(network, PROBLEM.as_solved(settings, best))
        nodes = _nodes_of(instance, plan)
        if not (settings.has_costs or settings.has_rumour):
            # An answer has as many seeds as its settings say.
            settings = replace(settings, seed_count=len(nodes))
        give_up = Monitor[None](time_limit=settings.time_limit, stop=stop).should_stop

        def run(nodes: Ints, stream: int, scenarios: int) -> Runs:
            runs = run_plan(instance, nodes, stream, scenarios, give_up)
            if len(runs.by_period) < scenarios:
                raise Interrupted
            return runs

        fresh = run(
            nodes, Stream.FRESH, best.outlook.scenarios if best and best.outlook else settings.holdout
        )
        judged = fresh if instance.is_estimated else run(nodes, instance.stream, instance.scenarios)
        if not meets_goal(instance, judged.times_reached, len(judged.by_period)):
            goals = ["the target"] * settings.has_target + ["the floor"] * (settings.floor is not None)
            raise InputError(f"The plan misses {' or '.join(goals)}.", kind="missed")
        starts = instance.campaign.sources if settings.has_rumour else nodes
        seeding = Seeding(
            network.ids_of(starts), outlook_of(instance, starts, fresh), scenarios=instance.scenarios
        )
        if settings.has_goal:
            seeding = replace(
                seeding, goal_met=meets_goal(instance, fresh.times_reached, len(fresh.by_period))
            )
        if settings.has_rumour:
            free = run(nodes[:0], Stream.FRESH, len(fresh.by_period))
            excess = estimate_of(free.reaches - fresh.reaches)
            unhindered = Alternative(seeding.seeds, outlook_of(instance, starts, free), excess)
            seeding = replace(seeding, blocked=network.ids_of(nodes), without_blocks=unhindered)
        value = instance.campaign.costs[nodes].sum() if settings.has_target else judged.reaches.mean()
        scored = given(network, settings, seeding, float(value))
        extras = {"confidence": beside.confidence} if beside.confidence else {}
        return replace(scored, result=replace(scored.result, extras=extras))

    def chosen(self, solved: Answer) -> dict[str, str]:
        return dict(zip(plan_of(solved), solved.network.labels_of(plan_of(solved)), strict=True))

    def in_words(self, solved: Answer) -> str:
        verb = "block" if solved.settings.has_rumour else "seed"
        return f"{verb} {listing(list(self.chosen(solved).values()))}"

    def worth(self, solved: Answer) -> float:
        outlook = solved.result.decision and solved.result.decision.outlook
        return outlook.reach.mean if outlook and not solved.settings.has_target else super().worth(solved)

    def measure(self, settings: Settings) -> str:
        return "" if settings.has_target else f"Expected {settings.objective}"

    def budget(self, settings: Settings) -> str:
        if settings.budget is not None:
            return "budget"
        return "" if settings.has_target else "block" if settings.has_rumour else "seeds"

    def has_steps(self, settings: Settings) -> bool:
        return settings.budget is not None

    def spent(self, solved: Answer) -> float:
        return float(
            node_costs(solved.network, solved.settings)[solved.network.indices_of(plan_of(solved))].sum()
        )

    def lean(self, settings: Settings) -> Settings:
        return replace(settings, advice=False, replications=0)

    def candidates(self, solved: Answer) -> Mapping[str, str]:
        assert solved.result.decision is not None
        sources = solved.result.decision.seeds if solved.settings.has_rumour else ()
        return {
            node: label for node, label in nodes_by_connections(solved.network).items() if node not in sources
        }

    def ready_plans(self, solved: Answer) -> dict[str, Callable[[Stop | None], Seeding]]:
        found: dict[str, Callable[[Stop | None], Seeding]] = {}
        if solved.settings.has_rumour:
            found[NOTHING] = lambda _: picking(solved, ())
        found[TEMPTING] = lambda _: picking(solved, tempting_plan(solved))
        return found

    def dials(self, network: Network, settings: Settings) -> dict[str, Dial]:
        found = super().dials(network, settings)
        return found | {
            name: replace(found[name], is_offered=False) for name in _OF_THE_SCORE if name in found
        }

    def columns(self, network: Network, settings: Settings) -> dict[str, Column]:
        # Errors may take the threshold weights into a node past 1.
        strength, links = strength_of(network, settings), replace(settings, rescale=settings.model == "lt")
        if strength == "weight":
            most = 1.0 if settings.model == "ic" else np.inf
            found = {
                "weight": column_of(network, links, "links", "weight", network.link_column("weight"), most)
            }
        else:
            values = (
                network.link_column("probability")
                if strength == "column"
                else arc_probabilities(network, settings)
            )
            own = network if strength == "column" else as_arcs(network, "probability", values)
            if strength == "constant":
                own, values = network, np.full(network.link_count, float(settings.probability))
            found = {
                "probability": column_of(
                    own, replace(links, strength="column"), "links", "probability", values
                )
            }
        if settings.has_costs:
            costs = node_costs(network, settings)
            found["cost"] = column_of(network, replace(settings, cost_rule="column"), "nodes", "cost", costs)
        if settings.objective == "value":
            values = node_values(network, settings)
            found["value"] = column_of(
                network, replace(settings, value_rule="column"), "nodes", "value", values
            )
        return found


def _nodes_of(instance: Instance, plan: Seeding) -> Ints:
    """Refuses a plan that the campaign could not use."""
    settings, sources = instance.settings, instance.network.ids_of(instance.campaign.sources)
    blocks = bool(plan.blocked or plan.without_blocks or (sources and set(plan.seeds) == set(sources)))
    if blocks != settings.has_rumour:
        raise InputError(
            "The plan blocks a rumour, and seeds nobody." if blocks else "The plan is not for a rumour."
        )
    nodes = np.sort(instance.seed_indices(plan.blocked if blocks else plan.seeds))
    if fault := broken_rule(instance, nodes):
        raise InputError(fault)
    if not (len(nodes) or settings.has_costs or blocks):
        raise InputError("The plan has no seed. Pick at least one.")
    return nodes


PLANS = InfluencePlans()
