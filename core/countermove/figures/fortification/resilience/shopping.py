"""A shopping list as a move: several things can be bought for one site."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import combinations

from countermove.figures.fortification.base_map import PROTECTED
from countermove.figures.fortification.resilience.road_marks import PROTECTED_ROAD
from countermove.figures.fortification.resilience.state_map import EXPANDED, OPENED
from countermove.figures.moves import Move, Picks
from countermove.figures.replay import Replay
from countermove.figures.style import YOURS
from countermove.problems.fortification.resilience.purchases import OPEN


@dataclass(frozen=True)
class Offer:
    """`kind` is a kind of purchase, and `place` the key of the site or road that it is for."""

    kind: int
    place: str
    is_road: bool

    @property
    def look(self) -> str:
        return PROTECTED_ROAD if self.is_road else (OPENED, PROTECTED, EXPANDED)[self.kind]


@dataclass(frozen=True)
class Shopping(Picks):
    """A click on a place moves on to the next choice for it that can be afforded, and at last to none."""

    # By pick. Opening a site comes before whatever else can be bought for it.
    offers: Mapping[str, Offer] = field(default_factory=dict)

    def clicked(self, move: Move, point: str) -> Move:
        here = [pick for pick, offer in self.offers.items() if offer.place == point]
        rest, now = tuple(pick for pick in move if pick not in here), set(move).intersection(here)
        choices = [each for size in range(len(here) + 1) for each in combinations(here, size)]
        at = list(map(set, choices)).index(now)
        others = [(*rest, *each) for each in (*choices[at + 1 :], *choices[:at])]
        # If none is allowed, the first is refused with its reason.
        return next(
            (each for each in others if not self.refusal(each)), others[0] if others else (*move, point)
        )

    def refusal(self, move: Move) -> str:
        for pick in (pick for pick in move if pick in self.offers):
            opening = f"open: {self.offers[pick].place}"
            if opening in self.offers and self.offers[opening].kind == OPEN and opening not in move:
                return f'"{self.names[pick]}" needs "{self.names[opening]}" first.'
        return super().refusal(move)

    def is_complete(self, move: Move) -> bool:
        return all(self.refusal((*move, pick)) for pick in self.names)

    def shown_on(self, board: Replay, move: Move) -> Replay:
        for look in dict.fromkeys(self.offers[pick].look for pick in move):
            places = [self.offers[pick].place for pick in move if self.offers[pick].look == look]
            board = board.marked_like(places, look) or board
        return self.with_unseen(board, move)

    def with_unseen(self, picture: Replay, move: Move) -> Replay:
        names = {self.offers[pick].place: self.names[pick] for pick in move}
        return picture.with_absent(names, "Your pick, elsewhere", YOURS, "star-open")
