"""What an answer was worked out from: the column or the default behind each role, and what to beware of."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from countermove.network import distances
from countermove.network.columns import column_of, idle_columns, sheets_of
from countermove.network.model import CUSTOMER, SITE, Network
from countermove.network.names import fitting_roles, is_identifier, length_unit, multiple_of
from countermove.network.numbers import holds_lengths, holds_numbers
from countermove.network.roles import DIRECTION, DISTANCE, SITE_COLUMNS, Kind, Need, title
from countermove.network.siting import siting_of
from countermove.notes import ASK, Note, column_remedy, remedy
from countermove.text import count, listing, number, shorten


@dataclass
class Used:
    # Role to column or default, as the JSON has it.
    roles: dict[str, str] = field(default_factory=dict)
    sentences: list[str] = field(default_factory=list)
    warnings: list[Note] = field(default_factory=list)

    @property
    def line(self) -> str:
        """Such as "Demand: Population_2020. Distance: great-circle km. 40 customers, 6 sites"."""
        return ". ".join(self.sentences)


def used(network: Network, needs: Sequence[Need]) -> Used:
    """Plain text, which holds the user's own names. Raises the first doubt about a role that is needed."""
    found = Used()
    if not needs:
        return found
    for need in needs:
        if need == DISTANCE:
            _add_distance(network, found)
        elif need == DIRECTION:
            _add_direction(network, found)
        else:
            _add_role(network, need, needs, found)
    if DISTANCE in needs:
        _add_sites(network, found)
    found.warnings += [note for note in network.notes if note.is_warning]
    found.warnings = list(dict.fromkeys(found.warnings))
    return found


def _name(network: Network, kind: Kind, role: str) -> str:
    return column_of(network, kind, role) or role


def _quoted(names: Sequence[str]) -> str:
    return listing([f'"{shorten(name, 36)}"' for name in dict.fromkeys(names)], most=6)


def _idle_numbers(network: Network, kind: Kind) -> list[str]:
    return [
        sheet.names[column]
        for sheet, _ in sheets_of(network, kind)
        if kind != "nodes" or sheet.kind != "sites"
        for column in idle_columns(network, sheet)
        if holds_numbers(sheet.grid, column) or holds_lengths(sheet.grid, column)
        if not is_identifier(sheet.header[column])
        if column or not sheet.header[0].startswith(("column ", "Unnamed"))
    ]


def _warn_of_default(network: Network, need: Need, needs: Sequence[Need], found: Used) -> None:
    kind = "sites" if need.role in SITE_COLUMNS else need.kind
    unused = _idle_numbers(network, kind)
    if need.role == "demand" and network.travel.direct:
        unused += _idle_numbers(network, "links")
    # Numbers that this problem does not read, though another would.
    others = {
        "demand": ("value",),
        "value": ("demand",),
        "probability": ("weight",),
        "weight": ("probability",),
    }
    for role in others.get(need.role, ()):
        if role in network.values_of(need.kind) and all(each.role != role for each in needs):
            unused.append(_name(network, need.kind, role))
    if unused:
        found.warnings.append(
            Note.warning(
                "default-taken",
                f"{title(need.role)} is {need.default}, as no column was taken for it. "
                f"Not used: {_quoted(unused)}.",
                role=need.role,
            ).advising("To use one, ", column_remedy("choose it", {need.role: ASK}), ".")
        )


def _warn_of_others(network: Network, kind: Kind, role: str, found: Used) -> None:
    """Of several columns that fit, one with a plainer name was taken unasked."""
    is_chosen = any(role in sheet.chosen for sheet, _ in sheets_of(network, kind))
    if not is_chosen and (
        others := [name for name in _idle_numbers(network, kind) if role in fitting_roles(name)]
    ):
        found.warnings.append(
            Note.warning(
                "other-columns",
                f'{title(role)} is "{shorten(_name(network, kind, role))}", not {_quoted(others)}.',
                role=role,
            ).advising("To use another, ", column_remedy("choose it", {role: ASK}), ".")
        )


def _add_role(network: Network, need: Need, needs: Sequence[Need], found: Used) -> None:
    kind, role = need.kind, need.role
    if not (need.may_use_column and network.gives(kind, role)):
        found.roles[role] = f"{need.default} (default)" if need.may_use_column else need.default
        if not need.is_quiet:
            found.sentences.append(f"{title(role)}: {need.default}")
        if need.may_use_column and not need.is_quiet:
            _warn_of_default(network, need, needs, found)
            if role == "probability":
                _point_out_weights(network, found)
        return
    name = found.roles[role] = _name(network, kind, role)
    found.sentences.append(f"{title(role)}: {'as given' if name == role else shorten(name)}")
    _warn_of_others(network, kind, role, found)
    blank = np.isnan(network.values_of(kind)[role])
    if kind != "links" and network.kinds is not None:
        blank &= network.kinds & (SITE if role in SITE_COLUMNS else CUSTOMER) > 0
    if len(at := np.flatnonzero(blank)) and role != "probability" and not need.is_for_some:
        names = [network.link_name(each) if kind == "links" else network.labels[each] for each in at[:3]]
        found.warnings.append(
            Note.warning(
                "blanks",
                f'"{shorten(name)}" is blank for {count(len(at), "link" if kind == "links" else "node")} '
                f"(such as {listing(names)}), so there the {title(role).lower()} is {need.default}.",
                role=role,
                count=len(at),
            )
        )
    if role in ("demand", "capacity") and (multiple := multiple_of(name)):
        found.warnings.append(
            Note.warning(
                "scaled-column",
                f'"{shorten(name, 36)}" was taken as written, in {multiple}. '
                "Demand, capacities and any price must all be on that scale, as the totals are.",
                role=role,
            )
        )
    if role == "probability" and "%" in name and np.nanmax(network.link_values[role]) < 0.01:
        found.warnings.append(
            Note.warning(
                "per-cent",
                f'"{shorten(name)}" is in per cent, so every probability is below 1 in 100.',
                role=role,
            )
        )


def _point_out_weights(network: Network, found: Used) -> None:
    weights = network.link_values.get("weight")
    if weights is not None and ((weights >= 0) & (weights <= 1)).all() and (weights % 1).any():
        name = _name(network, "links", "weight")
        found.warnings[-1:] = [
            Note.warning(
                "weights-unused",
                f'The weights in "{shorten(name)}" lie between 0 and 1 and could be probabilities, but were '
                "not used.",
            ).advising("To use them, ", remedy("choose them", probability="weight"), ".")
        ]


def _add_direction(network: Network, found: Used) -> None:
    if not network.link_count:
        return
    # A link of the node with most shows a mistake best: a star's fans would be influencing the star.
    hub = int(network.degrees.argmax())
    links = np.flatnonzero((network.sources == hub) | (network.targets == hub))
    is_returned = np.isin(network.targets[links], network.sources[links][network.targets[links] == hub])
    is_returned |= np.isin(network.sources[links], network.targets[links][network.sources[links] == hub])
    link = links[is_returned.argmin()]
    first, second = (shorten(network.labels[end[link]], 24) for end in (network.sources, network.targets))
    example = (
        f"{first} influences {second}" if network.directed else f"{first} and {second} influence each other"
    )
    found.roles["direction"] = example
    found.roles |= {end: name for end in ("source", "target") if (name := column_of(network, "links", end))}
    found.sentences.append(
        example if network.directed else f"Links run both ways, as between {first} and {second}"
    )
    if not network.directed:
        found.warnings += [note for note in network.notes if note.kind == "direction-guessed"]


def _add_distance(network: Network, found: Used) -> None:
    siting, travel = siting_of(network), network.travel
    metric, pair = siting.metric, distances.placing_pair(network)
    straight = "great-circle km" if pair == distances.PAIRS[1] else "straight line"
    is_measured = metric in ("plane", "globe", "rule")
    if is_measured:
        how = f"TSPLIB's rule {travel.rule}" if metric == "rule" else straight
        _point_out_distances(network, found)
    else:
        lengths, is_measured = _lengths_in_words(network, straight, found)
        way = "one-way " * (not siting.is_two_way)
        how = (
            f"{lengths}, as given in the table" if metric == "table" else f"shortest {way}route by {lengths}"
        )
        how += ", through no zone" * bool(len(siting.zones))
        if metric == "links" and network.directed and siting.is_two_way and _is_lopsided(network):
            found.warnings.append(
                Note.warning(
                    "one-way-ignored",
                    "Links count as two-way, though some run one way or differ by direction.",
                ).advising("To keep to their direction, ", remedy("choose one-way travel", one_way=True), ".")
            )
    found.roles["distance"] = how
    found.sentences.append("Distance: " + re.sub(r"(?i)^(matrix|distance), ", "", how))
    if is_measured and pair is not None:
        found.roles |= {role: _name(network, "nodes", role) for role in pair}
        if pair == distances.PAIRS[0] and metric != "rule":
            _point_out_degrees(network, found)
        elif metric != "rule":
            _point_out_origin(network, found)


def _lengths_in_words(network: Network, straight: str, found: Used) -> tuple[str, bool]:
    """Also whether any link is measured on coordinates."""
    role, lengths = distances.length_role(network), distances.link_lengths(network)
    is_fixed = network.travel.blank_length is not None
    if role is None:
        is_measured = (
            not is_fixed
            and not np.isnan(distances.straight_lines(network, network.sources, network.targets)).all()
        )
        default = f"{straight} between its ends" if is_measured else number(lengths.max(initial=1))
        found.roles["length"] = f"{default} (default)"
        _warn_of_default(network, Need("length", f"{default} on every link", "links"), (), found)
        return (straight if is_measured else "number of links"), is_measured
    # A length may be the shortest of a repeated link's weights.
    name = column_of(network, "links", role) or column_of(network, "links", "weight") or role
    found.roles["length"] = name
    _warn_of_others(network, "links", "length", found)
    if role == "weight" and ("weight" in fitting_roles(name) or _idle_numbers(network, "links")):
        unused = _idle_numbers(network, "links")
        also = f" Not used: {_quoted(unused)}." if unused else ""
        found.warnings.append(
            Note.warning(
                "weights-as-lengths",
                f"The links have no length column, so their weights serve as lengths.{also}",
            )
        )
    blank = np.flatnonzero(np.isnan(network.link_values[role]))
    if len(blank):
        found.warnings.append(
            Note.warning(
                "blanks",
                f'"{shorten(name)}" is blank for {count(len(blank), "link")} (such as '
                f"{network.link_name(blank[0])}), "
                "so there the length is "
                f"{number(network.travel.blank_length) if is_fixed else 'the straight line'}.",
                role="length",
                count=len(blank),
            )
        )
    return shorten(name), bool(len(blank)) and not is_fixed


def _is_lopsided(network: Network) -> bool:
    lengths = distances.length_matrix(network, distances.link_lengths(network) + 1)
    return bool((lengths != lengths.T).nnz)


def _point_out_distances(network: Network, found: Used) -> None:
    """Beside their coordinates, places may have a column of distances for each site."""
    places = set(network.labels)
    columns = [name for name in _idle_numbers(network, "nodes") if length_unit(name) or name in places]
    if len(columns) > 1:
        found.warnings.append(
            Note.warning(
                "distances-unused",
                f"Distances come from the coordinates, not from {_quoted(columns)}. "
                "To use those, load them as a table of their own, with the customers' names beside them.",
            )
        )


def _point_out_degrees(network: Network, found: Used) -> None:
    if network.node_values.keys() >= {"latitude", "longitude"}:
        east, north = (_name(network, "nodes", role) for role in ("longitude", "latitude"))
        found.warnings.append(
            Note.warning(
                "degrees-unused",
                f'Distances come from x and y, not from "{shorten(north)}" and "{shorten(east)}".',
            ).advising(
                "For kilometres on the globe, ",
                column_remedy("switch x and y off", {"x": "none", "y": "none"}),
                ".",
            )
        )
        return
    points = network.points()
    points = points[np.isfinite(points).all(axis=1)]
    sizes, spans = np.abs(points).max(axis=0), np.ptp(points, axis=0)
    is_in_range = sizes.max() <= 180 and sizes.min() <= 90
    # Made-up points start near the origin, or are round numbers.
    is_fine = (np.abs(np.round(points, 2) - points) > 1e-9).mean() > 0.5
    is_far_out = bool((np.abs(points).min(axis=0) > spans).any()) and bool((points % 1).any())
    if is_in_range and sizes.max() > 1 and (is_fine or is_far_out) and column_of(network, "nodes", "x"):
        x, y = (_name(network, "nodes", role) for role in ("x", "y"))
        east, north = (x, y) if sizes[1] <= 90 else (y, x)
        words = f'"{shorten(x)}" and "{shorten(y)}" look like degrees, but were measured as a flat plane.'
        choice = column_remedy(
            "choose them as longitude and latitude", {"longitude": east, "latitude": north}
        )
        found.warnings.append(
            Note.warning("degrees-as-plane", words).advising("For kilometres on the globe, ", choice, ".")
        )


def _point_out_origin(network: Network, found: Used) -> None:
    """Geocoders write 0, 0 for an address that they cannot find."""
    at = np.flatnonzero((network.node_values["latitude"] == 0) & (network.node_values["longitude"] == 0))
    if len(at):
        found.warnings.append(
            Note.warning(
                "null-island",
                f"Latitude 0, longitude 0 is in the Atlantic. Check the coordinates of "
                f"{listing([network.labels[each] for each in at], most=3)}.",
                count=len(at),
            )
        )


def _add_sites(network: Network, found: Used) -> None:
    siting = siting_of(network)
    sites = count(len(siting.sites), "site" if siting.lists_sites else "possible site")
    found.sentences.append(f"{count(len(siting.customers), 'customer')}, {sites}")
    if siting.metric == "table" and siting.lists_sites and (name := column_of(network, "links", "source")):
        found.roles |= {"source": name, "target": _name(network, "links", "target")}
    if len(off_road := siting.off_road):
        gaps = distances.straight_lines(network, off_road, siting.anchors[off_road])
        unit = " km" if distances.placing_pair(network) == distances.PAIRS[1] else ""
        farthest = off_road[gaps.argmax()]
        found.warnings.append(
            Note.warning(
                "off-road",
                f"{count(len(off_road), 'place')} off the links joined them at the nearest node. "
                "The farthest is "
                f'"{shorten(network.labels[farthest])}", {number(gaps.max())}{unit} from '
                f'"{shorten(network.labels[siting.anchors[farthest]])}". That stretch is not counted.',
                count=len(off_road),
            )
        )
