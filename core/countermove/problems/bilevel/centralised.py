"""The search for the best whole point if the leader chose both x and y, a round at a time."""

from countermove.problems.bilevel.linear.milp import Found, Milp
from countermove.problems.bilevel.linear.rational import PrecisionError


class CentralisedSearch:
    """Once it `is_over`, `best` is None only if there is no point."""

    def __init__(self, points: Milp) -> None:
        self.best: Found | None = None
        self.rounds, self.is_over, self.is_proved = 0, False, False
        self._improving = points.improving()

    def advance(self) -> None:
        self.rounds += 1
        try:
            for found in self._improving:
                if found is None:
                    return
                self.best = found
            self.is_proved = True
        except PrecisionError:
            if self.best is None:
                raise
        self.is_over = True
