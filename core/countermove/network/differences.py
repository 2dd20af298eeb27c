"""What an edit changed in a network, in words."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from countermove.arrays import Floats
from countermove.network.model import Network
from countermove.network.roles import POSITIONS, title
from countermove.text import count, listing, number, shorten

_MOST_NAMED = 3


def differences(before: Network, after: Network) -> list[str]:
    """Such as "Madrid's cost to protect: 5 to 3". Plain text."""
    if before.fingerprint == after.fingerprint:
        return []
    if before.name != after.name:
        return [f"network: {shorten(before.name)} to {shorten(after.name)}"]
    found = []
    for verb, has, lacks in (("added", after, before), ("removed", before, after)):
        nodes = [label for node, label in zip(has.ids, has.labels, strict=True) if node not in lacks.index]
        found += [f"{listing(nodes, _MOST_NAMED)} {verb}"] * bool(nodes)
    old, new = _links(before), _links(after)
    for verb, network, links in (("added", after, new.keys() - old), ("removed", before, old.keys() - new)):
        own = new if network is after else old
        if links:
            first = network.link_name(min(own[ends] for ends in links))
            found.append(
                f"the link {first} {verb}" if len(links) == 1 else f"{count(len(links), 'link')} {verb}"
            )
    nodes_kept = [(before.index[node], at) for at, node in enumerate(after.ids) if node in before.index]
    for role, place, was, now in _changed(before.node_values, after.node_values, nodes_kept):
        found.append(f"{shorten(after.labels[place])}'s {role}: {was} to {now}" if was else f"{role}: {now}")
    links_kept = [(old[ends], at) for ends, at in new.items() if ends in old]
    for role, place, was, now in _changed(before.link_values, after.link_values, links_kept):
        found.append(f"{role} of {after.link_name(place)}: {was} to {now}" if was else f"{role}: {now}")
    return found or ["how the network is read"]


def _links(network: Network) -> dict[tuple[str, ...], int]:
    pairs = zip(network.ids_of(network.sources), network.ids_of(network.targets), strict=True)
    return {ends if network.directed else tuple(sorted(ends)): link for link, ends in enumerate(pairs)}


def _changed(
    before: Mapping[str, Floats], after: Mapping[str, Floats], pairs: Sequence[tuple[int, int]]
) -> Iterator[tuple[str, int, str, str]]:
    """The role, the place after the edit and both values. Where many changed, only their count."""
    old_places, new_places = np.reshape(np.array(pairs, int), (-1, 2)).T
    blank = np.full(len(pairs), np.nan)
    for role in sorted({*before, *after}.difference(POSITIONS)):
        was = before[role][old_places] if role in before else blank
        now = after[role][new_places] if role in after else blank
        places, name = np.flatnonzero((was != now) & ~(np.isnan(was) & np.isnan(now))), title(role).lower()
        if len(places) > _MOST_NAMED:
            yield name, 0, "", f"{len(places):,} values changed"
            continue
        for at in places:
            yield name, int(new_places[at]), _in_words(was[at]), _in_words(now[at])


def _in_words(value: float) -> str:
    return "blank" if np.isnan(value) else number(value, 6)
