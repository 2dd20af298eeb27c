"""Seeds for the true expectation: grow the sample until more of it no longer improves them.

Reverse-reachable sets give the bound on the best plan, and the seeds. Where cascades are large, so is each
set, and few can be drawn. Scenarios with their strong components condensed then get a turn as well.
"""

from dataclasses import replace

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.problems.influence.advice import MOST_STAND_INS
from countermove.problems.influence.campaign import best_connected
from countermove.problems.influence.certifying import GROWTH, RISK_ON_THE_BEST, Certifier, ladder_of
from countermove.problems.influence.confidence import highest_mean, lowest_mean, lowest_seen
from countermove.problems.influence.evaluation import amounts_in, goal_of
from countermove.problems.influence.goal_search import aim_of, search_with_floor
from countermove.problems.influence.planning.incumbent import NOBODY
from countermove.problems.influence.planning.planner import SMALL_TALLY, Hints, Planner
from countermove.problems.influence.planning.rows import Rows, counting_people
from countermove.problems.influence.reverse_sample import ReverseSampler
from countermove.problems.influence.sample import Sample, TooLarge
from countermove.solving import Status
from countermove.solving.machine import memory_allowance

# A sample's size is in members of sets. For each node and arc of the network it is at least the first of
# these and at most the second, within the limits that follow.
_SIZE_PER_ARC = (100, 4000)
_SMALLEST, _LARGEST, _FEWEST_SETS = 64_000, (1_000_000, 64_000_000), 100
_BYTES_PER_MEMBER, _CUT_AT = 20, 100
# Cascades are large if the mean set is larger than this. Nodes times scenarios may be this share of the most.
_LARGE_SET, _SCENARIOS_SHARE, _FEWEST_SCENARIOS = 30, 0.4, 40
# The most groups in a tally: for a bound, by the size of the network and within limits; for local search.
_GROUPS_PER_ARC, _GROUPS_FOR_A_BOUND, _GROUPS_FOR_MOVES = 150, (150_000, 2_000_000), 5_000_000
# The sample is enough when chance adds no more than this share to the bound, or that one with large cascades;
_ENOUGH_PRECISION, _ENOUGH_IF_LARGE = 0.02, 0.04
# and when growing it improved the plan by no more than this share, or that one with a goal.
_ENOUGH_AGREEMENT, _ENOUGH_WITH_A_GOAL = 0.001, 0.01
# Where scenarios are still to follow, sets stop growing once they have taken this share of the time left.
_TIME_FOR_SETS, _LONGEST_TIME_FOR_SETS = 0.08, 0.5
_TRIAL_SCENARIOS, _OFTEN = 400, 0.005
# In standard errors of the fresh score: the margin over a goal that is enough, and those tried in turn.
_ENOUGH_MARGIN, _MARGINS = 4.5, (5.5, 5.5, 2.5, 0.5)
# Of the risk on the best plan, the part for the verdict that even seeding everyone misses a target.
_RISK_ON_EVERYONE = 0.001
_FRESH_WORK_PER_MEMBER, _WORK_FOR_RANKING = 8, 1e8


def seed_in_truth(certifier: Certifier) -> Status:
    return _Growth(certifier).run()


class _OutOfReach(Exception):
    """With confidence, no plan meets the goal."""


class _Growth:
    def __init__(self, certifier: Certifier) -> None:
        self._certifier, self._instance, self._campaign = certifier, certifier.instance, certifier.campaign
        self._settings, self._goal = certifier.instance.settings, goal_of(certifier.instance)
        self._has_floor = self._settings.floor is not None
        network_size = self._instance.size + len(self._instance.arcs)
        least, most = (each * network_size for each in _SIZE_PER_ARC)
        self._most = min(float(np.clip(most, *_LARGEST)), memory_allowance() / _BYTES_PER_MEMBER)
        self._least = min(least, self._most)
        self._groups_for_a_bound = float(np.clip(_GROUPS_PER_ARC * network_size, *_GROUPS_FOR_A_BOUND))
        # The latest sample with what it counts as in scenarios, and the size of the largest.
        self._latest: tuple[Rows, int] | None = None
        self._size = 0.0
        # The chance that one sample's bound is wrong.
        self._risk = 0.0
        self._plan_for_eased_goal = NOBODY
        # What the next planner starts from, for the question and for the same without its floor.
        self._hints: Hints | None = None
        self._hints_without_floor: Hints | None = None

    def run(self) -> Status:
        certifier = self._certifier
        if not self._settings.has_target:
            certifier.plan = best_connected(self._instance.network, self._campaign)
            certifier.is_allowed = not self._goal.any()
            certifier.present("opening")
        elif (verdict := self._try_everyone()) is not None:
            return verdict
        try:
            if self._on_reverse_sets():
                self._on_small_sets()
                self._on_scenarios()
            if self._goal.any() and (certifier.is_allowed or self._finds_a_close_call()):
                self._add_margin()
        except _OutOfReach:
            certifier.rule_out()
            return "infeasible"
        except TooLarge:
            certifier.monitor.note("too-large", "A larger sample would not fit in memory.")
        return "heuristic"

    def _try_everyone(self) -> Status | None:
        """No plan reaches more than seeding all who may be seeds. Returns a verdict if that falls short."""
        certifier, groups, goal = self._certifier, self._instance.groups, self._goal
        most = np.append(self._campaign.weights.sum(), groups.sizes[groups.named] if groups else [])[
            : len(goal)
        ]
        certifier.plan, certifier.is_allowed = self._campaign.choices, True
        if not len(self._campaign.never) and goal[0] <= most[0]:
            return None
        amounts = amounts_in(self._instance, certifier.checked(certifier.plan, self._settings.holdout))
        if (amounts.mean(axis=0) >= goal).all():
            return None
        certifier.rule_out()
        highs = most - [lowest_mean(row, _RISK_ON_EVERYONE / len(most)) for row in (most - amounts).T]
        return "infeasible" if (highs < goal).any() else "heuristic"

    def _on_reverse_sets(self) -> bool:
        """Returns whether cascades are large, in which case this goes on only while the bound gains."""
        certifier, monitor = self._certifier, self._certifier.monitor
        sampler = ReverseSampler(self._instance, certifier.check)
        is_large = sampler.mean_size > _LARGE_SET and self._campaign.deadline is None
        first = max(_SMALLEST, self._instance.size, _FEWEST_SETS * sampler.mean_size)
        ladder = [max(1, int(size / sampler.mean_size)) for size in ladder_of(first, self._most)]
        # Every sample that may be used for a bound has its share, whether or not the run gets that far.
        self._risk, is_precise, next_groups = (
            (RISK_ON_THE_BEST - _RISK_ON_EVERYONE) / (len(ladder) + is_large),
            False,
            0,
        )
        for sets in ladder:
            monitor.say(f"Choosing seeds on {sets:,} reverse-reachable sets")
            sample, self._size = sampler.sample(sets), sets * sampler.mean_size
            rows = Rows(self._instance, sample, self._has_floor)
            self._latest, start, improvement = (rows, sets), certifier.plan if self._hints else NOBODY, 0.0
            planner = None
            if not is_precise or next_groups <= SMALL_TALLY:
                planner, start, looseness = self._bound(start, sampler)
                improvement, next_groups = planner.improvement, GROWTH * planner.tally_size
                is_precise = looseness <= (_ENOUGH_IF_LARGE if is_large else _ENOUGH_PRECISION)
                is_precise |= next_groups > self._groups_for_a_bound
            if planner is None or self._goal.any() or planner.tally_size > SMALL_TALLY:
                planner, start = self._improved(start, self._goal)
                improvement = planner.improvement + improvement * (not self._goal.any())
            agrees = bool(certifier.sample_size) and self._agrees(improvement) and self._size >= self._least
            self._present(planner, start, {"reverse_sets": sets})
            certifier.for_ranking = sampler.first(self._size_for_ranking)
            if is_large and self._is_time_for_scenarios(is_precise):
                break
            if (
                (is_precise and agrees)
                or GROWTH * planner.tally_size > _GROUPS_FOR_MOVES
                or self._is_time_for_margin
            ):
                break
        return is_large

    def _is_time_for_scenarios(self, is_precise: bool) -> bool:
        """While the main cascade often fails to start, sets are better at telling which seeds set it off."""
        certifier, monitor = self._certifier, self._certifier.monitor
        reaches = certifier.checked(certifier.plan, _TRIAL_SCENARIOS).reaches
        if (reaches < reaches.max() / 3).mean() > _OFTEN:
            return monitor.seconds > _LONGEST_TIME_FOR_SETS * monitor.seconds_left
        return is_precise or monitor.seconds > _TIME_FOR_SETS * monitor.seconds_left

    def _on_small_sets(self) -> None:
        """A second bound, on far more sets: large ones are cut short, and count as reached by any plan."""
        certifier = self._certifier
        if self._instance.size < GROWTH * _CUT_AT:
            return
        certifier.for_ranking = self._latest = None
        certifier.monitor.say("Bounding what seeds add to the main cascade")
        sampler = ReverseSampler(self._instance, certifier.check, _CUT_AT)
        sets = int(min(self._most / GROWTH, self._least) / sampler.mean_size)
        self._latest = Rows(self._instance, sampler.sample(sets), self._has_floor), sets
        self._bound(certifier.plan, sampler)

    def _on_scenarios(self) -> None:
        most = self._most * _SCENARIOS_SHARE
        for size in ladder_of(
            min(most / GROWTH, max(_FEWEST_SCENARIOS * self._instance.size, _LARGEST[0])), most
        ):
            # The last sample makes room for this one.
            self._certifier.for_ranking = self._latest = None
            if not self._would_more_help(max(2, int(size / self._instance.size))) and size >= self._least:
                return
            if self._is_time_for_margin:
                return

    def _would_more_help(self, scenarios: int) -> bool:
        """Choose on so many scenarios. They can overrate seeds that set off every one of their cascades by
        luck, so the plan is kept unless the new one does better on others."""
        certifier, instance = self._certifier, self._instance
        certifier.monitor.say(f"Choosing seeds on {scenarios:,} scenarios")
        sample = Sample(replace(counting_people(instance), scenarios=scenarios), certifier.check)
        self._latest = Rows(instance, sample, self._has_floor), scenarios
        self._size = max(self._size, scenarios * instance.size)
        planner, plan = self._improved(certifier.plan, self._goal)
        if self._settings.has_target or not certifier.is_allowed or self._is_better(plan, certifier.plan):
            self._present(planner, plan, {"scenarios": scenarios})
        if scenarios * instance.size <= self._size_for_ranking:
            certifier.for_ranking = sample, scenarios
        return not self._agrees(planner.improvement)

    def _is_better(self, plan: Ints, than: Ints) -> bool:
        if np.array_equal(plan, than):
            return False
        ours, theirs = (
            amounts_in(self._instance, self._certifier.checked(each, self._certifier.fresh_count))
            for each in (plan, than)
        )
        both = min(len(ours), len(theirs))
        return bool(
            (ours[:both, 0] - theirs[:both, 0]).mean() > 0 or (theirs.mean(axis=0) < self._goal).any()
        )

    def _agrees(self, improvement: float) -> bool:
        return improvement <= (_ENOUGH_WITH_A_GOAL if self._goal.any() else _ENOUGH_AGREEMENT)

    @property
    def _is_time_for_margin(self) -> bool:
        """Whether one more sample would take the time that a goal's margin needs."""
        monitor = self._certifier.monitor
        return bool(self._goal.any()) and GROWTH * monitor.seconds > monitor.seconds_left

    @property
    def _size_for_ranking(self) -> float:
        """Each seed's stand-in takes a pass over the sample."""
        return _WORK_FOR_RANKING / (10 + min(MOST_STAND_INS, len(self._certifier.plan)))

    def _planner(self, least: Floats, rows: Rows | None = None) -> Planner:
        """On the latest sample, by its own rows or by others."""
        assert self._latest is not None
        rows, scenarios = rows or self._latest[0], self._latest[1]
        return Planner(rows, self._campaign, aim_of(self._instance, rows, scenarios, least))

    def _bound(self, start: Ints, sampler: ReverseSampler) -> tuple[Planner, Ints, float]:
        """Bound the best plan. Also returns a plan, and the share of the bound that allows for chance.

        With confidence, the truly best plan meets the goal on the sample too, once the goal is eased.
        """
        assert self._latest is not None
        certifier, goal, has_target, sets = (
            self._certifier,
            self._goal,
            self._settings.has_target,
            self._latest[1],
        )
        most = self._latest[0].most_per_root(sampler.root_chances)
        risk = self._risk / max(1, int(np.count_nonzero(goal)) + (not has_target))
        eased = np.array(
            [each and lowest_seen(each, top, sets, risk) for each, top in zip(goal, most, strict=True)]
        )
        planner = self._planner(eased)
        plan = search_with_floor(planner, self._instance, start, self._hints)
        if planner.bound == -np.inf:
            if has_target or not certifier.sample_size:
                certifier.plan = self._campaign.choices if has_target else plan
            raise _OutOfReach
        self._plan_for_eased_goal = plan
        self._hints, easing = planner.hints, float((1 - eased[goal > 0] / goal[goal > 0]).max(initial=0))
        if has_target:
            certifier.bound(certifier.cost_of(NOBODY) - planner.bound)
            return planner, plan, easing
        highest = min(planner.rows.whole[0], highest_mean(planner.bound / sets, most[0], sets, risk))
        certifier.bound(highest * self._campaign.unit)
        return planner, plan, max(easing / 2, 1 - planner.bound / sets / highest if highest else 0.0)

    def _improved(self, start: Ints, least: Floats) -> tuple[Planner, Ints]:
        """The best plan found on the latest sample; or if none reaches `least`, the nearest."""
        assert self._hints is not None
        planner = self._planner(least)
        planner.polish(start, self._hints)
        plan, is_allowed = planner.plan, planner.score > -np.inf
        if planner.tally_size <= (SMALL_TALLY if is_allowed else self._groups_for_a_bound / GROWTH):
            plan = search_with_floor(planner, self._instance, plan, planner.hints)
        if planner.score > -np.inf:
            self._hints = planner.hints
        return planner, plan

    def _present(self, planner: Planner, plan: Ints, size: dict[str, int]) -> None:
        certifier, (scenarios,) = self._certifier, size.values()
        certifier.plan, certifier.is_allowed, certifier.sample_size = plan, planner.score > -np.inf, size
        facts = {**size, "sampled": planner.amounts[0] * self._campaign.unit / scenarios}
        certifier.present(
            "grown" if certifier.is_allowed else "nearest", _FRESH_WORK_PER_MEMBER * self._size, facts
        )
        self._plan_without_floor(self._goal)

    def _plan_without_floor(self, least: Floats) -> None:
        assert self._latest is not None
        if not self._has_floor:
            return
        certifier, sample = self._certifier, self._latest[0].sample
        plain = self._planner(least, Rows(self._instance, sample, has_groups=False))
        if self._hints_without_floor is None or certifier.plan_without_floor is None:
            plain.search(NOBODY)
        else:
            plain.polish(certifier.plan_without_floor, self._hints_without_floor)
        self._hints_without_floor, certifier.plan_without_floor = plain.hints, plain.plan

    def _finds_a_close_call(self) -> bool:
        """By chance, the sample can deny a goal that a plan meets exactly. So other scenarios get a say."""
        certifier = self._certifier
        everyone = [self._campaign.choices] * self._settings.has_target
        for plan in (self._plan_for_eased_goal, certifier.plan, *everyone):
            amounts = amounts_in(self._instance, certifier.checked(plan, certifier.fresh_count))
            if (amounts.mean(axis=0) >= self._goal).all():
                certifier.plan, certifier.is_allowed = plan, True
                return True
        return False

    def _add_margin(self) -> None:
        """Plan for more than the goal, by enough that the fresh score should confirm it."""
        assert self._latest is not None
        certifier, goal, (rows, scenarios), checked = self._certifier, self._goal, self._latest, None
        certifier.monitor.say("Adding a margin to the goal")
        for margin in _MARGINS:
            if checked is None:
                checked = amounts_in(self._instance, certifier.checked(certifier.plan, certifier.fresh_count))
            means, errors = checked.mean(axis=0), checked.std(axis=0) / np.sqrt(len(checked))
            if (means >= goal + min(margin, _ENOUGH_MARGIN) * errors)[goal > 0].all():
                return
            # The sample's own luck, for or against such a plan, is taken out.
            least = goal + margin * errors + rows.reach(certifier.plan) / scenarios - means
            planner, plan = self._improved(
                certifier.plan, np.minimum(least, rows.whole * (1 - 1e-9)) * (goal > 0)
            )
            if planner.score > -np.inf:
                certifier.plan, checked = plan, None
                certifier.present("margin", _FRESH_WORK_PER_MEMBER * self._size)
                if self._settings.has_target:
                    self._plan_without_floor(planner.aim.least / scenarios)
