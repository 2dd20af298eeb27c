"""What every run does with its answer, whatever the question: score it afresh, and add what is learnt."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, replace
from typing import Any

from countermove.arrays import Ints
from countermove.problems.influence.draws import Stream
from countermove.problems.influence.evaluation import Outlook, Runs, Seeding, outlook_of, plan_in, run_plan
from countermove.problems.influence.instance import Instance
from countermove.solving import Monitor
from countermove.solving.clock import CLOCK

# Of the nodes in a step of the proof.
MOST_SHOWN = 60
# How long a simulation may go on after Stop, so that the answer still has a value and a fresh score.
_GRACE_SECONDS = 0.3

Nodes = Ints | Sequence[int]


class Answering:
    def __init__(self, instance: Instance, monitor: Monitor[Seeding]) -> None:
        self.instance, self.campaign, self.monitor = instance, instance.campaign, monitor
        # The cascades behind the latest fresh score.
        self.fresh: Runs | None = None

    @property
    def answer(self) -> Seeding:
        assert self.monitor.decision is not None
        return self.monitor.decision

    def annotate(self, **facts: Any) -> None:
        """Add to the answer what has been learnt about its seeds."""
        self.monitor.offer(replace(self.answer, **facts), self.monitor.value)

    def score_afresh(self) -> Outlook:
        """Add to the answer how it fares on fresh scenarios, on fewer of them after Stop."""
        if self.answer.outlook is not None:
            return self.answer.outlook
        outlook = self.outlook_for(self.answer, self.instance.settings.holdout)
        self.annotate(outlook=outlook)
        return outlook

    def outlook_for(self, seeding: Seeding, scenarios: int) -> Outlook:
        """The fresh score of what is, or is about to be, the answer."""
        instance = self.instance
        self.fresh = run_plan(instance, plan_in(instance, seeding), Stream.FRESH, scenarios, self.grace())
        outlook = outlook_of(instance, instance.seed_indices(seeding.seeds), self.fresh)
        self.monitor.extras["holdout"] = asdict(outlook.reach)
        return outlook

    def grace(self, seconds: float = _GRACE_SECONDS) -> Callable[[], bool]:
        """A test of whether to give up: true after Stop or the time limit, but not for the next `seconds`."""
        deadline = CLOCK.now() + seconds
        return lambda: self.monitor.should_stop() and CLOCK.now() > deadline
