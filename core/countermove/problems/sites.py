"""Sites as the user names them, and those that stand already: for both facility problems."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from countermove.arrays import Ints
from countermove.errors import InputError
from countermove.network import Network
from countermove.network.model import SITE
from countermove.network.siting import siting_of
from countermove.notes import ASK, Part, remedy
from countermove.text import count, listing, shorten

KEEP = remedy("Facilities to keep", keep=ASK)
KEEP_HELP = "Ids or names. They stand already, and count among those to open."


def sites_fitting(network: Network, name: str) -> list[int]:
    """The site with this id, or else those with this label, or else either in any case."""
    sites = siting_of(network).sites
    if name in network.index and network.index[name] in sites:
        return [network.index[name]]
    ids, labels, folded = network.ids, network.labels, name.casefold()
    fitting = [site for site in sites.tolist() if folded in (ids[site].casefold(), labels[site].casefold())]
    return [site for site in fitting if labels[site] == name] or fitting


def sites_called(network: Network, names: Sequence[str], where: Part) -> Ints:
    """The node of each name. One that fits no site, or several, is refused with `where` it was given."""
    nodes = []
    for name in names:
        fitting, start = sites_fitting(network, name), f' names "{shorten(name)}", which'
        if not fitting:
            known = listing(network.ids_of(siting_of(network).sites), empty="the sites")
            words = f"{start} is unknown: no site has that id or name. Choose among {known}."
            raise InputError(where, words, kind="unknown-site", id=name)
        if len(fitting) > 1:
            words = f"{start} fits the sites with ids {listing(network.ids_of(fitting))}. Give the id."
            raise InputError(where, words, kind="ambiguous-node", name=name)
        nodes += fitting
    return np.array(nodes, int)


def check_kept(network: Network, kept: Ints, opened: int, most_at_a_site: int = 1) -> None:
    for site, times in Counter(kept.tolist()).items():
        if times > most_at_a_site:
            words = f' names "{shorten(network.labels[site])}" {times} times. List it once.'
            raise InputError(KEEP, words, kind="bad-value", setting="keep")
    if len(kept) > opened:
        raise InputError(
            f"{count(len(kept), 'facility', 'facilities')} must stand, which is more than the {opened:,} to "
            "open. Keep fewer, or ",
            remedy(f"open {len(kept):,}", open=len(kept)),
            ".",
            kind="over-budget",
        )


def insisting_on_site(
    network: Network, kept: Sequence[str], site: str, is_wanted: bool
) -> tuple[Network, tuple[str, ...]]:
    """The network and the sites to keep under which a placement has this site, or cannot have it."""
    if is_wanted:
        return network, (*kept, site)
    kinds = siting_of(network).kinds.copy()
    kinds[network.index[site]] &= ~SITE
    return replace(network, kinds=kinds), tuple(each for each in kept if each != site)
