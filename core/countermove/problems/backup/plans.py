"""Where facilities stand, or what is changed, as a plan for options, sweeps and varied data."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import replace

import numpy as np

from countermove.errors import InputError
from countermove.network import Network
from countermove.network.siting import siting_of
from countermove.problems.backup.evaluation import Plan, evaluate, two_nearest, values_of
from countermove.problems.backup.instance import build_instance
from countermove.problems.backup.pairs import forward_check
from countermove.problems.backup.problem import PROBLEM
from countermove.problems.backup.settings import Settings
from countermove.problems.backup.suggestions import most_useful_budget
from countermove.problems.sites import insisting_on_site
from countermove.solving import Interrupted, Monitor, Result, Solved, Stop
from countermove.solving.plans import NOTHING, Plans, Span, given
from countermove.text import count, listing, shorten

Answer = Solved[Settings, Plan]
_CHANGES = {"weights": "change the demand of", "lengths": "change the length of", "coordinates": "move"}


def _plan_in(solved: Answer) -> Plan:
    assert solved.result.decision is not None
    return solved.result.decision


class BackupPlans(Plans[Settings, Plan]):
    problem = PROBLEM
    limits = ("open_count", "keep", "budget", "max_decrease", "max_increase")

    def higher_wins(self, settings: Settings) -> bool:
        return False

    def score(
        self, network: Network, settings: Settings, plan: Plan, beside: Result[Plan], stop: Stop | None
    ) -> Answer:
        instance, plan = build_instance(network, settings), replace(plan, check_before=None, check_after=None)
        if instance.goal == "pair" and len(plan.places) != instance.count:
            placed = count(len(plan.places), "facility", "facilities")
            raise InputError(f"The plan has {placed}, not {instance.count:,}.")
        value = evaluate(instance, plan)
        if instance.goal == "cost":
            monitor = Monitor[None](time_limit=settings.time_limit, stop=stop)
            if not (check := forward_check(instance, values_of(instance, plan), monitor)).passed:
                rival = listing(network.labels_of(check.best_pair))
                raise InputError(f"After the plan's changes, {rival} still beat your pair.")
            before = beside.decision.check_before if beside.decision else None
            plan = replace(plan, check_before=before, check_after=check)
        return given(network, settings, plan, value)

    def chosen(self, solved: Answer) -> dict[str, str]:
        plan, name = _plan_in(solved), solved.network.labels_of
        if solved.settings.change == "none":
            return dict(zip(plan.places, name(plan.places), strict=True))
        nodes = [each.node for each in plan.demands] + [each.node for each in plan.positions]
        links = [(each.source, each.target) for each in plan.lengths]
        return dict(zip(nodes, name(nodes), strict=True)) | {
            "-".join(ends): " – ".join(name(ends)) for ends in links
        }

    def identity(self, solved: Answer) -> Hashable:
        plan = _plan_in(solved)
        return tuple(sorted(plan.places)), plan.demands, plan.lengths, plan.positions

    def in_words(self, solved: Answer) -> str:
        chosen, places = self.chosen(solved), _plan_in(solved).places
        if solved.settings.change == "none":
            labels = [label + " twice" * (places.count(node) > 1) for node, label in chosen.items()]
            return f"open {listing(labels)}"
        return (
            f"{_CHANGES[solved.settings.change]} {listing(list(chosen.values()))}"
            if chosen
            else "change nothing"
        )

    def reply_in_words(self, solved: Answer) -> str:
        """Chance does not reply, but one failure hurts most."""
        places, settings = _plan_in(solved).places, solved.settings
        if settings.change != "none" or not settings.failure or len(places) < 2:
            return ""
        instance = build_instance(solved.network, settings)
        rows = instance.distances(solved.network.indices_of(places))
        nearest, backup = np.sort(two_nearest(rows, instance.penalty), axis=0)
        losses = np.bincount(rows.argmin(axis=0), (backup - nearest) * instance.demands)
        worst = solved.network.labels_of([places[int(losses.argmax())]])[0]
        return f"losing {shorten(worst)} hurts most" if losses.any() else ""

    def budget(self, settings: Settings) -> str:
        return "open" if settings.change == "none" else "" if settings.budget is None else "budget"

    def candidates(self, solved: Answer) -> Mapping[str, str]:
        if solved.settings.change != "none":
            return {}
        network = solved.network
        return {network.ids[site]: network.labels[site] for site in siting_of(network).sites.tolist()}

    def insisting(self, solved: Answer, item: str, is_wanted: bool) -> tuple[Network, Settings]:
        kept = solved.network.ids_of(build_instance(solved.network, solved.settings).kept)
        network, kept = insisting_on_site(solved.network, kept, item, is_wanted)
        return network, replace(solved.settings, keep=kept, pair=(), sites=())

    def ready_plans(self, solved: Answer) -> dict[str, Callable[[Stop | None], Plan]]:
        settings = solved.settings
        if settings.change != "none":
            return {} if settings.seeks_cheapest else {NOTHING: lambda _: Plan(_plan_in(solved).pair)}

        def ignoring_failures(stop: Stop | None) -> Plan:
            plan = PROBLEM.solve(solved.network, replace(settings, failure=0.0), stop=stop).decision
            if plan is None:
                raise Interrupted
            return plan

        return {"Ignore failures": ignoring_failures} if settings.failure else {}

    def ready_sweeps(self, solved: Answer) -> dict[str, tuple[Span, ...]]:
        found, settings = super().ready_sweeps(solved), solved.settings
        if settings.change != "none":
            top = float(f"{most_useful_budget(build_instance(solved.network, settings)):.3g}")
            if settings.budget is not None:
                found["What more would buy"] = (Span("budget", (0.0, max(top, settings.budget)), True),)
        found["As failures grow"] = (Span("failure", (0.0, max(0.95, settings.failure)), is_range=True),)
        if settings.change == "coordinates":
            found["Other norms"] = (Span("norm", (1.0, max(10.0, settings.norm)), is_range=True),)
        return found


PLANS = BackupPlans()
