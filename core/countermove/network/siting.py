"""A network as the facility problems see it: customers, candidate sites and the distances between them.

Customers and sites are both nodes, and are known by their indices. A site has its own id in
`network.ids`, so `network.ids_of` and `network.labels_of` name facilities as the user does.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, connected_components, dijkstra

from countermove.arrays import Bools, Floats, Ints
from countermove.errors import InputError
from countermove.network import distances
from countermove.network.model import BOTH, CUSTOMER, JUNCTION, SITE, Network
from countermove.notes import Note, remedy
from countermove.text import listing, shorten

DISTANCES_AT_ONCE = 1_000_000


@dataclass(frozen=True, eq=False)
class Siting:
    """Each part is worked out, and checked, when it is first asked for. The arrays must not be changed."""

    network: Network

    @cached_property
    def kinds(self) -> Ints:
        network = self.network
        return np.full(network.node_count, BOTH) if network.kinds is None else network.kinds

    @cached_property
    def is_customer(self) -> Bools:
        return self.kinds & CUSTOMER > 0

    @cached_property
    def demands(self) -> Floats:
        """For every node; 0 for one that is no customer."""
        values = np.where(self.is_customer, self.network.node_column("demand"), 0)
        wrong = np.flatnonzero(~np.isfinite(values) | (values < 0))
        if len(wrong):
            raise InputError(
                f'Node "{self.network.labels[wrong[0]]}" has demand {values[wrong[0]]:g}. '
                "Demand cannot be negative or infinite: correct it in the node table."
            )
        values.flags.writeable = False
        return values

    @cached_property
    def customers(self) -> Ints:
        """The nodes that have demand."""
        return np.flatnonzero(self.demands)

    @cached_property
    def sites(self) -> Ints:
        """The nodes at which a facility may stand: all, unless the data lists sites."""
        return np.flatnonzero(self.kinds & SITE)

    @property
    def lists_sites(self) -> bool:
        return len(self.sites) < self.network.node_count

    def sites_named(self, ids: Iterable[str], role: str = "facility") -> Ints:
        """The nodes of the sites `ids`. Any other id is refused, called by its `role`."""
        network, ids = self.network, list(ids)
        for site in ids if self.lists_sites else ():
            if site not in network.index or not self.kinds[network.index[site]] & SITE:
                note = Note.of(
                    "unknown-site",
                    f'Unknown {role} "{shorten(site)}": there is no site with that id. '
                    f"Choose among {listing(network.ids_of(self.sites), empty='the sites')}.",
                    id=site,
                )
                if network.travel.direct and site in network.index:
                    turn = remedy("turn it round", reverse=True)
                    note = note.advising("If the table has its sites in the rows, ", turn, ".")
                raise InputError(note)
        return network.indices_of(ids, role)

    def customer_ids(self, nodes: Iterable[int]) -> tuple[str, ...]:
        """As the user's table has them, though a site may have the same."""
        return tuple(self.network.given_ids.get(node, node) for node in self.network.ids_of(nodes))

    def site_column(self, role: str, sites: Ints, default: float = 1.0) -> Floats:
        """The values of one of `SITE_COLUMNS` at `sites`, with `default` where there is none."""
        return self.network.node_column(role, default)[sites]

    @cached_property
    def metric(self) -> distances.Metric:
        """Also refuses whatever would keep distances from being measured."""
        self.network.gives("nodes", "kind")
        metric = distances.metric_of(self.network)
        if metric == "globe":
            distances.globe_coordinates(self.network)
        return metric

    @property
    def is_two_way(self) -> bool:
        """Whether a link that is marked one-way may be travelled against its direction."""
        return not (self.network.directed and (self.network.travel.one_way or self.metric == "table"))

    def distances(self, sites: Ints, roads: csr_array | None = None) -> Floats:
        """One row per site and one column per node: the trip from that node to the site.

        It is infinite where there is no way. `roads` are from `roads_with`, for other lengths.
        """
        network = self.network
        if self.metric == "rule":
            return distances.by_rule(network, sites)
        if self.metric in ("plane", "globe"):
            return distances.straight_lines(network, sites[:, None], np.arange(network.node_count))
        inward = self._inward if roads is None else roads
        if self.metric == "links":
            found = self._search(sites, inward)[0]
            return found[:, self.anchors] if len(self.off_road) else found
        found, given = np.full((len(sites), network.node_count), np.inf), inward[sites].tocoo()
        found[np.arange(len(sites)), sites] = 0
        found[given.row, given.col] = given.data
        return found

    def batches(self, sites: Ints, least: int = 1) -> Iterator[tuple[slice, Floats]]:
        """Parts of `sites`, each with its distances: a row per site and a column per one of `customers`."""
        network = self.network
        work = network.node_count + (network.link_count if self.metric == "links" else 0)
        size = max(least, DISTANCES_AT_ONCE // work)
        for first in range(0, len(sites), size):
            part = slice(first, min(first + size, len(sites)))
            yield part, self.distances(sites[part])[:, self.customers]

    def next_nodes(self, sites: Ints, roads: csr_array | None = None) -> Ints:
        """Along links: for each site and node, the next node on the way there, or a negative number."""
        inward = self._inward if roads is None else roads
        onward = self._search(sites, inward, with_routes=True)[1]
        onward[:, self.off_road] = self.anchors[self.off_road]
        rows = np.arange(len(sites))
        onward[rows, self.anchors[sites]] = sites
        onward[rows, sites] = -1
        return onward

    def _search(self, sites: Ints, inward: csr_array, with_routes: bool = False) -> tuple[Floats, Ints]:
        """Dijkstra's method from where each site joins the roads: distances and, if asked, next nodes."""
        size, ends = self.network.node_count, self.anchors[sites]
        steps = self._inward_zoned if inward is self._inward else self._zoned(inward)
        found = dijkstra(steps, indices=self._search_starts[ends], return_predecessors=with_routes)
        lengths, onward = found if with_routes else (found, np.zeros((len(sites), 0), np.int32))
        if len(self.zones):
            lengths, onward = lengths[:, :size], onward[:, :size]
            lengths[np.arange(len(ends)), ends] = 0
            onward = np.where(onward >= size, ends[:, None], onward)
        return lengths, onward

    @cached_property
    def zones(self) -> Ints:
        """The nodes that no route may pass through. Dead ends are left out, since none would."""
        network = self.network
        if self.metric != "links" or not network.gives("nodes", "no_through"):
            return np.zeros(0, int)
        pairs = np.unique(np.sort(np.column_stack([network.sources, network.targets])), axis=0)
        neighbours = np.bincount(pairs.ravel(), minlength=network.node_count)
        return np.flatnonzero((network.node_column("no_through", 0) != 0) & (neighbours > 1))

    def _zoned(self, steps: csr_array) -> csr_array:
        """Each zone's row moves to a copy of it, which nothing leads to and only a search can start from."""
        if not len(self.zones):
            return steps
        entries, size = steps.tocoo(), self.network.node_count + len(self.zones)
        return csr_array((entries.data, (self._search_starts[entries.row], entries.col)), shape=(size, size))

    @cached_property
    def _search_starts(self) -> Ints:
        """For each node, itself or its copy in `_zoned`."""
        starts = np.arange(self.network.node_count, dtype=np.int32)
        starts[self.zones] = len(starts) + np.arange(len(self.zones))
        return starts

    @cached_property
    def _inward_zoned(self) -> csr_array:
        return self._zoned(self._inward)

    @cached_property
    def pieces(self) -> Ints:
        """For each node, a number. Those with the same number can all reach each other along links."""
        size = self.network.node_count
        if self.metric != "links":
            return np.zeros(size, int)
        pieces = connected_components(self._inward_zoned, connection="strong")[1][:size]
        if len(self.zones):
            pieces = self._with_zones_joined(pieces)
        return pieces[self.anchors]

    def _with_zones_joined(self, pieces: Ints) -> Ints:
        """A zone joins the largest piece of ordinary nodes that it has a step to and a step from."""
        steps, sizes, is_zone = self._inward.tocoo(), np.bincount(pieces), np.zeros(len(pieces), bool)
        is_zone[self.zones] = True

        def touched(zones: Ints, others: Ints) -> set[tuple[int, int]]:
            kept = is_zone[zones] & ~is_zone[others]
            return set(zip(zones[kept].tolist(), pieces[others[kept]].tolist(), strict=True))

        both_ways = touched(steps.row, steps.col) & touched(steps.col, steps.row)
        for zone, piece in sorted(both_ways, key=lambda each: (sizes[each[1]], each[1])):
            pieces[zone] = piece
        return np.unique(pieces, return_inverse=True)[1]

    @cached_property
    def pieces_are_apart(self) -> bool:
        """Whether no link joins two `pieces`, as a one-way link or one at a zone may."""
        return bool((self.pieces[self.network.sources] == self.pieces[self.network.targets]).all())

    def reached_by_all(self, customers: Ints) -> Ints:
        """The sites that every one of these nodes has a way to."""
        sites = self.sites
        if self.metric == "table":
            steps = self._inward[sites][:, customers]
            is_own = np.isin(sites, customers) & (self._inward.diagonal()[sites] == 0)
            return sites[np.diff(steps.indptr) + is_own >= len(customers)]
        if self.metric == "links":
            outward, starts = self._zoned(self._inward.T.tocsr()), self.anchors[customers]
            # The nodes of a piece all reach the same, except that a zone may also lead out of it.
            is_own = np.isin(starts, self.zones) & (not self.pieces_are_apart)
            for first in np.unique(np.where(is_own, -1 - starts, self.pieces[starts]), return_index=True)[1]:
                start = starts[first]
                reached = breadth_first_order(outward, self._search_starts[start], return_predecessors=False)
                if not len(sites := sites[np.isin(self.anchors[sites], np.append(reached, start))]):
                    break
        return sites

    @cached_property
    def off_road(self) -> Ints:
        """The places that no link touches and that join the roads at the nearest node."""
        if self.network.kinds is None or self.metric != "links":
            return np.zeros(0, int)
        # Among junctions, the customers too were given apart from the roads.
        is_apart = self.kinds != JUNCTION if (self.kinds == JUNCTION).any() else self.kinds == SITE
        return np.flatnonzero(is_apart & (self.network.degrees == 0))

    @cached_property
    def anchors(self) -> Ints:
        """For each node, where it joins the roads: nearly always itself."""
        network, anchors = self.network, np.arange(self.network.node_count)
        if not len(self.off_road):
            return anchors
        from scipy.spatial import KDTree

        pair = distances.placing_pair(network) or distances.PAIRS[0]
        points = network.points(*pair)
        if pair[0] == "longitude":
            east, north = np.radians(distances.globe_coordinates(network)).T
            points = np.column_stack(
                [np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)]
            )
        is_placed = np.isfinite(points.sum(axis=1))
        roads = np.flatnonzero(is_placed & (network.degrees > 0))
        lost = self.off_road[~is_placed[self.off_road]] if len(roads) else self.off_road
        if len(lost):
            raise InputError(
                f'"{shorten(network.labels[lost[0]])}" cannot be joined to the links: no node has its id. '
                "Use the id of a node, or give both it and the nodes coordinates of the same kind."
            )
        anchors[self.off_road] = roads[KDTree(points[roads]).query(points[self.off_road])[1]]
        return anchors

    @cached_property
    def _inward(self) -> csr_array:
        return self.roads_with(distances.link_lengths(self.network))

    def roads_with(self, lengths: Floats) -> csr_array:
        """Row j holds the steps that end at node j."""
        network, size = self.network, self.network.node_count
        tails, heads = network.sources, network.targets
        if self.is_two_way:
            tails, heads, lengths = np.append(tails, heads), np.append(heads, tails), np.tile(lengths, 2)
        if self.metric == "table":
            index = network.index
            trips = [
                (index[a], index[b], d) for a, b, d in network.travel.unlinked if a in index and b in index
            ]
            starts, ends, further = np.reshape(trips, (-1, 3)).T
            tails, heads = np.append(tails, starts.astype(int)), np.append(heads, ends.astype(int))
            lengths = np.append(lengths, further)
        # Of two steps between the same nodes the shorter counts; a sparse matrix would add them up.
        keys = heads.astype(np.int64) * size + tails
        order = np.argsort(keys, kind="stable")
        firsts = np.flatnonzero(np.diff(keys[order], prepend=-1))
        shortest = np.minimum.reduceat(lengths[order], firsts)
        ends = (heads[order[firsts]].astype(np.int32), tails[order[firsts]].astype(np.int32))
        return csr_array((shortest, ends), shape=(size, size))


@lru_cache(maxsize=4)
def siting_of(network: Network) -> Siting:
    return Siting(network)
