"""What an answer was worked out from: the column or the default behind each role."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from countermove.network import cautions, distances
from countermove.network.columns import column_of, name_for
from countermove.network.model import Network
from countermove.network.roles import DIRECTION, DISTANCE, Need, title
from countermove.network.siting import siting_of
from countermove.notes import Note
from countermove.text import count, listing, number, shorten

_GLOBE = "great-circle km"
# By the kind of a note that counts them: what became of them, and what they are.
_COUNTED = {
    "skipped": ("Left out", "line"),
    "left-out": ("Left out", "row"),
    "not-read": ("Left out", "table"),
    "loops": ("Left out", "loop"),
    "merged": ("Merged", "repeated link"),
    "repeated-ids": ("Merged", "repeated row"),
}


@dataclass
class Used:
    # Role to column or default, as the JSON has it.
    roles: dict[str, str] = field(default_factory=dict)
    sentences: list[str] = field(default_factory=list)
    warnings: list[Note] = field(default_factory=list)

    @property
    def line(self) -> str:
        """Such as "Demand: Population_2020. Distance: as the crow flies. 40 customers, 6 sites"."""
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
    found.warnings += cautions.on_idle_choices(network, needs)
    found.warnings = cautions.standing(
        network, [*found.warnings, *(n for n in network.notes if n.is_warning)]
    )
    found.sentences += _counts([note for note in network.notes if note not in found.warnings])
    return found


def _counts(notes: Sequence[Note]) -> list[str]:
    """Of what was dropped or merged, where no warning says it."""
    totals: dict[str, Counter[str]] = {"Left out": Counter(), "Merged": Counter()}
    for note in notes:
        if note.kind in _COUNTED and isinstance(amount := note.facts.get("count"), int):
            what, noun = _COUNTED[note.kind]
            totals[what][noun] += amount
    return [
        f"{what}: {listing([count(amount, noun) for noun, amount in amounts.items()])}"
        for what, amounts in totals.items()
        if amounts
    ]


def _add_role(network: Network, need: Need, needs: Sequence[Need], found: Used) -> None:
    kind, role = need.kind, need.role
    if need.may_use_column and network.gives(kind, role):
        name = found.roles[role] = name_for(network, kind, role)
        found.sentences.append(f"{title(role)}: {'as given' if name == role else shorten(name)}")
        found.warnings += cautions.on_column(network, need)
        return
    found.roles[role] = f"{need.default} (default)" if need.may_use_column else need.default
    if not need.is_quiet:
        found.sentences.append(f"{title(role)}: {need.default}")
    if need.may_use_column and not need.is_quiet:
        found.warnings += cautions.on_default(network, need, needs)


def _add_direction(network: Network, found: Used) -> None:
    if not network.link_count:
        found.warnings += cautions.on_missing_links(network)
        return
    # A link of the node with most shows a mistake best: a star's fans would be influencing the star.
    hub = int(network.degrees.argmax())
    links = np.flatnonzero((network.sources == hub) | (network.targets == hub))
    is_returned = np.isin(network.targets[links], network.sources[links][network.targets[links] == hub])
    is_returned |= np.isin(network.sources[links], network.targets[links][network.sources[links] == hub])
    link = links[is_returned.argmin()]
    first, second = (shorten(network.labels[end[link]], 60) for end in (network.sources, network.targets))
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
    straight = _GLOBE if pair == distances.PAIRS[1] else "straight line"
    is_measured = metric in ("plane", "globe", "rule")
    if is_measured:
        how = f"TSPLIB's rule {travel.rule}" if metric == "rule" else straight
        found.warnings += cautions.on_idle_distances(network)
    else:
        lengths, is_measured = _lengths_in_words(network, straight, found)
        way = "one-way " * (not siting.is_two_way)
        how = (
            f"{lengths}, as given in the table" if metric == "table" else f"shortest {way}route by {lengths}"
        )
        how += ", through no zone" * bool(len(siting.zones))
        found.warnings += cautions.on_routes(network) if metric == "links" else ()
    found.roles["distance"] = how
    # A page may show miles, so its line names no unit.
    how = "as the crow flies" if how == _GLOBE else how.replace(_GLOBE, "straight line")
    found.sentences.append("Distance: " + re.sub(r"(?i)^(matrix|distance), ", "", how))
    if is_measured and pair is not None:
        found.roles |= {role: name_for(network, "nodes", role) for role in pair}
        if metric != "rule":
            found.warnings += (cautions.on_plane if pair == distances.PAIRS[0] else cautions.on_globe)(
                network
            )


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
        found.warnings += cautions.on_default(
            network, Need("length", f"{default} on every link", "links"), ()
        )
        return (straight if is_measured else "number of links"), is_measured
    # A length may be the shortest of a repeated link's weights.
    name = column_of(network, "links", role) or column_of(network, "links", "weight") or role
    found.roles["length"] = name
    found.warnings += cautions.on_lengths(network, role, name)
    return shorten(name), bool(np.isnan(network.link_values[role]).any()) and not is_fixed


def _add_sites(network: Network, found: Used) -> None:
    siting = siting_of(network)
    sites = count(len(siting.sites), "site" if siting.lists_sites else "possible site")
    found.sentences.append(f"{count(len(siting.customers), 'customer')}, {sites}")
    if siting.metric == "table" and siting.lists_sites and (name := column_of(network, "links", "source")):
        found.roles |= {"source": name, "target": name_for(network, "links", "target")}
    found.warnings += cautions.on_places_off_the_links(network)
