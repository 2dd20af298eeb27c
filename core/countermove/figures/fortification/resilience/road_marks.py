"""Roads on the map: as wide as their traffic, and marked where cut, protected or taken as a detour."""

from collections.abc import Collection, Iterable
from typing import Any

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.figures.fortification.base_map import SHIELD
from countermove.figures.network import MOST_LINKS, Scene, node_marks, segments
from countermove.figures.replay import Trace
from countermove.figures.style import CLEAR, LOST, NEUTRAL, OURS, OUTLINE, RIVAL, escape, faded
from countermove.figures.tallies import INK, has_room_for_tallies
from countermove.figures.travel import wording_of
from countermove.network.distances import link_lengths
from countermove.problems.fortification.resilience.model import Model
from countermove.problems.fortification.resilience.purchases import PROTECT
from countermove.problems.fortification.resilience.what_if import State, detours_in, normal_state
from countermove.problems.units import unit_of_distance
from countermove.text import number, shorten

PROTECTED_ROAD, CUT_ROAD = "Protected road", "Cut road"
# In pixels, for each fifth of the heaviest normal traffic.
_WIDTHS = (1.8, 3.2, 4.6, 6.0, 8.0)
# A few roads can each be clicked in several places. The middle comes last, and is where marks go.
_FEW_ROADS, _ALONG = 200, (0.3, 0.7, 0.5)
_MOST_ENDS_NAMED = 20


class RoadMarks:
    """Roads go by their numbers among the model's assets."""

    def __init__(self, model: Model, scene: Scene) -> None:
        self._model, self._scene, self._first = model, scene, len(model.assets.sites)
        self._normal = normal_state(model).traffic
        self._heaviest = self._normal[self._first :].max(initial=0) or 1.0

    def fixed(self) -> list[Trace]:
        """Unseen points along each road, to hover over and click; and on a small network, the names."""
        assets, market = self._model.assets, self._model.market
        roads = self._drawn(range(self._first, assets.size))
        roads = roads[np.argsort(-self._normal[roads], kind="stable")[:MOST_LINKS]]
        hover = [
            f"<b>{escape(shorten(assets.label(road), 60))}</b>"
            f"<br>Normally carries a demand of {number(self._normal[road])}"
            for road in roads.tolist()
        ]
        if self._model.threatens_roads and not market.is_count:
            costs = market.costs[PROTECT, roads].tolist()
            money = wording_of(self._model.network, self._model.settings).money
            hover = [
                words + f"<br>Costs {escape(money(cost))} to protect" * (cost < np.inf)
                for words, cost in zip(hover, costs, strict=True)
            ]
        along = _ALONG if len(roads) <= _FEW_ROADS else _ALONG[-1:]
        x, y = np.vstack([self._at(roads, share) for share in along]).T.tolist()
        handles = {"x": x, "y": y, "customdata": [assets.key(road) for road in roads.tolist()] * len(along)}
        handles |= {"hovertext": hover * len(along), "hoverinfo": "text", "mode": "markers", "meta": "roads"}
        handles |= {"marker": {"color": CLEAR, "size": 6}, "showlegend": False}
        names = self._names(range(self._model.network.node_count) if self._is_small else ())
        return [handles, names, *self._lengths(roads)]

    def _lengths(self, roads: Ints) -> list[Trace]:
        """Where there are so few that a detour can be worked out by eye. They keep clear of the middles."""
        model = self._model
        if not has_room_for_tallies(self._scene) or model.network.directed:
            return []
        stretch = unit_of_distance(model.network, model.settings)[1]
        lengths = link_lengths(model.network)[model.assets.links[roads - self._first]] * stretch
        if len(set(lengths.tolist())) < 2:
            return []
        x, y = self._at(roads, 0.32).T.tolist()
        marks = {
            "x": x,
            "y": y,
            "text": [number(each, 1) for each in lengths],
            "mode": "text",
            "meta": "weights",
        }
        quiet = {"textfont": {"size": 11, "color": INK}, "hoverinfo": "skip", "showlegend": False}
        return [{**marks, **quiet, "textposition": "middle center"}]

    @property
    def _is_small(self) -> bool:
        return self._scene.has_room_for_labels

    def traffic(self, state: State) -> list[Trace]:
        roads = np.setdiff1d(self._drawn(np.flatnonzero(state.traffic)), detours_in(state))
        return self._by_traffic(roads, state.traffic, "Traffic", faded(NEUTRAL, 0.7))

    def changes(self, state: State, at_risk: Collection[int]) -> tuple[list[Trace], list[Trace]]:
        """The lines, and the marks that go over them."""
        cut, protected = self._drawn(state.down), self._drawn(state.plan.protected - state.down)
        lines = [
            *self._by_traffic(self._drawn(detours_in(state)), state.traffic, "Detour", LOST),
            self._lines(self._drawn(at_risk), RIVAL, 2, "dot") | _listed("Road at risk"),
            self._lines(protected, OURS, 3.5),
            self._lines(cut, RIVAL, 2.5, "dash"),
        ]
        named = self._ends(np.append(cut, protected)).ravel()
        marks = [
            self._names(() if self._is_small or len(named) > _MOST_ENDS_NAMED else named.tolist()),
            self._middles(protected, PROTECTED_ROAD, {**SHIELD, "color": OURS, "size": 14}),
            self._middles(cut, CUT_ROAD, {"symbol": "x", "color": RIVAL, "size": 14}),
        ]
        return lines, marks

    def _drawn(self, assets: Iterable[int]) -> Ints:
        roads = np.array(sorted(asset for asset in assets if asset >= self._first), int)
        return roads[self._scene.shown[self._ends(roads)].all(axis=1)]

    def _ends(self, roads: Ints) -> Ints:
        return self._model.assets.end_nodes[roads - self._first]

    def _at(self, roads: Ints, share: float) -> Floats:
        first, second = self._scene.points[self._ends(roads).T]
        return first + share * (second - first)

    def _lines(self, roads: Ints, colour: str, width: float, dash: str = "solid") -> Trace:
        line = {"color": colour, "width": width, "dash": dash}
        path = segments(self._at(roads, 0), self._at(roads, 1))
        return {**path, "mode": "lines", "line": line, "hoverinfo": "skip", "showlegend": False}

    def _by_traffic(self, roads: Ints, traffic: Floats, name: str, colour: str) -> list[Trace]:
        """Plotly gives a trace one width. All share the name, and the second stands in the legend."""
        steps = np.minimum(len(_WIDTHS) * traffic[roads] / self._heaviest, len(_WIDTHS) - 1).astype(int)
        thinning = 1 if len(self._scene.links) < 600 else 0.6
        return [
            self._lines(roads[steps == step], colour, width * thinning) | _listed(name, step == 1)
            for step, width in enumerate(_WIDTHS)
        ]

    def _middles(self, roads: Ints, name: str, marker: dict[str, Any]) -> Trace:
        x, y = (each or [None] for each in self._at(roads, 0.5).T.tolist())
        keys = [self._model.assets.key(road) for road in roads.tolist()]
        marks = {"x": x, "y": y, "customdata": keys, "name": name, "mode": "markers", "hoverinfo": "skip"}
        return marks | {"marker": marker | {"line": {"color": OUTLINE, "width": 0.8}}}

    def _names(self, nodes: Iterable[int]) -> Trace:
        """A road is known by its ends. Sites bear their own names."""
        scene, places = self._scene, self._scene.points @ (1, 1j)
        others = np.unique(np.array(list(nodes), int))
        others = others[~np.isin(places[others], places[self._model.assets.sites])]
        marks = node_marks(scene, others, "", NEUTRAL, scale=5 / scene.node_size, labelled=True)
        del marks["customdata"], marks["name"]
        marks["textfont"]["size"] = 11
        return marks | {"hoverinfo": "skip", "showlegend": False}


def _listed(name: str, is_in_legend: bool = True) -> Trace:
    return {"name": name, "legendgroup": name, "showlegend": is_in_legend}
