"""The sites' values as the settings use them, and what is refused before any distance is measured."""

from collections import Counter
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from countermove.arrays import Bools, Floats, Ints
from countermove.errors import InputError
from countermove.network import Network
from countermove.network.columns import column_of
from countermove.network.events import DAYS_IN_A_YEAR
from countermove.network.names import is_yearly
from countermove.network.numbers import scale_of
from countermove.network.roles import title
from countermove.network.siting import siting_of
from countermove.notes import ASK, remedy
from countermove.problems.fortification.budget import SLACK, TOLERANCE, SiteBudget
from countermove.problems.fortification.settings import (
    ATTACK,
    MUST,
    NEVER,
    SITES,
    Settings,
    lists_capacities,
)
from countermove.problems.sites import KEEP, check_kept, sites_called
from countermove.problems.units import SET_PENALTY
from countermove.text import count, listing, number, shorten

# Customers times facilities, where a customer may need any facility.
_MOST_PAIRS = 10_000_000
_USUAL_OUTAGE_DAYS = 30


class Values(NamedTuple):
    """`capacities` is None if nothing has a limit, and `failures` unless the threat is chance."""

    protection_budget: SiteBudget
    attack_budget: SiteBudget
    capacities: Floats | None
    failures: Floats | None


def values_of(network: Network, sites: Ints, settings: Settings) -> Values:
    def allowance(role: str, budget: float | None, most: int) -> SiteBudget:
        if budget is None:
            return SiteBudget.counting(len(sites), most)
        return SiteBudget(site_values(network, role, sites, 1.0), budget)

    protection_budget = allowance("protection_cost", settings.protect_budget, settings.protect)
    if settings.must or settings.never:
        protection_budget = _with_must_and_never(network, sites, settings, protection_budget)
    capacities = capacities_of(network, sites, settings)
    if settings.threat == ATTACK:
        return Values(
            protection_budget,
            allowance("attack_cost", settings.attack_budget, settings.attack),
            capacities,
            None,
        )
    if capacities is not None:
        # Chance with capacities is solved in `resilience`, which compares no threats.
        words = "The threats cannot be compared with capacities. "
        raise InputError(
            words, remedy("Ignore the capacities", ignore_capacities=True), ".", kind="unsupported"
        )
    failures = failures_of(network, sites, settings)
    return Values(protection_budget, SiteBudget.counting(len(sites), 0), None, failures)


def capacities_of(network: Network, sites: Ints, settings: Settings) -> Floats | None:
    """None if nothing has a limit."""
    if not lists_capacities(network) or settings.ignore_capacities:
        return None
    limits = site_values(network, "capacity", sites, np.inf)
    return limits if np.isfinite(limits).any() else None


def failures_of(network: Network, sites: Ints, settings: Settings) -> Floats:
    """The share of the time that each site is down."""
    if settings.outage_days is None and is_yearly(name := column_of(network, "nodes", "failure") or ""):
        raise InputError(
            f'"{shorten(name)}" is a chance in a year, not a share of the time. Say ',
            remedy("how many days an outage lasts", outage_days=ASK),
            ", or ",
            remedy(f"take it as {_USUAL_OUTAGE_DAYS} days", outage_days=_USUAL_OUTAGE_DAYS),
            ".",
            kind="no-days",
        )
    failures = site_values(
        network, "failure", sites, np.nan if settings.failure is None else settings.failure
    )
    for site in sites[np.isnan(failures)]:
        raise InputError(
            f'Site "{shorten(network.labels[site])}" has no chance of failure. '
            "Give it one in a failure column, or ",
            remedy("set one for all such sites", failure=ASK),
            ".",
            kind="no-failure-chance",
            id=network.ids[site],
        )
    return failures if settings.outage_days is None else failures * settings.outage_days / DAYS_IN_A_YEAR


def _with_must_and_never(network: Network, sites: Ints, settings: Settings, budget: SiteBudget) -> SiteBudget:
    must, never = sites_called(network, settings.must, MUST), sites_called(network, settings.never, NEVER)
    for site in np.setdiff1d(must, sites):
        raise not_a_facility(network, site)
    required, barred = (tuple(np.flatnonzero(np.isin(sites, each)).tolist()) for each in (must, never))
    labels = [network.labels[sites[site]] for site in required]
    both = [label for site, label in zip(required, labels, strict=True) if site in barred]
    check_must(settings, labels, both, budget.spent(required))
    return replace(budget, required=required, barred=barred)


def not_a_facility(network: Network, site: int) -> InputError:
    words = f' names "{shorten(network.labels[site])}", which is not among the facilities. Open it first.'
    return InputError(MUST, words, kind="unknown-site", id=network.ids[site])


def check_must(settings: Settings, labels: list[str], also_never: list[str], cost: float) -> None:
    """Refuse a list of what must be protected that contradicts the other list, or costs too much."""
    if also_never:
        words = (f"{listing(also_never)} cannot be in both lists, ", MUST, " and ", NEVER)
        raise InputError(*words, ". Shorten one of them.", kind="conflict")
    keyword, amount = settings.spending
    if cost > amount * (1 + SLACK):
        excess = f"that costs {cost:.12g}, which is over the budget of {amount:.12g}"
        more = remedy(f"raise it to {cost:.12g}", **{keyword: cost})
        if keyword == "protect":
            excess = f"that is more than the {amount:g} that we protect"
            more = remedy(f"protect {len(labels)}", protect=len(labels))
        raise InputError(
            MUST, f" names {listing(labels)}: {excess}. Name fewer, or ", more, ".", kind="over-budget"
        )


def kept_sites(network: Network, settings: Settings) -> Ints:
    """The nodes that a placement must include: those to keep, and those that must be protected."""
    if settings.facilities is not None:
        return np.zeros(0, int)
    kept = sites_called(network, settings.keep, KEEP)
    kept = np.append(kept, np.setdiff1d(sites_called(network, settings.must, MUST), kept))
    check_kept(network, kept, settings.open_count)
    return kept


def site_values(network: Network, role: str, sites: Ints, blank: float) -> Floats:
    values = siting_of(network).site_column(role, sites, blank)
    for site, value in zip(sites.tolist(), values.tolist(), strict=True):
        check_site_value(network, role, site, value)
    return values


def check_site_value(network: Network, role: str, site: int, value: float, is_typed: bool = False) -> None:
    """A chance is typed as a probability, even if the file had percentages."""
    if value < 0 or value > {"failure": 1, "capacity": np.inf}.get(role, 1e100):
        name = title(role) if is_typed else column_of(network, "nodes", role) or role
        column = f'"{shorten(name)}"' + (f" ({role})" if name.lower() != role and not is_typed else "")
        allowed = "a probability from 0 to 1" if role == "failure" else "a finite number of 0 or more"
        if role == "failure" and scale_of(name, role) == 0.01:
            value, allowed = 100 * value, "a percentage from 0 to 100"
        raise InputError(
            f'Site "{shorten(network.labels[site])}" has {value:g} in the column {column}. Use {allowed}.'
        )


def check_room_for_pairs(network: Network, facilities: int) -> None:
    if len(siting_of(network).customers) * facilities > _MOST_PAIRS:
        raise InputError(
            f"This question has room for {_MOST_PAIRS:,} pairs of a customer and a facility. "
            "Merge customers, or use fewer facilities."
        )


def checked_sites(network: Network, settings: Settings) -> Ints:
    """The nodes of the facilities, or of all the sites if they are yet to be placed."""
    siting, size = siting_of(network), settings.facility_count
    # It refuses whatever would keep distances from being measured.
    _ = siting.metric
    if not len(siting.customers):
        raise InputError("Every demand is 0, so there is nobody to serve. Give some node a demand.")
    sites = siting.sites
    if settings.facilities is not None:
        sites = siting.sites_named(settings.facilities)
        for facility, times in Counter(settings.facilities).items():
            if times > 1:
                raise InputError(f'The facility "{shorten(facility)}" is repeated. List each one once.')
    if size < 1:
        raise InputError("There are no facilities. Choose or open at least one.")
    if size > (room := len(siting.sites)):
        places = count(room, "site" if siting.lists_sites else "node")
        raise InputError(
            f"Cannot open {count(size, 'facility', 'facilities')} on {places}. Open at most {room:,}."
        )
    return sites


def check_system(network: Network, settings: Settings) -> Values:
    """Gives the values of the `checked_sites`."""
    settings.check()
    siting, sites = siting_of(network), checked_sites(network, settings)
    _check_counts(settings)
    values = values_of(network, sites, settings)
    kept_sites(network, settings)
    if settings.must_serve_all:
        if siting.metric != "links" or (siting.is_two_way and siting.pieces_are_apart):
            _check_reach(network, sites, settings, values.attack_budget)
        if len(sites) == settings.facility_count:
            _check_enough_is_left(network, values)
    return values


def _check_counts(settings: Settings) -> None:
    size = settings.facility_count
    protect = settings.protect if settings.protect_budget is None else 0
    attack = settings.attack if settings.attack_budget is None and settings.threat == ATTACK else 0
    facilities = count(size, "facility", "facilities")
    if settings.must_serve_all and attack and protect + attack > size:
        raise InputError(
            f"Protecting {protect} and attacking {attack} exceeds the {facilities} (q + r > p). "
            f"Protect or attack fewer, add facilities, or ",
            SET_PENALTY,
            ".",
            kind="unserved",
        )
    if protect > size:
        raise InputError(f"Protecting {protect} exceeds the {facilities} (q + r > p). Protect fewer.")
    if settings.must_serve_all and attack == size:
        raise InputError(
            f"An attack on {attack} of {facilities} leaves none to serve anyone. "
            f"Attack fewer, add facilities, or ",
            SET_PENALTY,
            ".",
            kind="unserved",
        )


def _check_reach(network: Network, sites: Ints, settings: Settings, attack_budget: SiteBudget) -> None:
    siting = siting_of(network)
    parts, customers = siting.pieces, siting.customers
    served = len(np.unique(parts[customers]))
    reach = np.bincount(parts[sites], minlength=parts.max() + 1)
    is_open = np.bincount(parts[sites], attack_budget.costs, len(reach)) <= attack_budget.limit
    crowded = served * (attack_budget.most + 1 if attack_budget.is_count else 1) > settings.facility_count
    if not is_open[parts[customers]].any() and not crowded:
        return
    worst = customers[np.lexsort((reach[parts[customers]], ~is_open[parts[customers]]))[0]]
    if settings.facilities is not None or served == 1:
        raise cut_off(network, worst, attack_budget, int(reach[parts[worst]]))
    cause = f"the network falls into {served:,} separate parts, too many or too small to serve"
    raise cut_off(network, worst, attack_budget, cause)


def cut_off(network: Network, customer: int, attack_budget: SiteBudget, cause: int | str) -> InputError:
    """A number as the cause is how many facilities the customer reaches."""
    if cause == 0:
        cause = "no path leads from it to any facility"
    elif isinstance(cause, int):
        cause = f"it reaches only {count(cause, 'facility', 'facilities')}"
        cause += "" if attack_budget.is_count else ", and the attacker can afford all that it reaches"
    rule = (
        f"Each customer must reach at least {attack_budget.amount + 1:.0f}. "
        if attack_budget.is_count
        else ""
    )
    verb = "could be" if attack_budget.most else "is"
    return InputError(
        f'Customer "{shorten(network.labels[customer])}" {verb} cut off: '
        f"{cause}. {rule}Link it to the rest, add facilities there, set its demand to 0, or ",
        SET_PENALTY,
        ".",
        kind="unserved",
    )


def _check_enough_is_left(network: Network, values: Values) -> None:
    """What this misses, the search meets."""
    protection_budget, attack_budget, capacities, failures = values
    if failures is not None and not protection_budget.most and failures.all():
        raise blackout()
    if capacities is None:
        return
    with np.errstate(divide="ignore", invalid="ignore"):
        is_left: Bools = np.ones(len(capacities), bool)
        is_left[list(attack_budget.taking(np.argsort(-capacities / attack_budget.costs).tolist()))] = False
    left, demand = capacities[is_left].sum(), siting_of(network).demands.sum()
    if left < demand * (1 - TOLERANCE):
        whose = "The sites have" if is_left.all() else "An attack can leave"
        raise InputError(
            f"{whose} a capacity of {number(left)} for a demand of {number(demand)}. "
            f"Raise the capacities, or ",
            SET_PENALTY,
            ".",
            kind="unserved",
        )


def blackout() -> InputError:
    return InputError(
        "Some demand goes unserved if all the sites that it can reach fail at once, and this protection "
        "cannot rule that out. Protect more, or ",
        SET_PENALTY,
        ".",
        kind="unserved",
    )


def least_per_piece(network: Network, settings: Settings) -> int:
    """How many facilities a placement must put in each separate part, for its customers to be safe."""
    siting = siting_of(network)
    if (
        not settings.must_serve_all
        or settings.threat != ATTACK
        or settings.targets != SITES
        or not siting.pieces.any()
    ):
        return 0
    # A link from one piece to another may let them share facilities.
    if not siting.pieces_are_apart:
        return 0
    least = values_of(network, siting.sites, settings).attack_budget.most + 1
    served = np.unique(siting.pieces[siting.customers])
    room = np.bincount(siting.pieces[siting.sites], minlength=served.max() + 1)[served].min()
    # Under a budget, fewer may do if they are dear ones.
    return int(min(least, room, settings.open_count // len(served)))
