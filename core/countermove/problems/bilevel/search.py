"""What the three methods for a continuous follower share: its conditions, and the way to offer a plan."""

import math

from countermove.arrays import Floats
from countermove.problems.bilevel.centralised import CentralisedSearch
from countermove.problems.bilevel.conditions import ANYWHERE, Box, Conditions, Vertex
from countermove.problems.bilevel.evaluation import Plan
from countermove.problems.bilevel.program import Program
from countermove.problems.bilevel.search_state import NO_BEST_REPLY, NO_POINT, NoOptimum, SearchState
from countermove.problems.bilevel.steps import step_of
from countermove.solving import Monitor


class Search(SearchState):
    def __init__(self, program: Program, monitor: Monitor[Plan]) -> None:
        super().__init__(program, monitor)
        self.conditions = Conditions(program, monitor.check)
        root = self.conditions.best_vertex(0, exactly=True)
        if root is None:
            raise NoOptimum("infeasible", NO_POINT)
        best = self.conditions.confirmed_point(root.gain < math.inf)
        if self.conditions.cheapest_prices(root.slack) is None:
            raise NoOptimum("infeasible", NO_BEST_REPLY)
        self.root = root
        self.record(root.gain, lambda: step_of("relaxation", point=root.point))
        if program.whole.any():
            self.find_centralised(CentralisedSearch(self.conditions.milp_on_face(0)))
        elif best and best.gain < math.inf:
            self.set_centralised(best.point)

    def offer(self, vertex: Vertex, prices: Floats) -> bool:
        """Keep a vertex whose priced pairs are all tight, if it is the best. False if it fails the check."""
        if not self.can_improve(vertex.gain):
            return True
        exact_prices = self.conditions.exact_prices(prices)
        return exact_prices is not None and self.keep_best_on_face(vertex, exact_prices)

    def keep_best_on_face(self, vertex: Vertex, prices: Floats) -> bool:
        """Keep the best point of the vertex's face that these exact prices prove. False if there is none."""
        conditions = self.conditions
        found = conditions.exact_best(vertex.tight | conditions.priced(prices), vertex.box, vertex)
        if found:
            self.keep(*found, conditions.row_prices(prices))
        return found is not None

    def offer_best_for_prices(self, prices: Floats, box: Box = ANYWHERE) -> None:
        """Offer the leader's best among all the points that these prices prove to be best replies."""
        vertex = self.conditions.best_vertex(self.conditions.priced(prices), box)
        if vertex is not None:
            self.offer(vertex, prices)

    def reply_to(self, x: Floats) -> tuple[Vertex, Floats] | None:
        """The follower's best reply that suits the leader best, with its prices. None if x is not allowed."""
        prices = self.conditions.prices_at(x.tolist())
        if prices is None:
            return None
        box = {column: (value, value) for column, value in enumerate(x.tolist())}
        vertex = self.conditions.best_vertex(self.conditions.priced(prices), box)
        return None if vertex is None else (vertex, prices)

    def best_for_follower(self) -> Vertex | None:
        """The vertex that is best for the follower, or any vertex if there is none. The paper starts here."""
        follower_gains = self.program.follower_gains
        return self.conditions.best_for(follower_gains, exactly=True) or self.conditions.best_for(
            0 * follower_gains, exactly=True
        )
