"""Settings that suit a network, so that every question opens with an answer."""

from dataclasses import replace

import numpy as np

from countermove.network import Network
from countermove.network.siting import siting_of
from countermove.problems.backup.instance import Instance, build_instance
from countermove.problems.backup.plane import costs_of_arriving
from countermove.problems.backup.settings import Change, Settings


def changes_for(network: Network) -> list[Change]:
    changes: list[Change] = ["none", "weights"]
    if network.link_count and not network.travel.direct:
        changes.append("lengths")
    if network.coordinates() is not None:
        changes.append("coordinates")
    return changes


def confine(network: Network, settings: Settings) -> Settings:
    """Drop what does not fit the network, and supply the facilities that the question needs."""
    change = settings.change if settings.change in changes_for(network) and network.node_count else "none"
    places = siting_of(network).sites
    is_whole = len(settings.pair) == 2 and set(settings.pair) <= set(network.ids_of(places))
    pair = settings.pair if is_whole else ()
    points, sites = network.coordinates(), settings.sites
    if points is None:
        sites = ()
    if change in ("weights", "lengths") and not pair and len(places):
        if points is not None and sites:
            pair = network.ids_of(
                places[np.abs(points[places] - site).sum(axis=1).argmin()] for site in sites
            )
        else:
            demands = np.nan_to_num(network.node_values.get("demand", np.ones(network.node_count)), nan=1)
            heaviest = places[np.argsort(-demands[places], kind="stable")[:2]]
            pair = network.ids_of(heaviest[[0, -1]])
    if change == "coordinates" and points is not None and not sites:
        step = round_step(float(np.ptp(points, axis=0).max()), 20)
        rounded = np.round(np.quantile(points, [0.3, 0.7], axis=0) / step) * step
        spots = points[network.indices_of(pair)] if pair else rounded
        sites = tuple(map(tuple, spots.tolist()))
    opened = min(settings.open_count, max(2, len(places)))
    return replace(settings, change=change, pair=pair, sites=sites, open_count=opened)


def _budget(network: Network, settings: Settings) -> float | None:
    """If there is one: about a tenth of what could be spent."""
    settings = confine(network, settings)
    if settings.budget is None or settings.change == "none":
        return None
    return round_step(most_useful_budget(build_instance(network, settings)), 10)


FITS = {"budget": _budget}


def most_useful_budget(instance: Instance) -> float:
    """The budget beyond which nothing more can be gained."""
    if instance.change == "coordinates":
        return float(costs_of_arriving(instance).min(axis=1).sum())
    return instance.adjustable.cost(instance.adjustable.lowest)


def round_step(total: float, steps: int) -> float:
    """1, 2 or 5 times a power of ten, of which about `steps` make `total`."""
    if not total > 0:
        return 1.0
    power = 10.0 ** np.floor(np.log10(total / steps))
    return float(next(each * power for each in (1, 2, 5, 10) if each * power >= total / steps * (1 - 1e-9)))
