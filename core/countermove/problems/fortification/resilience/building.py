"""From a network and settings to a model, with all that is refused on the way."""

import math
from dataclasses import replace
from functools import lru_cache

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.errors import InputError
from countermove.network import Network
from countermove.network.siting import siting_of
from countermove.notes import ASK, Note, Remedy, column_remedy, remedy
from countermove.problems.fortification.budget import SiteBudget
from countermove.problems.fortification.resilience.assets import Assets
from countermove.problems.fortification.resilience.hits import hits_of
from countermove.problems.fortification.resilience.model import Model
from countermove.problems.fortification.resilience.purchases import EXPAND, OPEN, PROTECT, Market, Purchases
from countermove.problems.fortification.resilience.scope import check_supported
from countermove.problems.fortification.rules import (
    capacities_of,
    check_must,
    check_room_for_pairs,
    checked_sites,
    failures_of,
    kept_sites,
    not_a_facility,
    site_values,
)
from countermove.problems.fortification.settings import (
    ATTACK,
    CHANCE,
    EVENTS,
    MUST,
    NEVER,
    ROADS,
    SITES,
    Settings,
)
from countermove.problems.fortification.tariff import tariff_of
from countermove.problems.sites import sites_called, sites_fitting
from countermove.text import shorten

# In `must`, this before a candidate's id asks only that it is opened.
OPENING = "open "


@lru_cache(maxsize=4)
def model_of(network: Network, settings: Settings) -> Model:
    """No distance is measured yet. Until the facilities are placed, every site stands for one."""
    check_supported(network, settings)
    sites = checked_sites(network, settings)
    kept_sites(network, settings)
    if settings.invest is not None:
        sites = _with_candidates(network, settings, sites)
    check_room_for_pairs(network, settings.open_count if settings.facilities is None else len(sites))
    assets = Assets(network, sites)
    hits, notes = hits_of(assets, settings.events) if settings.threat == EVENTS else ((), [])
    has_roads = settings.targets != SITES or any(hit[-1] >= len(sites) for hit in hits if hit)
    size = assets.size if has_roads else len(sites)
    costs, capacities = np.full((3, size), np.inf), None
    costs[PROTECT] = _costs(
        assets, settings, size, "protection_cost" if settings.spending[0] != "protect" else None
    )
    if (limits := capacities_of(network, sites, settings)) is not None:
        capacities = np.array([limits, limits])
    if settings.invest is not None:
        costs[OPEN, : len(sites)] = site_values(network, "opening_cost", sites, np.nan)
        costs[EXPAND, : len(sites)] = _expansion_costs(network, sites, capacities, notes)
    return Model(
        network,
        settings,
        assets,
        _market(assets, settings, np.where(np.isnan(costs), np.inf, costs)),
        tariff_of(settings),
        capacities,
        _attack_budget(assets, settings, size),
        failures_of(network, sites, settings) if settings.threat == CHANCE else None,
        hits,
        tuple(notes),
    )


def _with_candidates(network: Network, settings: Settings, sites: Ints) -> Ints:
    """Every site with a cost of opening is on offer, whether or not it is named among the facilities."""
    listed = siting_of(network).sites
    candidates = listed[~np.isnan(site_values(network, "opening_cost", listed, np.nan))]
    if len(candidates) and settings.facilities is None:
        raise InputError(
            "Facilities cannot be placed while some sites have a cost of opening, since the budget decides "
            "which of those open. Drop ",
            remedy(open=ASK),
            ", or ",
            remedy("name the facilities that stand", facilities=ASK),
            ".",
            kind="unsupported",
        )
    return np.append(sites, np.setdiff1d(candidates, sites))


def _costs(assets: Assets, settings: Settings, size: int, role: str | None) -> Floats:
    """Of protecting or attacking each asset: 1 without a `role`, and infinite for what is no target."""
    costs, count = np.full(size, np.inf), len(assets.sites)
    if settings.targets != ROADS:
        costs[:count] = site_values(assets.network, role, assets.sites, 1.0) if role else 1
    if settings.targets != SITES:
        costs[count:] = assets.road_costs(f"road_{role}") if role else 1
    return costs


def _attack_budget(assets: Assets, settings: Settings, size: int) -> SiteBudget:
    if settings.threat != ATTACK:
        return SiteBudget.counting(size, 0)
    is_count = settings.attack_budget is None
    costs = _costs(assets, settings, size, None if is_count else "attack_cost")
    amount = float(settings.attack if settings.attack_budget is None else settings.attack_budget)
    return SiteBudget(costs, amount, is_count, barred=tuple(np.flatnonzero(np.isinf(costs)).tolist()))


def _expansion_costs(network: Network, sites: Ints, capacities: Floats | None, notes: list[Note]) -> Floats:
    """NaN where a site cannot grow. Adds the extra capacity to row 1 of `capacities`."""
    costs, extras = (
        site_values(network, role, sites, np.nan) for role in ("expansion_cost", "extra_capacity")
    )
    for site in np.flatnonzero(np.isnan(costs) != np.isnan(extras)):
        has, lacks = ("a cost to expand", "an extra capacity")[:: 1 if np.isnan(extras[site]) else -1]
        words = f'Site "{shorten(network.labels[sites[site]])}" has {has}, but not {lacks}.'
        unread = column_remedy("leave both columns out", {"expansion_cost": "none", "extra_capacity": "none"})
        parts = (f"{words} Give it both or neither, or ", unread, ".")
        raise InputError(*parts, kind="bad-value", id=network.ids[sites[site]])
    is_limited = np.zeros(len(sites), bool) if capacities is None else np.isfinite(capacities[0])
    if (~np.isnan(costs) & ~is_limited).any():
        notes.append(Note.of("cannot-grow", "Sites with no limit on their capacity are not expanded."))
    if capacities is not None:
        capacities[1] += np.nan_to_num(extras)
    return np.where(is_limited, costs, np.nan)


def _market(assets: Assets, settings: Settings, costs: Floats) -> Market:
    openings = {
        f"{OPENING}{site}": asset
        for asset, site in enumerate(assets.network.ids_of(assets.sites))
        if math.isfinite(costs[OPEN, asset])
    }
    opened = {openings[name] for name in settings.must if name in openings}
    must = {_asset_called(assets, settings, name, MUST) for name in settings.must if name not in openings}
    never = {_asset_called(assets, settings, name, NEVER) for name in settings.never}
    protected = frozenset(asset for asset in must if asset is not None)
    required = Purchases(protected.intersection(openings.values()) | opened, protected)
    keyword, amount = settings.spending
    market = Market(costs, float(amount), keyword == "protect", required)
    labels, both = (
        [assets.label(asset) for asset in sorted(each)] for each in (protected | opened, protected & never)
    )
    check_must(settings, labels, both, market.spent(required))
    costs[PROTECT, [asset for asset in never if asset is not None]] = np.inf
    return replace(market, costs=costs)


def _asset_called(assets: Assets, settings: Settings, name: str, where: Remedy) -> int | None:
    """A site, or a road as `a-b`. None for one that is never protected anyway."""
    network = assets.network
    asset = None if sites_fitting(network, name) else _road_called(assets, name)
    if asset is None:
        node = int(sites_called(network, [name], where)[0])
        if (asset := assets.site_at.get(node)) is None:
            if where == MUST:
                raise not_a_facility(network, node)
            return None
    if settings.targets != (ROADS if asset < len(assets.sites) else SITES):
        return asset
    if where == MUST:
        words = f' names "{shorten(name)}", but only {settings.targets} can be protected. '
        raise InputError(MUST, words, remedy("Allow both", targets="both"), ".", kind="conflict")
    return None


def _road_called(assets: Assets, name: str) -> int | None:
    network = assets.network
    nodes = {label: node for node, label in enumerate(network.labels)} | dict(network.index)
    for place in (place for place, letter in enumerate(name) if letter in "-–"):
        ends = np.array([nodes.get(end.strip(), -1) for end in (name[:place], name[place + 1 :])])
        if ends.min() >= 0 and (road := int(assets.roads_between(ends[:1], ends[1:])[0])) >= 0:
            return road
    return None
