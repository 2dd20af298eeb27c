"""The picture of an interdiction: the items, what the leader blocks, and what the follower then takes."""

from collections.abc import Collection, Iterable, Sequence

from countermove.figures.bilevel.marks import bars, with_hover
from countermove.figures.replay import Plot, Replay, Trace
from countermove.figures.style import (
    HIGHLIGHT,
    NEUTRAL,
    OURS,
    PICTURE_HEIGHT,
    RIVAL,
    YOURS,
    chart_layout,
    escape,
    faded,
)
from countermove.problems.bilevel.interdiction import Interdiction, Item
from countermove.problems.bilevel.steps import StepData
from countermove.text import precise, shorten

_MOST_ITEMS, _MOST_DESCRIBED = 60, 10


class ItemBars:
    """Items as bars of their profit, the most profitable first. Of many, those used at `points` are kept."""

    def __init__(self, game: Interdiction, points: Iterable[Sequence[float]] = ()) -> None:
        used = {item for point in points for item in (*game.blocked(point), *game.taken(point))}
        kept = set(sorted(game.items, key=lambda item: (item not in used, -item.profit))[:_MOST_ITEMS])
        self.game = game
        self.items = sorted((item for item in game.items if item in kept), key=lambda item: -item.profit)

    def ground(self, traces: Sequence[Trace] = ()) -> Plot:
        left_out, few = len(self.game.items) - len(self.items), len(self.items) <= _MOST_DESCRIBED
        title = f"Item ({left_out:,} more are left out)" if left_out else ""
        layout = chart_layout(title, "Profit to the follower", PICTURE_HEIGHT)
        labels = [
            "<br>".join([f"<b>{escape(shorten(item.name, 12))}</b>", *_facts(item)])
            if few
            else escape(shorten(item.name, 12))
            for item in self.items
        ]
        layout["xaxis"] |= {"tickvals": list(range(len(labels))), "ticktext": labels, "showgrid": False}
        profits = [0.0, *(item.profit for item in self.items)]
        layout["xaxis"]["range"] = [-0.6, len(labels) - 0.4]
        layout["yaxis"]["range"] = [1.12 * min(profits), 1.12 * max(profits) or 1.0]
        return {"data": list(traces), "layout": layout | {"barmode": "overlay"}}

    def picture(self, point: Sequence[float], yours: bool = False) -> Replay:
        blocked = ("You block", YOURS) if yours else ("Blocked by the leader", OURS)
        return Replay(self.ground(self._states(self.game.blocked(point), point, *blocked)))

    def board(self) -> Replay:
        return Replay(self.ground([self._bars(self.items, "Items", NEUTRAL)]))

    def step_marks(self, moment: StepData) -> list[Trace]:
        split = sum(item.block is not None for item in self.game.items)
        point = moment.best if moment.kind == "proved" else moment.point
        point = (*point[:split], *moment.reply) if moment.reply else point
        if point:
            blocked, undecided = self.game.blocked(point), []
        else:
            floors: dict[int | None, float] = {
                row.terms[0][0]: row.rhs
                for row in moment.region
                if len(row.terms) == 1 and row.relation == "="
            }
            blocked = [item for item in self.items if floors.get(item.block) == item.blocked_at]
            undecided = [item for item in self.items if item.block is not None and item.block not in floors]
        traces = self._states(blocked, point, "Blocked", OURS, undecided)
        return [*traces, self._bars(undecided, "Undecided", faded(HIGHLIGHT, 0.55))]

    def _states(
        self,
        blocked: Collection[Item],
        point: Sequence[float],
        name: str,
        colour: str,
        apart: Collection[Item] = (),
    ) -> list[Trace]:
        taken = set(self.game.taken(point)).difference(blocked) if point else set()
        left = set(self.items).difference(blocked, taken, apart)
        return [
            self._bars(blocked, name, colour, "x"),
            self._bars(taken, "Taken by the follower", RIVAL, "/", point),
            self._bars(left, "Left", faded(NEUTRAL, 0.6)),
        ]

    def _bars(
        self,
        chosen: Collection[Item],
        name: str,
        colour: str,
        hatching: str = "",
        point: Sequence[float] = (),
    ) -> Trace:
        places = {item: place for place, item in enumerate(self.items) if item in chosen}
        trace = bars([(place, item.profit) for item, place in places.items()], name, colour, hatching)
        amounts = [
            f" × {precise(point[item.take])}" if point and point[item.take] != 1 else "" for item in places
        ]
        worths = [precise(item.profit) + amount for item, amount in zip(places, amounts, strict=True)]
        hover = [
            "<br>".join([escape(shorten(item.name)), f"profit {worth}", *_facts(item)])
            for item, worth in zip(places, worths, strict=True)
        ]
        if len(self.items) <= 2 * _MOST_DESCRIBED:
            trace |= {"text": worths, "textposition": "outside", "cliponaxis": False}
        return with_hover(trace, hover) | {"customdata": [item.name for item in places]}


def _facts(item: Item) -> list[str]:
    facts = (("cost", item.cost), ("weight", item.weight))
    return [f"{name} {precise(value)}" for name, value in facts if value is not None]
