"""What the user left open, decided for a network: on a page, and for a command or a notebook."""

from collections.abc import Set
from dataclasses import replace

from countermove.errors import InputError
from countermove.network import Network
from countermove.network.siting import siting_of
from countermove.notes import ASK, Remedy, remedy
from countermove.problems.fortification.settings import ATTACK, CHANCE, Settings


def listed_facilities(network: Network) -> tuple[str, ...]:
    """Unless the user says how many to open, a table of sites lists the facilities that stand today."""
    siting = siting_of(network)
    tables = network.source.contents.nodes if network.source else ()
    is_listed = siting.lists_sites or any(table.kind == "sites" for table in tables)
    return network.ids_of(siting.sites) if is_listed else ()


def complete(network: Network, settings: Settings, given: Set[str]) -> Settings:
    if not given & {"facilities", "open_count"}:
        if settings.keep:
            words = (remedy(keep=ASK), " needs ", remedy(open=ASK), ", the number of facilities in all.")
            raise InputError(*words, " Add it.", kind="missing")
        if not (facilities := listed_facilities(network)):
            raise _one_is_required(remedy(facilities=ASK), remedy(open=ASK), remedy(sites=ASK))
        settings = replace(settings, facilities=facilities)
    if settings.weighs(ATTACK) and not given & {"attack", "attack_budget"}:
        raise _one_is_required(remedy(attack=ASK), remedy(attack_budget=ASK), remedy(threat=CHANCE))
    return settings


def _one_is_required(first: Remedy, second: Remedy, third: Remedy) -> InputError:
    return InputError(
        "One of the arguments ", first, ", ", second, " and ", third, " is required. Add one.", kind="missing"
    )


def adapt(network: Network, settings: Settings) -> Settings:
    """Drop facilities that are gone, open a list of sites, and shrink the counts to fit a small network."""
    siting, named = siting_of(network), settings.facilities or ()
    sites = set(network.ids_of(siting.sites)) if named else set()
    kept = tuple(node for node in named if node in sites)
    opened, room = settings.open_count, len(siting.sites)
    if 2 * len(kept) < len(named):
        # It is another network, in which a few names happen to recur.
        kept = ()
    if not kept and opened == Settings.open_count:
        kept = listed_facilities(network)
    if opened > room > 0 and not (kept and siting.lists_sites):
        opened = room if siting.lists_sites else (room + 1) // 2
    size, is_bound = len(kept) or opened, settings.penalty is None and settings.threat == ATTACK
    attack = max(0, min(settings.attack, size - (settings.penalty is None)))
    protect = min(settings.protect, size - attack * is_bound)
    return replace(settings, facilities=kept or None, open_count=opened, protect=protect, attack=attack)
