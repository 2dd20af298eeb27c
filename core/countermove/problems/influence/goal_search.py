"""A target or a floor on the sample: our exact method, and the whole model in HiGHS."""

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.problems.influence.answering import MOST_SHOWN
from countermove.problems.influence.campaign import best_connected
from countermove.problems.influence.evaluation import goal_of
from countermove.problems.influence.exact import TOO_LARGE
from countermove.problems.influence.goals import SLACK
from countermove.problems.influence.instance import Instance
from countermove.problems.influence.planning.aims import Aim, HighestFloor, LeastCost, MostReach
from countermove.problems.influence.planning.incumbent import NOBODY, Event
from countermove.problems.influence.planning.planner import Hints, Planner
from countermove.problems.influence.planning.program import coefficient_count, solve_by_highs
from countermove.problems.influence.planning.rows import Rows, counting_people
from countermove.problems.influence.programs import MOST_COEFFICIENTS, UNCONFIRMED, too_large_a_model
from countermove.problems.influence.reporting import Reporter
from countermove.problems.influence.sample import Sample, TooLarge
from countermove.solving import Interrupted, Status
from countermove.solving.scaling import TooFarApart

# HiGHS takes over a proof that needs more branches than this, if its model is no larger than that.
_PATIENCE, _MOST_FOR_HIGHS = 300, 20_000


def aim_of(instance: Instance, rows: Rows, scenarios: int, least: Floats, *, is_counted: bool = False) -> Aim:
    """For a sample that counts as so many scenarios. `least` is for an average one, and is cut to the rows.

    If the sample `is_counted`, and not weighted, its people come in whole numbers.
    """
    campaign, least = instance.campaign, least[: rows.count] * scenarios
    is_whole = is_counted & np.append(campaign.is_whole, np.ones(rows.count - 1, bool))
    terms = (
        np.where(is_whole, np.ceil(least), least),
        rows.whole * scenarios,
        float(campaign.allowance.left),
    )
    if instance.settings.has_target:
        return LeastCost(*terms, _common_step(campaign.costs[campaign.choices]))
    return MostReach(*terms, float(is_whole[0]))


def _common_step(costs: Floats) -> float:
    """The largest decimal of which all the costs are multiples, or 0 if it is too small to be of use."""
    for scale in (1, 100, 10_000):
        whole = np.rint(costs * scale)
        if len(costs) and whole.sum() < 1e9 and np.allclose(whole, costs * scale, rtol=1e-15, atol=0):
            return float(np.gcd.reduce(whole.astype(np.int64))) / scale
    return 0.0


def search_with_floor(planner: Planner, instance: Instance, start: Ints, hints: Hints | None = None) -> Ints:
    """`Planner.search`, with a second try from the fairest plan if a budget leaves the floor hard to meet.

    Returns the best plan, or if none is allowed the one with the highest floor.
    """
    planner.search(start, hints)
    if planner.score > -np.inf or instance.settings.has_target:
        return planner.plan
    aim = planner.aim
    fairest = Planner(planner.rows, instance.campaign, HighestFloor(0 * aim.least, aim.whole, aim.budget))
    fairest.search(planner.plan if len(planner.plan) else start)
    if fairest.bound < (aim.least / aim.whole.clip(1))[1:].min() * (1 - SLACK):
        planner.narrow(-np.inf)
    elif not aim.shortfalls(fairest.amounts):
        planner.search(fairest.plan, planner.hints)
        return planner.plan
    return fairest.plan


def solve_goal(reporter: Reporter) -> Status:
    instance, campaign, settings = reporter.sampled, reporter.campaign, reporter.instance.settings
    # However early the run ends, there is a plan to show. Under a target, none reaches more than this one.
    opening = campaign.choices if settings.has_target else best_connected(instance.network, campaign)
    if not reporter.offer_as_simulated(opening) and settings.has_target:
        reporter.record("out-of-reach")
        return "infeasible"
    reporter.reserve_time(opening, settings.holdout)
    reporter.monitor.say("Drawing scenarios")
    sample = Sample(counting_people(instance), reporter.check)
    reporter.for_ranking = sample, instance.scenarios
    try:
        return _solve_on(sample, reporter)
    except TooLarge:
        reporter.monitor.notes.append(TOO_LARGE)
        return "heuristic"


def _solve_on(sample: Sample, reporter: Reporter) -> Status:
    instance, monitor, settings, start = (
        reporter.sampled,
        reporter.monitor,
        reporter.instance.settings,
        NOBODY,
    )

    def planner_for(has_groups: bool) -> Planner:
        rows = Rows(instance, sample, has_groups)
        aim = aim_of(instance, rows, instance.scenarios, goal_of(instance), is_counted=True)
        return Planner(rows, instance.campaign, aim, reporter.tolerance)

    monitor.say("Choosing seeds")
    if settings.floor is not None:
        (plain := planner_for(has_groups=False)).search(NOBODY)
        start = reporter.plan_without_floor = plain.plan
    planner = planner_for(has_groups=settings.floor is not None)
    teller = _Teller(reporter, planner)
    planner.tell = teller.tell
    teller.tell("planned")
    if settings.method == "milp" and not planner.is_finished:
        _solve_whole_model(reporter, planner)
    if not planner.is_finished or monitor.value is None:
        nearest = search_with_floor(planner, instance, start)
        if monitor.value is None:
            reporter.offer_as_simulated(nearest)
            reporter.record("nearest")
        _prove(reporter, planner)
    if monitor.value is not None:
        reporter.record("proved", teller.value_of(planner.bound))
        return reporter.status
    monitor.lower_bound = monitor.upper_bound = None
    reporter.record("out-of-reach")
    return "infeasible"


def _prove(reporter: Reporter, planner: Planner) -> None:
    reporter.monitor.say("Proving the seeds best")
    left = planner.prove(_PATIENCE, lambda tally: coefficient_count(tally) <= _MOST_FOR_HIGHS)
    if left is not None:
        try:
            solve_by_highs(planner, left, reporter.campaign.costs, reporter.monitor)
        except TooFarApart:
            planner.prove()


def _solve_whole_model(reporter: Reporter, planner: Planner) -> None:
    try:
        tally = planner.rows.tally(planner.in_play)[0]
    except TooLarge:
        raise too_large_a_model() from None
    if coefficient_count(tally) > MOST_COEFFICIENTS:
        raise too_large_a_model()
    # HiGHS may have to be ended from outside, and then the answer last offered stands.
    reporter.score_afresh()
    try:
        solve_by_highs(planner, tally, reporter.campaign.costs, reporter.monitor, reporter.score_afresh)
    except TooFarApart:
        reporter.monitor.notes.append(UNCONFIRMED)
        raise Interrupted from None


class _Teller:
    """Passes a planner's progress on to the reporter, in the answer's unit."""

    def __init__(self, reporter: Reporter, planner: Planner) -> None:
        self._reporter, self._planner, self._bound = reporter, planner, np.inf

    def value_of(self, score: float) -> float:
        reporter = self._reporter
        return reporter.cost_of(NOBODY) - score if reporter.is_minimising else reporter.mean(score)

    def tell(self, event: Event) -> None:
        if event == "planned":
            self._tell_plan()
        # Under a target, a bound would stand beside the cost of seeding everyone until there is a plan.
        elif self._planner.score > -np.inf or not self._reporter.is_minimising:
            self._tell_bound(event)

    def _tell_plan(self) -> None:
        reporter, plan, score = self._reporter, self._planner.plan, self._planner.score
        if score == -np.inf:
            return
        if reporter.is_minimising:
            reporter.offer(plan, reporter.cost_of(plan))
        elif self.value_of(score) < (reporter.monitor.value or 0.0):
            return
        elif len(reporter.completed(plan)) == len(plan) + len(reporter.campaign.fixed):
            reporter.offer(plan, self.value_of(score))
        else:
            reporter.offer_as_simulated(plan)
        reporter.record("planned")

    def _tell_bound(self, event: Event) -> None:
        reporter, planner, bound = self._reporter, self._planner, self._planner.bound
        if event == "explored":
            reporter.monitor.say(f"Explored {planner.explored:,} branches")
        if not planner.is_finished and bound < self._bound:
            self._bound, numbers = bound, {"in_play": len(planner.in_play), "explored": planner.explored}
            reporter.record(
                event, self.value_of(bound), candidates=planner.best_priced(MOST_SHOWN), numbers=numbers
            )
