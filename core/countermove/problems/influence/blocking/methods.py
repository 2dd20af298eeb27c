"""Blocking on the sample, by any of its methods, and for the true expectation."""

from dataclasses import replace

import numpy as np

from countermove.arrays import Floats
from countermove.errors import InputError
from countermove.notes import ASK, remedy
from countermove.problems.influence.blocking.branching import Blocker, Event
from countermove.problems.influence.blocking.greedy import good_blocks, swapped
from countermove.problems.influence.blocking.outbreaks import Outbreaks
from countermove.problems.influence.blocking.program import solve_by_highs
from countermove.problems.influence.campaign import best_connected
from countermove.problems.influence.certifying import GROWTH, RISK_ON_THE_BEST, Certifier, ladder_of
from countermove.problems.influence.confidence import lowest_mean
from countermove.problems.influence.draws import Stream
from countermove.problems.influence.programs import UNCONFIRMED
from countermove.problems.influence.reporting import Reporter
from countermove.problems.influence.sample import TooLarge
from countermove.solving import Status
from countermove.solving.scaling import TooFarApart

# A sample's size is in elements and arcs: so many for each node and arc of the network, within these limits.
_SIZE_PER_ARC, _LARGEST = 300, (400_000, 16_000_000)
_SCENARIOS = (100, 102_400)
# The sample is enough when chance takes no more than this share off the bound, and growing it improved the
# plan by no more than that.
_ENOUGH_PRECISION, _ENOUGH_AGREEMENT = 0.02, 0.002
# The work for a sample's bound: at least so much, and so much for each unit of its size.
_LEAST_WORK, _WORK_PER_SIZE = 4e7, 300
_FRESH_WORK_PER_SIZE = 50


def solve_rumour(reporter: Reporter) -> Status:
    instance, campaign, monitor = reporter.sampled, reporter.campaign, reporter.monitor
    method = instance.settings.method
    # However early the run ends, there is a legal answer.
    opening = best_connected(instance.network, campaign)
    reporter.offer_as_simulated(opening)
    reporter.record("opening")
    if method == "degree":
        return "heuristic"
    reporter.reserve_time(opening, instance.settings.holdout)
    monitor.say("Drawing scenarios")
    try:
        outbreaks = Outbreaks(instance, reporter.check)
    except TooLarge:
        words = "What the rumour reaches in so many scenarios would not fit in memory. "
        raise InputError(words, remedy("Use fewer", scenarios=ASK), ".", kind="too-large") from None
    teller = _Teller(reporter)
    blocker = Blocker(outbreaks, campaign, reporter.tolerance, teller.tell)
    teller.tell("planned", blocker)
    monitor.say("Choosing whom to block")
    if not len(outbreaks.nodes):
        blocker.narrow(np.inf)
    elif method == "milp":
        # HiGHS may have to be ended from outside, and then the answer last offered stands.
        reporter.score_afresh()
        outbreaks.check = lambda: None
        try:
            solve_by_highs(blocker, monitor, reporter.score_afresh)
        except TooFarApart:
            monitor.notes.append(UNCONFIRMED)
            return "stopped"
    else:
        blocker.offer(good_blocks(outbreaks, blocker.money))
        if method == "greedy":
            return "heuristic"
        blocker.prove()
    reporter.record("proved", teller.value_of(blocker.bound))
    return reporter.status


class _Teller:
    """Passes a blocker's progress on to the reporter, in the answer's unit."""

    def __init__(self, reporter: Reporter) -> None:
        self._reporter, self._bound = reporter, 0.0
        self._sources = (
            float(reporter.campaign.weights[reporter.campaign.sources].sum()) * reporter.sampled.scenarios
        )

    def value_of(self, reached: float) -> float:
        return self._reporter.mean(self._sources + reached)

    def tell(self, event: Event, blocker: Blocker) -> None:
        reporter = self._reporter
        assert reporter.monitor.value is not None
        if event == "planned":
            # On a tie, blocks that were chosen beat the best connected, some of whom may save nothing.
            if (value := self.value_of(blocker.reached)) <= reporter.monitor.value * (1 + 1e-12):
                reporter.offer(blocker.plan, value)
                reporter.record("planned")
        elif self._bound < blocker.bound < blocker.reached:
            self._bound, in_play = blocker.bound, blocker.outbreaks.nodes[blocker.in_play]
            if event == "explored":
                reporter.monitor.say(f"Explored {blocker.explored:,} branches")
            numbers = {"in_play": len(in_play), "explored": blocker.explored}
            reporter.record(event, self.value_of(blocker.bound), candidates=in_play, numbers=numbers)


def block_in_truth(certifier: Certifier) -> Status:
    """Grow the sample until more of it no longer improves the blocks, or their bound."""
    instance, campaign = certifier.instance, certifier.campaign
    certifier.plan, certifier.is_allowed = best_connected(instance.network, campaign), True
    certifier.present("opening")
    most = np.clip(_SIZE_PER_ARC * (instance.size + len(instance.arcs)), *_LARGEST)
    sources, centre = float(campaign.weights[campaign.sources].sum()), np.zeros(instance.size)
    # The ladder is fixed by scenarios of another stream, so that it does not depend on the sample.
    trial = Outbreaks(replace(instance, scenarios=20, stream=Stream.CHECKING), certifier.check)
    ladder = [int(each) for each in ladder_of(_SCENARIOS[0], np.clip(most / trial.size * 20, *_SCENARIOS))]
    for scenarios in ladder:
        certifier.monitor.say(f"Choosing whom to block on {scenarios:,} scenarios")
        try:
            outbreaks = Outbreaks(replace(instance, scenarios=scenarios), certifier.check)
        except TooLarge:
            break
        blocker, is_first = Blocker(outbreaks, campaign), not certifier.sample_size
        earlier = np.flatnonzero(np.isin(outbreaks.nodes, certifier.plan)).tolist()
        before = outbreaks.savings(earlier)[0]
        blocker.offer(swapped(outbreaks, blocker.money, earlier))
        if is_first or outbreaks.size <= _LARGEST[0] / GROWTH:
            blocker.offer(good_blocks(outbreaks, blocker.money))
        certifier.plan, certifier.sample_size = blocker.plan, {"scenarios": scenarios}
        blocker.centre = centre[outbreaks.nodes]
        try:
            blocker.prove(max(_LEAST_WORK, _WORK_PER_SIZE * outbreaks.size))
        finally:
            lowest = _lowest_true_mean(blocker.bound, outbreaks.by_scenario, RISK_ON_THE_BEST / len(ladder))
            certifier.plan, centre[outbreaks.nodes] = blocker.plan, blocker.centre
            certifier.bound((sources + lowest) * campaign.unit)
        reach = sources + blocker.reached / scenarios
        numbers = {"scenarios": scenarios, "sampled": reach * campaign.unit}
        certifier.present("grown", _FRESH_WORK_PER_SIZE * outbreaks.size, numbers)
        agrees = not is_first and (before - blocker.reached) / scenarios <= _ENOUGH_AGREEMENT * reach
        if agrees and blocker.bound / scenarios - lowest <= _ENOUGH_PRECISION * reach:
            break
    return "heuristic"


def _lowest_true_mean(total: float, unblocked: Floats, risk: float) -> float:
    """The chord bound: for any plan that leaves at least `total`, and at most `unblocked` in each scenario.

    The least favourable such plan leaves everything in the largest outbreaks, and nothing in the others.
    """
    sizes, times = (each[::-1] for each in np.unique(unblocked[unblocked > 0], return_counts=True))
    full = ((total - (sizes * times).cumsum()) / sizes + times).clip(0, times)
    return lowest_mean(np.append(sizes, 0.0), risk, np.append(full, len(unblocked) - full.sum()))
