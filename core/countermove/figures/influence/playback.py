"""What a cascade looks like in each period, and what to say of it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from countermove.arrays import Bools, Floats, Ints
from countermove.figures.influence.chances import plan_marks
from countermove.figures.influence.layout import Discs, Layout
from countermove.figures.network import arrow_marks, node_marks
from countermove.figures.replay import Plot, Trace
from countermove.figures.style import HIGHLIGHT, NEUTRAL, OURS, OURS_LIGHT, RIVAL, RIVAL_LIGHT, escape, faded
from countermove.figures.tallies import has_room_for_tallies, weight_marks, with_progress
from countermove.problems.influence import Instance
from countermove.problems.influence.cascade import NEVER, Cascade, thresholds_of
from countermove.problems.influence.draws import HEAD
from countermove.problems.influence.evaluation import LAST_PERIOD
from countermove.problems.influence.settings import arc_probabilities
from countermove.text import PEOPLE, count, listing, shorten

SPARED = "Spared by the plan"
_PROGRESS = "0.2/0.5 is the weight now on a person, and their threshold in this cascade."
_MOST_NAMED = 3


@dataclass(frozen=True, eq=False)
class Playback:
    """For a rumour, `instance` has the blocks in place, and `unblocked` is the same scenario without."""

    instance: Instance
    layout: Layout
    scenario: int
    cascade: Cascade
    blocked: Ints
    unblocked: Cascade | None = None

    @cached_property
    def last(self) -> int:
        ends = [each.periods.max() for each in (self.cascade, self.unblocked) if each is not None]
        return int(np.clip(max(ends), 0, LAST_PERIOD))

    def reached(self, period: int, cascade: Cascade | None = None) -> Bools:
        """By the end of this period. The last stands for any later ones too."""
        periods = (cascade or self.cascade).periods
        return (periods != NEVER) & (np.minimum(periods, LAST_PERIOD) <= period)

    def totals(self, cascade: Cascade) -> Floats:
        """The reach, or value, by the end of each period."""
        values = self.instance.campaign.weights * self.instance.campaign.unit
        return np.array([values[self.reached(period, cascade)].sum() for period in range(self.last + 1)])

    def ground(self) -> Plot:
        layout, scene, settings = self.layout, self.layout.scene, self.instance.settings
        if layout.is_dense:
            # Names and hover texts are here, once, and not in every frame.
            rest = self._nodes(
                scene.shown, "Not reached", faded(NEUTRAL, 0.5), scale=0.55 * layout.mark_scale, legendrank=5
            )
            rest["marker"]["line"] = {"width": 0}
            return layout.ground([rest | {"text": None}])
        weights, key = weight_marks(scene, arc_probabilities(scene.network, settings))
        if settings.model == "ic":
            return layout.ground(weights, key.replace("weight", "chance"))
        return layout.ground(weights, f"{key} {_PROGRESS * (self._thresholds is not None)}")

    def traces(self, period: int, is_brief: bool = False) -> list[Trace]:
        """If it `is_brief`, the groups' figures are bare counts."""
        layout, is_rumour = self.layout, self.unblocked is not None
        colour, light = (RIVAL, RIVAL_LIGHT) if is_rumour else (OURS, OURS_LIGHT)
        starts, reached = self.reached(0), self.reached(period)
        now = reached & ~self.reached(period - 1) & ~starts
        earlier, spared = reached & ~now & ~starts, self.reached(period, self.unblocked) & ~reached
        spared[self.blocked] = False
        marks = self._dots if layout.is_dense else self._nodes
        scale = 0.9 * layout.mark_scale
        nodes = [
            *(
                [marks(spared, SPARED, OURS_LIGHT, symbol="square", scale=0.8 * scale, legendrank=4)]
                * is_rumour
            ),
            marks(earlier, "Reached", light, scale=scale, legendrank=2),
            marks(now, "Just reached", HIGHLIGHT, symbol="diamond", scale=scale, legendrank=3),
        ]
        if layout.discs is not None and layout.is_dense:
            nodes += _ways_in(layout.discs, self.cascade, earlier | now, colour)
        else:
            nodes[:0] = [
                self._arrows(earlier, "Who reached whom", colour, legendrank=2000, showlegend=not is_rumour),
                self._arrows(now, "Just passed on", HIGHLIGHT, showlegend=False),
                self._waiting(reached, spared),
            ]
        plan = plan_marks(layout.scene, np.flatnonzero(starts), self.blocked if is_rumour else None)
        return [*nodes, *plan, *layout.headings(self._figures(period, is_brief))]

    def caption(self, period: int) -> str:
        reached, is_rumour = self.reached(period), self.unblocked is not None
        new, total = np.flatnonzero(reached & ~self.reached(period - 1)), int(reached.sum())
        if not period:
            return f"{'The rumour starts at' if is_rumour else 'We seed'} {self._named(new)}."
        who = f"{len(new):,} more" if len(new) > _MOST_NAMED else self._named(new)
        who = f"M{who[1:]}" if len(new) and who.startswith("member") and self._are_numbers(new) else who
        words = f"{who} {'hears' if len(new) == 1 else 'hear'} of it, which makes {count(total, *PEOPLE)}."
        words = words if len(new) else f"With the plan it has stopped at {total:,}."
        if entered := self._entered(period):
            words += f" It crosses into {listing(entered, _MOST_NAMED)}."
        if is_rumour:
            words += f" Without the plan it has reached {int(self.reached(period, self.unblocked).sum()):,}."
        if period < self.last:
            return words
        return f"{words} {'Time is up' if period == self.instance.campaign.deadline else 'There it ends'}."

    def _are_numbers(self, nodes: Ints) -> bool:
        return all(self.instance.network.labels[node].isdigit() for node in nodes)

    def _named(self, nodes: Ints) -> str:
        """A bare number would read as a count."""
        names = listing([self.instance.network.labels[node] for node in nodes], _MOST_NAMED + 1)
        return f"member{'s' * (len(nodes) > 1)} {names}" if len(nodes) and self._are_numbers(nodes) else names

    def _entered(self, period: int) -> list[str]:
        if (discs := self.layout.discs) is None:
            return []
        before, after = (discs.totals(self.reached(each).astype(float)) for each in (period - 1, period))
        return [discs.names[at] for at in np.flatnonzero((before == 0) & (after > 0))]

    def _figures(self, period: int, is_brief: bool) -> list[str]:
        if (discs := self.layout.discs) is None:
            return []
        held, free = (
            discs.totals(self.reached(period, each).astype(float)) for each in (None, self.unblocked)
        )
        if is_brief:
            return [f"{ours:,.0f}" for ours in held]
        return [
            f"{ours:,.0f}, not {other:,.0f}" if other > ours else f"{ours:,.0f} of {size:,}"
            for ours, other, size in zip(held, free, discs.sizes, strict=True)
        ]

    @cached_property
    def _thresholds(self) -> Floats | None:
        is_shown = self.instance.settings.model == "lt" and has_room_for_tallies(self.layout.scene)
        return thresholds_of(self.instance, self.cascade, self.scenario) if is_shown else None

    def _waiting(self, reached: Bools, spared: Bools) -> Trace:
        instance, among = self.instance, ~reached & ~spared
        among[self.blocked] = False
        marks = self._nodes(among, "Not reached", NEUTRAL, scale=0.55 * self.layout.mark_scale, legendrank=5)
        if self._thresholds is None:
            return marks
        felt = np.bincount(
            instance.arcs[:, HEAD], instance.probabilities * reached[instance.tails], instance.size
        )
        return with_progress(marks, self.layout.scene, felt.astype(float), self._thresholds)

    def _nodes(self, among: Bools, name: str, colour: str, **options: Any) -> Trace:
        chosen = np.flatnonzero(among & self.layout.scene.shown)
        details = [self._how_reached(node) for node in chosen]
        return self.layout.crowd(
            node_marks(self.layout.scene, chosen, name, colour, details=details, **options)
        )

    def _dots(
        self, among: Bools, name: str, colour: str, scale: float, legendrank: int, symbol: str = "circle"
    ) -> Trace:
        scene = self.layout.scene
        x, y = scene.points[among & scene.shown].T.tolist()
        marker = {"color": colour, "size": scale * scene.node_size, "symbol": symbol, "line": {"width": 0}}
        look = {"mode": "markers", "marker": marker, "hoverinfo": "skip", "legendrank": legendrank}
        return self.layout.crowd({"x": x or [None], "y": y or [None], "name": name, **look})

    def _arrows(self, among: Bools, name: str, colour: str, **options: Any) -> Trace:
        tails, heads = self.cascade.activated_by[among], np.flatnonzero(among)
        arrows = arrow_marks(self.layout.scene, tails, heads, name, colour, **options)
        if self.layout.discs is not None:
            arrows["line"]["width"], arrows["opacity"] = 1.1, 0.7
        return arrows

    def _how_reached(self, node: Any) -> str:
        period = self.cascade.periods[node]
        if period == 0:
            return "Seed." if self.unblocked is None else "Source."
        if period != NEVER:
            by = escape(shorten(self.instance.network.labels[self.cascade.activated_by[node]]))
            return f"Reached in period {period}, from {by}."
        if self.unblocked is not None and self.unblocked.periods[node] != NEVER:
            return f"Without the plan, reached in period {self.unblocked.periods[node]}."
        return f"Not reached {'in this cascade' if self.instance.campaign.deadline is None else 'in time'}."


def _ways_in(discs: Discs, cascade: Cascade, reached: Bools, colour: str) -> list[Trace]:
    """For each group, an arrow from the group that has passed most on to it. All pairs would be a thicket."""
    crossed = np.zeros((len(discs.names),) * 2)
    np.add.at(crossed, (discs.of_node[cascade.activated_by[reached]], discs.of_node[reached]), 1)
    np.fill_diagonal(crossed, 0)
    x, y, sizes = list[float | None](), list[float | None](), list[int]()
    for head in np.flatnonzero(crossed.any(axis=0)):
        path = _arc(discs, int(crossed[:, head].argmax()), int(head))
        x, y = [*x, *path[:, 0].tolist(), None], [*y, *path[:, 1].tolist(), None]
        sizes += [*[0] * (len(path) - 1), 14, 0]
    tips = {
        "symbol": "arrow",
        "angleref": "previous",
        "color": colour,
        "line": {"width": 0},
        "size": sizes or 0,
    }
    look = {"mode": "lines+markers", "line": {"color": colour, "width": 1.8}, "marker": tips}
    return [{"x": x or [None], "y": y or [None], "name": "Main way in", "hoverinfo": "skip", **look}]


def _arc(discs: Discs, tail: int, head: int) -> Floats:
    """From just inside one disc to just inside another, bent to the left so that the way back lies apart."""
    ends, radii = discs.centres[[tail, head]], discs.radii[[tail, head]]
    along, share = ends[1] - ends[0], np.linspace(0, 1, 81)[:, None]
    path = ends[0] + share * along + 0.55 * share * (1 - share) * along[::-1] * (-1, 1)
    is_outside = (np.hypot(*((path[:, None] - ends) / radii).T) > 0.9).all(axis=0)
    return path[is_outside].round(1)
