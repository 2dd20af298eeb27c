"""The sites and roads that can be down, under one numbering: the sites first."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.errors import InputError
from countermove.network import Network
from countermove.network.events import Road
from countermove.network.siting import siting_of
from countermove.text import shorten

# Assets by number, in rising order.
Down = tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Assets:
    """`sites` are nodes. A road is a linked pair of nodes, whatever the direction."""

    network: Network
    sites: Ints

    @cached_property
    def links(self) -> Ints:
        """The first link of each road. There are none unless trips follow links."""
        if siting_of(self.network).metric != "links":
            return np.zeros(0, int)
        return np.unique(self._keys(self.network.sources, self.network.targets), return_index=True)[1]

    @property
    def size(self) -> int:
        return len(self.sites) + len(self.links)

    def _keys(self, first: Ints, second: Ints) -> Ints:
        return np.minimum(first, second).astype(np.int64) << 32 | np.maximum(first, second)

    @cached_property
    def _road_keys(self) -> Ints:
        return self._keys(self.network.sources[self.links], self.network.targets[self.links])

    def roads_between(self, first: Ints, second: Ints) -> Ints:
        """For each pair of nodes its road, or -1."""
        keys = self._keys(first, second)
        places = np.searchsorted(self._road_keys, keys)
        return np.where(np.append(self._road_keys, -1)[places] == keys, len(self.sites) + places, -1)

    def road_costs(self, role: str) -> Floats:
        """1 where blank. Where a road's two directions differ, the dearer counts."""
        network, costs = self.network, np.full(self.size, np.nan)
        given = network.link_column(role, np.nan)
        for link in np.flatnonzero((given < 0) | (given > 1e100)).tolist():
            raise InputError(
                f"The road {network.link_name(link)} has a {role.removeprefix('road_')} of {given[link]:g}. "
                "Use a finite number of 0 or more."
            )
        np.fmax.at(costs, self.roads_between(network.sources, network.targets), given)
        return np.nan_to_num(costs[len(self.sites) :], nan=1.0)

    @cached_property
    def end_nodes(self) -> Ints:
        """A row for each road."""
        return np.column_stack([self.network.sources[self.links], self.network.targets[self.links]])

    def key(self, asset: int) -> str:
        """What a click on it reports: a site's id, or a road as `must` and `never` name one."""
        return (
            self.network.ids[self.sites[asset]] if asset < len(self.sites) else "-".join(self.ends_of(asset))
        )

    @cached_property
    def by_key(self) -> Mapping[str, int]:
        return {self.key(asset): asset for asset in reversed(range(self.size))}

    def ends_of(self, road: int) -> Road:
        network, link = self.network, self.links[road - len(self.sites)]
        return network.ids[network.sources[link]], network.ids[network.targets[link]]

    def label(self, asset: int) -> str:
        if asset < len(self.sites):
            return self.network.labels[self.sites[asset]]
        return " – ".join(self.network.labels_of(self.ends_of(asset)))

    def site_ids(self, assets: Iterable[int]) -> tuple[str, ...]:
        return self.network.ids_of(self.sites[each] for each in sorted(assets) if each < len(self.sites))

    def road_ids(self, assets: Iterable[int]) -> tuple[Road, ...]:
        return tuple(self.ends_of(each) for each in sorted(assets) if each >= len(self.sites))

    @cached_property
    def site_at(self) -> Mapping[int, int]:
        """By node."""
        return {node: site for site, node in enumerate(self.sites.tolist())}

    def named(self, sites: Iterable[str] = (), roads: Iterable[Road] = ()) -> frozenset[int]:
        """From ids. A road's ends may come in either order."""
        found = []
        for site in sites:
            if (node := self.network.index.get(site, -1)) not in self.site_at:
                raise InputError(f'"{shorten(site)}" is not a facility or a candidate. Choose another.')
            found.append(self.site_at[node])
        for road in roads:
            ends = self.network.indices_of(road)
            found += self.roads_between(ends[:1], ends[1:]).tolist()
            if found[-1] < 0:
                first, second = map(shorten, road)
                raise InputError(f'No road joins "{first}" and "{second}". Choose a linked pair.')
        return frozenset(found)
