"""A move that a person makes: what is allowed, the board it is made on, and how it is scored.

Pages, lessons and anything else that lets someone play need only a `Side`. All of it can be pickled.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from countermove.figures.replay import Picture, Replay
from countermove.figures.style import YOURS
from countermove.network import Network
from countermove.problems.seeds import TOLERANCE
from countermove.solving import Solved
from countermove.text import count, money, number, percent, shorten, stated_amount

# Made of JSON values, so that it can be saved. Each rule says what its moves hold.
Move = tuple[Any, ...]
_YOUR_MOVE = "Your move"


def names_of(network: Network, nodes: Sequence[str] | None = None) -> dict[str, str]:
    """Labels by id, for `Picks`: of these nodes, or of all with the best connected first."""
    nodes = network.ids_of(np.argsort(-network.degrees, kind="stable")) if nodes is None else nodes
    return dict(zip(nodes, network.labels_of(nodes), strict=True))


def _is_number(value: object) -> bool:
    return isinstance(value, int | float) and math.isfinite(value)


@dataclass(frozen=True)
class Picks:
    """Nodes, facilities or items, within a budget. A move holds their ids: the board's `customdata`."""

    names: Mapping[str, str]
    budget: float
    # One of them, and several.
    nouns: tuple[str, str]
    # Without costs, the budget is a count.
    costs: Mapping[str, float] | None = None
    required: tuple[str, ...] = ()
    # Why each of these cannot be picked.
    barred: Mapping[str, str] = field(default_factory=dict)
    # Whether a move counts only once nothing more is affordable.
    whole: bool = False
    # The entry of the board's legend that picks look like, if it has one. A new entry could move the board.
    look: str = ""
    currency: str = field(default="", kw_only=True)

    def kept(self, stored: object) -> Move:
        """As much of an earlier move as is still allowed."""
        earlier = [each for each in stored if isinstance(each, str)] if isinstance(stored, tuple) else []
        move: Move = self.required
        for pick in earlier:
            move = move if self.refusal((*move, pick)) else (*move, pick)
        return move

    def clicked(self, move: Move, point: str) -> Move:
        return tuple(each for each in move if each != point) if point in move else (*move, point)

    def refusal(self, move: Move) -> str:
        for pick in move:
            if pick in self.barred or pick not in self.names or move.count(pick) > 1:
                return self.barred.get(pick, "That one cannot be chosen. Pick another.")
        for pick in set(self.required).difference(move):
            return f"{shorten(self.names[pick])} must stay among the {self.nouns[1]}."
        if self.spent(move) <= self.budget * (1 + TOLERANCE):
            return ""
        if self.costs is None:
            return f"You may pick {count(int(self.budget), *self.nouns)}. Click one to drop it."
        return f"That is over the budget of {self._sum(self.budget)}. Click a {self.nouns[0]} to drop it."

    def spent(self, move: Move) -> float:
        return len(move) if self.costs is None else math.fsum(self.costs[pick] for pick in move)

    def is_ready(self, move: Move) -> bool:
        """Whether the move can be scored, if its maker says that it is finished."""
        return self.is_complete(move) if self.whole else bool(move)

    def is_complete(self, move: Move) -> bool:
        """Whether nothing can be added to it."""
        left = self.budget * (1 + TOLERANCE) - self.spent(move)
        others = (pick for pick in self.names if pick not in move and pick not in self.barred)
        return all(self.spent((pick,)) > left for pick in others)

    def standing(self, move: Move) -> str:
        if self.costs is None:
            return f"{len(move):,} of {count(int(self.budget), *self.nouns)}"
        return (
            f"{count(len(move), *self.nouns)}, for {self._sum(self.spent(move))} of {self._sum(self.budget)}"
        )

    def _sum(self, amount: float) -> str:
        return money(stated_amount(amount), self.currency)

    def shown_on(self, board: Replay, move: Move) -> Replay:
        marked = board.marked_like(move, self.look) or board.marked(move, _YOUR_MOVE, YOURS, "star")
        return self.with_unseen(marked, move)

    def with_unseen(self, picture: Replay, move: Move) -> Replay:
        """A large network is drawn in part, and a pick may come from the list."""
        return picture.with_absent(
            {pick: self.names[pick] for pick in move}, "Your pick, elsewhere", YOURS, "star-open"
        )


@dataclass(frozen=True)
class Spots:
    """Points anywhere in the plane, to the nearest `step`. A move holds (x, y) pairs."""

    count: int
    step: float

    def kept(self, stored: object) -> Move:
        return stored if isinstance(stored, tuple) and not self.refusal(stored) else ()

    def clicked(self, move: Move, point: str) -> Move:
        """A click after the last point starts again."""
        spot = tuple(float(f"{self.step * round(float(each) / self.step):.12g}") for each in point.split(","))
        return (*move, spot) if len(move) < self.count else (spot,)

    def refusal(self, move: Move) -> str:
        sound = all(
            isinstance(each, tuple) and len(each) == 2 and all(map(_is_number, each)) for each in move
        )
        return "" if sound and len(move) <= self.count else f"Place {count(self.count, 'point')}."

    def is_ready(self, move: Move) -> bool:
        return len(move) == self.count

    is_complete = is_ready

    def standing(self, move: Move) -> str:
        return f"{len(move)} of {count(self.count, 'point')}"

    def shown_on(self, board: Replay, move: Move) -> Replay:
        return board.marked_at(move, _YOUR_MOVE, YOURS, "star")


@dataclass(frozen=True)
class Amount:
    name: str
    low: float = -math.inf
    high: float = math.inf
    step: float = 1.0
    whole: bool = False
    start: float = 0.0

    def refusal(self, value: float) -> str:
        if not _is_number(value) or not self.low <= value <= self.high:
            return f"Keep {shorten(self.name)} between {number(self.low)} and {number(self.high)}."
        return f"Give a whole number for {shorten(self.name)}." if self.whole and value % 1 else ""


@dataclass(frozen=True)
class Amounts:
    """A number for each variable. A move holds (name, value) pairs, in order."""

    amounts: tuple[Amount, ...]
    # If a lone amount runs along the board's x axis, a click sets it to the nearest of these.
    stops: tuple[float, ...] = ()

    def kept(self, stored: object) -> Move:
        # Release 1 saved a lesson's one amount as a bare number.
        pairs = stored if isinstance(stored, tuple) else ((self.amounts[0].name, stored),)
        earlier = {each[0]: each[1] for each in pairs if isinstance(each, tuple) and len(each) == 2}

        def value(amount: Amount) -> float:
            before = earlier.get(amount.name, math.nan)
            return min(max(amount.start, amount.low), amount.high) if amount.refusal(before) else before

        return tuple((amount.name, float(value(amount))) for amount in self.amounts)

    def clicked(self, move: Move, point: str) -> Move:
        x = float(point.partition(",")[0])
        return ((self.amounts[0].name, min(self.stops, key=lambda stop: abs(stop - x))),)

    def refusal(self, move: Move) -> str:
        if [name for name, _ in move] != [amount.name for amount in self.amounts]:
            return "Give a number for each variable."
        reasons = (amount.refusal(value) for amount, (_, value) in zip(self.amounts, move, strict=True))
        return next(filter(None, reasons), "")

    def is_ready(self, move: Move) -> bool:
        return True

    def is_complete(self, move: Move) -> bool:
        """Of several amounts, only their maker knows when all are set."""
        return len(self.amounts) == 1

    def shown_on(self, board: Replay, move: Move) -> Replay:
        return board


Rule = Picks | Spots | Amounts


@dataclass(frozen=True)
class Score:
    """A move's result beside the solver's, on the same terms."""

    measure: str
    yours: float
    best: float
    higher_wins: bool
    # Whether `best` is the optimum, and `yours` is against a reply that is proved best.
    proved: bool = True
    # Of the difference, where both are estimates: half the width of its 95 % interval.
    margin: float = 0.0
    # The size of the problem's numbers, for when the scores themselves cancel to nothing.
    scale: float = 0.0
    # Puts a score, or a difference of scores, into words. It must pickle.
    write: Callable[[float], str] = number
    # A score times this is the number in those words, which is what a chart or a table shows.
    factor: float = 1.0
    # Of that number, such as "km".
    unit: str = ""

    @property
    def target(self) -> str:
        return "the optimum" if self.proved else "the solver's best"

    @property
    def behind(self) -> float:
        """How far the move falls short: 0 if it matches, and negative if it does better."""
        short = self.best - self.yours if self.higher_wins else self.yours - self.best
        return short if abs(short) > max(1e-6 * abs(self.best), 1e-9 * self.scale) else 0.0

    @property
    def verdict(self) -> str:
        if not self.behind:
            return f"You matched {self.target}."
        if abs(self.behind) <= self.margin:
            return f"You are too close to {self.target} to call."
        if self.behind < 0:
            return f"You beat {self.target} by {self.write(-self.behind)}."
        share = f" ({percent(self.behind / abs(self.best), 1)})" if self.best else ""
        return f"You are {self.write(self.behind)}{share} away from {self.target}."


@dataclass(frozen=True)
class Outcome:
    """A move played out. Only the score tells of the answer; a move that earns none says why in its words."""

    words: str
    # If the move is made by clicking, this can be clicked like the board.
    picture: Picture
    score: Score | None = None


@dataclass(frozen=True)
class Side:
    """One side of a solved problem, for a person to play. Its functions must pickle."""

    # Its name among a scenario's saved choices.
    key: str
    title: str
    prompt: str
    rule: Rule
    # It draws the board from the network and the settings, and so cannot give the answer away.
    draw_board: Callable[[Network, Any], Picture]
    # A task for a worker: `play(solved, move, *, on_progress, stop)` meets the best reply.
    # It gets only moves that the rule allows and finds ready, and gives None if it is stopped too soon.
    play: Callable[..., Outcome | None]
    # Moves to compare with.
    best: Move | None = None
    tempting: Move | None = None

    def board(self, solved: Solved[Any, Any]) -> Picture:
        return self.draw_board(solved.network, solved.settings)
