"""What to beware of in the data behind an answer. Each function yields its warnings, if there are any."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from countermove.network import distances
from countermove.network.columns import column_of, idle_numbers, is_chosen, name_for
from countermove.network.model import CUSTOMER, SITE, Network
from countermove.network.names import fitting_roles, length_unit, multiple_of
from countermove.network.roles import COORDINATES, DISTANCE, SITE_COLUMNS, Kind, Need, title
from countermove.network.siting import siting_of
from countermove.notes import ASK, Note, column_remedy, remedy
from countermove.text import count, listing, number, shorten

# The kinds of warning that say only how the tables were read. To accept the preview is to agree with them.
GUESSES = frozenset(
    {"read-as", "read-as-distances", "no-header", "header-guessed", "survey", "not-read", "sides-guessed"}
    | {"direction-guessed", "decimal-mark", "other-columns", "weights-as-lengths"}
)
# Numbers that a problem does not read for a role, though another would.
_AKIN = {"demand": "value", "value": "demand", "probability": "weight", "weight": "probability"}
_SIDES_COSTS = ("leader_cost", "follower_cost")


def standing(network: Network, warnings: Iterable[Note]) -> list[Note]:
    """Each once, and without those that the user has confirmed."""
    confirmed = network.source.reading.confirmed if network.source else ()
    return [each for each in dict.fromkeys(warnings) if _statement(each) not in confirmed]


def confirming(confirmed: Sequence[str], warnings: Iterable[Note]) -> tuple[str, ...]:
    """For `Reading.confirmed`. A warning comes back if what it says changes."""
    return tuple(dict.fromkeys((*confirmed, *map(_statement, warnings))))


def _statement(note: Note) -> str:
    return str(replace(note, advice=()))


def how_read(network: Network) -> str:
    """Such as "roads.csv was read as 250 links between 292 nodes"."""
    nodes = count(network.node_count, "node")
    if network.travel.direct:
        trips = count(network.link_count, "distance")
        return f"{shorten(network.name)} was read as a table of {trips} between {nodes}"
    links = (
        f"{count(network.link_count, 'link')} between {nodes}"
        if network.link_count
        else f"{nodes} with no links"
    )
    return f"{shorten(network.name)} was read as {links}"


def explained(refusal: Note, network: Network) -> Note:
    """A refusal that a misread table could have caused also says how the table was read."""
    files = network.source.contents.files if network.source else {"main": ""}
    if refusal.kind not in ("unserved", "no-distances") or files.get("main", network.name) != network.name:
        return refusal
    return replace(refusal, parts=(*refusal.parts, f" {how_read(network)}."))


def _quoted(names: Sequence[str]) -> str:
    return listing([f'"{shorten(name, 36)}"' for name in dict.fromkeys(names)], most=6)


def spare_columns(network: Network, kind: Kind, role: str, needs: Sequence[Need] = ()) -> list[str]:
    """The names of the columns of numbers that could take a role."""
    spare = idle_numbers(network, "sites" if role in SITE_COLUMNS else kind)
    if role == "demand" and network.travel.direct:
        spare += idle_numbers(network, "links")
    akin = _AKIN.get(role, "")
    if akin in network.values_of(kind) and all(each.role != akin for each in needs):
        spare.append(name_for(network, kind, akin))
    return list(dict.fromkeys(spare))


def on_default(network: Network, need: Need, needs: Sequence[Need]) -> Iterator[Note]:
    if is_chosen(network, need.role):
        return
    weights = network.link_values.get("weight") if need.role == "probability" else None
    if weights is not None and ((weights >= 0) & (weights <= 1)).all() and (weights % 1).any():
        name = shorten(name_for(network, "links", "weight"))
        words = f'The weights in "{name}" lie between 0 and 1 and could be probabilities, but were not used.'
        choice = remedy("choose them", probability="weight")
        yield Note.warning("weights-unused", words).advising("To use them, ", choice, ".")
    elif spare := spare_columns(network, need.kind, need.role, needs):
        words = f"{title(need.role)} is {need.default}, as no column was taken for it. "
        words += f"Not used: {_quoted(spare)}."
        choice = column_remedy("choose it", {need.role: ASK})
        yield Note.warning("default-taken", words, role=need.role).advising("To use one, ", choice, ".")


def _on_others(network: Network, kind: Kind, role: str) -> Iterator[Note]:
    """Of several columns that fit, one with a plainer name was taken unasked."""
    others = [name for name in idle_numbers(network, kind) if role in fitting_roles(name)]
    if others and not is_chosen(network, role):
        words = f'{title(role)} is "{shorten(name_for(network, kind, role))}", not {_quoted(others)}.'
        choice = column_remedy("choose it", {role: ASK})
        yield Note.warning("other-columns", words, role=role).advising("To use another, ", choice, ".")


def on_column(network: Network, need: Need) -> Iterator[Note]:
    kind, role = need.kind, need.role
    name = name_for(network, kind, role)
    yield from _on_others(network, kind, role)
    blank = np.isnan(network.values_of(kind)[role])
    if kind != "links" and network.kinds is not None:
        blank &= network.kinds & (SITE if role in SITE_COLUMNS else CUSTOMER) > 0
    if len(at := np.flatnonzero(blank)) and role != "probability" and not need.is_for_some:
        names = [network.link_name(each) if kind == "links" else network.labels[each] for each in at[:3]]
        yield Note.warning(
            "blanks",
            f'"{shorten(name)}" is blank for {count(len(at), "link" if kind == "links" else "node")} '
            f"(such as {listing(names)}), so there the {title(role).lower()} is {need.default}.",
            role=role,
            count=len(at),
        )
    if role in ("demand", "capacity") and (multiple := multiple_of(name)):
        yield Note.warning(
            "scaled-column",
            f'"{shorten(name, 36)}" was taken as written, in {multiple}. '
            "Demand, capacities and any price must all be on that scale, as the totals are.",
            role=role,
        )
    if role == "probability" and "%" in name and np.nanmax(network.link_values[role]) < 0.01:
        words = f'"{shorten(name)}" is in per cent, so every probability is below 1 in 100.'
        yield Note.warning("per-cent", words, role=role)


def idle_roles(network: Network, needs: Sequence[Need]) -> Iterator[tuple[str, Note]]:
    """Each role that a column has and that the answer does not use, and why it does not."""
    by_role = {need.role: need for need in needs}
    # Coordinates also draw the map.
    in_use = {*COORDINATES, *(("length", distances.length_role(network)) if DISTANCE in needs else ())}
    in_use |= {need.role for need in needs if need.may_use_column}
    kinds: tuple[Kind, ...] = ("nodes", "links")
    for kind in kinds:
        names = {role: name for role in network.values_of(kind) if (name := column_of(network, kind, role))}
        for role, name in names.items():
            if name not in (names.get(each or "") for each in in_use):
                why = "this question needs none"
                if role == "cost" and by_role.keys() >= {*_SIDES_COSTS}:
                    words = f'"{shorten(name, 36)}" is not used, as here each side has a cost of its own.'
                    both = column_remedy("take it for both", dict.fromkeys(_SIDES_COSTS, name))
                    yield role, Note.warning("cost-unused", words).advising("If they pay alike, ", both, ".")
                    continue
                if role in by_role:
                    why = f"the settings make it {by_role[role].default}"
                words = f'"{shorten(name, 36)}" is not used as the {title(role).lower()}: {why}.'
                yield role, Note.warning("role-unused", words, role=role)


def on_idle_choices(network: Network, needs: Sequence[Need]) -> Iterator[Note]:
    """The roles that the user would expect to count. The preview lists the others too."""
    sheets = network.source.contents.sheets if network.source else ()
    chosen = {role for sheet in sheets if sheet.is_table for role in sheet.chosen}
    has_sides_costs = network.node_values.keys() & set(_SIDES_COSTS)
    for role, note in idle_roles(network, needs):
        if role in chosen or (note.kind == "cost-unused" and not has_sides_costs):
            yield note


def on_missing_links(network: Network) -> Iterator[Note]:
    if network.source is not None and any(sheet.is_table for sheet in network.source.contents.sheets):
        ends = column_remedy("choose the two ends", {"source": ASK, "target": ASK})
        named = column_remedy("the columns of a survey", {"nomination": ASK})
        warning = Note.warning("no-links", f"{how_read(network)}, so nobody influences anybody.")
        yield warning.advising("If the rows hold links, ", ends, " or ", named, ".")


def on_routes(network: Network) -> Iterator[Note]:
    siting = siting_of(network)
    if network.directed and siting.is_two_way:
        lengths = distances.length_matrix(network, distances.link_lengths(network) + 1)
        if (lengths != lengths.T).nnz:
            words = "Links count as two-way, though some run one way or differ by direction."
            choice = remedy("choose one-way travel", one_way=True)
            yield Note.warning("one-way-ignored", words).advising("To keep to their direction, ", choice, ".")
    pieces = len(np.unique(siting.pieces[network.degrees > 0])) if siting.is_two_way else 1
    if pieces > 1 and network.source is not None:
        # With a penalty this has an answer, which is wrong if the rows were no links.
        words = f"{how_read(network)}, in {pieces:,} pieces with no way between them."
        other = remedy("say what the table holds", table=ASK)
        yield Note.warning("in-pieces", words, count=pieces).advising("If that is not so, ", other, ".")


def on_lengths(network: Network, role: str, name: str) -> Iterator[Note]:
    yield from _on_others(network, "links", "length")
    unused = idle_numbers(network, "links")
    if role == "weight" and ("weight" in fitting_roles(name) or unused):
        also = f" Not used: {_quoted(unused)}." if unused else ""
        words = f"The links have no length column, so their weights serve as lengths.{also}"
        yield Note.warning("weights-as-lengths", words)
    if len(blank := np.flatnonzero(np.isnan(network.link_values[role]))):
        fixed = network.travel.blank_length
        yield Note.warning(
            "blanks",
            f'"{shorten(name)}" is blank for {count(len(blank), "link")} '
            f"(such as {network.link_name(blank[0])}), "
            f"so there the length is {'the straight line' if fixed is None else number(fixed)}.",
            role="length",
            count=len(blank),
        )


def on_idle_distances(network: Network) -> Iterator[Note]:
    """Beside their coordinates, places may have a column of distances for each site."""
    places = set(network.labels)
    columns = [
        name
        for name in idle_numbers(network, "nodes")
        if name in places
        or ("length" in fitting_roles(name) and length_unit(name) not in ("", "time", "cost"))
    ]
    if len(columns) > 1:
        words = f"Distances come from the coordinates, not from {_quoted(columns)}."
        choice = remedy("say that the table holds distances", table=ASK)
        yield Note.warning("distances-unused", words).advising("To use those, ", choice, ".")


def on_plane(network: Network) -> Iterator[Note]:
    if is_chosen(network, "x") and is_chosen(network, "y") and "latitude" not in network.node_values:
        return
    if network.node_values.keys() >= {"latitude", "longitude"}:
        east, north = (name_for(network, "nodes", role) for role in ("longitude", "latitude"))
        words = f'Distances come from x and y, not from "{shorten(north)}" and "{shorten(east)}".'
        choice = column_remedy("switch x and y off", {"x": "none", "y": "none"})
        yield Note.warning("degrees-unused", words).advising("For kilometres on the globe, ", choice, ".")
        return
    if "latitude" in fitting_roles(north := name_for(network, "nodes", "y")):
        yield Note.warning(
            "not-degrees", f'"{shorten(north)}" is far beyond 90, so places were measured as a flat plane.'
        )
        return
    points = network.points()
    points = points[np.isfinite(points).all(axis=1)]
    sizes, spans = np.abs(points).max(axis=0), np.ptp(points, axis=0)
    is_in_range = (
        sizes.max() <= 180 and sizes.min() <= 90 and not length_unit(name_for(network, "nodes", "x"))
    )
    # Made-up points start near the origin, or are round numbers.
    is_fine = (np.abs(np.round(points, 2) - points) > 1e-9).mean() > 0.5
    is_far_out = bool((np.abs(points).min(axis=0) > spans).any()) and bool((points % 1).any())
    if is_in_range and sizes.max() > 1 and (is_fine or is_far_out) and column_of(network, "nodes", "x"):
        x, y = (name_for(network, "nodes", role) for role in ("x", "y"))
        east, north = (x, y) if sizes[1] <= 90 else (y, x)
        words = f'"{shorten(x)}" and "{shorten(y)}" look like degrees, but were measured as a flat plane.'
        choice = column_remedy(
            "choose them as longitude and latitude", {"longitude": east, "latitude": north}
        )
        yield Note.warning("degrees-as-plane", words).advising("For kilometres on the globe, ", choice, ".")


def on_globe(network: Network) -> Iterator[Note]:
    """Geocoders write 0, 0 for an address that they cannot find."""
    at = np.flatnonzero((network.node_values["latitude"] == 0) & (network.node_values["longitude"] == 0))
    if len(at):
        names = listing([network.labels[each] for each in at], most=3)
        words = f"Latitude 0, longitude 0 is in the Atlantic. Check the coordinates of {names}."
        yield Note.warning("null-island", words, count=len(at))


def on_places_off_the_links(network: Network) -> Iterator[Note]:
    siting = siting_of(network)
    if len(off_road := siting.off_road):
        gaps = distances.straight_lines(network, off_road, siting.anchors[off_road])
        unit = " km" if distances.placing_pair(network) == distances.PAIRS[1] else ""
        farthest = off_road[gaps.argmax()]
        yield Note.warning(
            "off-road",
            f"{count(len(off_road), 'place')} off the links joined them at the nearest node. The farthest is "
            f'"{shorten(network.labels[farthest])}", {number(gaps.max())}{unit} from '
            f'"{shorten(network.labels[siting.anchors[farthest]])}". That stretch is not counted.',
            count=len(off_road),
        )
