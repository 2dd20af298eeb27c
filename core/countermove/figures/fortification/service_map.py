"""Who is served from where: facilities, shields and losses over customers sized by demand."""

from collections.abc import Sequence

import numpy as np

from countermove.arrays import Ints
from countermove.figures.fortification.base_map import (
    CUSTOMER,
    MOST_LABELLED,
    BaseMap,
    closed_marks,
    customer_marks,
    facility_marks,
    scale_by_demand,
    scene_for,
    unchecked_demands,
)
from countermove.figures.fortification.words import share_in_words
from countermove.figures.network import geography_figure
from countermove.figures.replay import Frame, Replay, Trace, plot_of
from countermove.figures.style import HIGHLIGHT, LOST, NEUTRAL, escape, faded
from countermove.network import Network
from countermove.network.siting import siting_of
from countermove.problems.fortification import Defence, Settings, System
from countermove.problems.fortification.evaluation import Service, full_sites, loads_of, service_without
from countermove.text import number


def site_board(network: Network, facilities: Sequence[str], settings: Settings) -> Replay:
    """Every node. A site can be clicked into a facility or out of one."""
    return placements(network, [(facilities, "")], settings).still()


def placements(
    network: Network, captioned: Sequence[tuple[Sequence[str], str]], settings: Settings
) -> Replay:
    """A frame for each set of facilities, with nothing else decided."""
    sets = [network.indices_of(facilities) for facilities, _ in captioned]
    scene = scene_for(network, np.concatenate([np.zeros(0, int), *sets]), settings)
    customers = np.flatnonzero(siting_of(network).is_customer)
    scale = scale_by_demand(scene, unchecked_demands(network))[customers]
    traces = [customer_marks(scene, customers, CUSTOMER, NEUTRAL, scale=scale)]
    frames = [
        Frame([facility_marks(scene, nodes, len(nodes) <= MOST_LABELLED)], caption)
        for nodes, (_, caption) in zip(sets, captioned, strict=True)
    ]
    return Replay(plot_of(geography_figure(scene, [*traces, *closed_marks(scene, customers[:0])])), frames)


class ServiceMap(BaseMap):
    """Its lists of traces have the same legend for any defence, so that nothing jumps between frames."""

    def __init__(self, system: System) -> None:
        nodes = system.network.indices_of(system.facilities)
        super().__init__(system.network, system.settings, nodes, service_without(system, ()))
        self._system = system

    def still(self, defence: Defence, is_half: bool = False) -> Replay:
        ground = self.ground(is_half=is_half)
        return Replay(ground | {"data": [*ground["data"], *self.traces(defence)]})

    def traces(self, defence: Defence) -> list[Trace]:
        service = service_without(self._system, self._system.sites_of(defence.attacked))
        is_further, is_lost = self._worse_off(service)
        is_usual = ~(is_further | is_lost)
        trips = self._trips(service, ~is_further[service.customers], faded(NEUTRAL, 0.6), 1)
        customers = self._customers(service, is_usual, CUSTOMER, NEUTRAL, "circle")
        return [trips, customers, *self.changes(defence, service)]

    def changes(self, defence: Defence, service: Service | None = None) -> list[Trace]:
        """The facilities, and the customers who are worse off than normally."""
        system = self._system
        shielded, lost = (
            np.array(system.sites_of(ids), int) for ids in (defence.protected, defence.attacked)
        )
        service = service or service_without(system, lost.tolist())
        if system.failures is not None:
            traces = [self._risks(system.failures, shielded)]
        else:
            is_further, is_lost = self._worse_off(service)
            traces = [
                self._trips(service, is_further[service.customers], faded(LOST, 0.75), 1.4),
                self._customers(service, is_further & ~is_lost, "Travels further", LOST, "diamond"),
            ]
        if system.settings.penalty is not None:
            traces.append(self._unserved(service))
        if system.capacities is not None:
            traces.append(self.rings(full_sites(system, service), "Full", HIGHLIGHT, "square-open"))
        traces += self._facilities(service, shielded, lost)
        return traces if system.failures is None else traces[:-1]

    def _facilities(self, service: Service, shielded: Ints, lost: Ints) -> list[Trace]:
        system, loads = self._system, loads_of(self._system, service)
        others = np.setdiff1d(np.arange(system.size), np.append(shielded, lost))

        def about(site: int) -> str:
            lines = [f"Serves a demand of {number(loads[site])}"]
            if system.capacities is not None and np.isfinite(system.capacities[site]):
                lines.append(f"Capacity {number(system.capacities[site])}")
            for verb, allowance in (("protect", system.protection_budget), ("attack", system.attack_budget)):
                cost = (self._wording.money if verb == "protect" else number)(allowance.costs[site])
                lines += [] if allowance.is_count else [f"Costs {escape(cost)} to {verb}"]
            if system.failures is not None:
                lines.append(f"Unprotected, it fails {share_in_words(system.failures[site])} of the time")
            return "<br>".join(lines)

        return self._sites(others, shielded, lost, "Destroyed", list(map(about, range(system.size))))
