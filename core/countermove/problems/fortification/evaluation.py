"""What a decision is, and what it costs."""

from collections.abc import Collection
from dataclasses import dataclass, fields, replace
from typing import NamedTuple

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.errors import InputError
from countermove.network import Network
from countermove.network.events import Road
from countermove.problems.fortification.rules import blackout, kept_sites
from countermove.problems.fortification.settings import Settings
from countermove.problems.fortification.system import System, named_system
from countermove.text import number


@dataclass(frozen=True)
class Defence:
    """What is bought, and the attack on the rest. `attack_proved`: no other attack costs more.

    Under chance with capacities, it says that the expected cost was worked out in full.
    """

    protected: tuple[str, ...]
    attacked: tuple[str, ...]
    attack_proved: bool = True
    opened: tuple[str, ...] = ()
    expanded: tuple[str, ...] = ()
    protected_roads: tuple[Road, ...] = ()
    attacked_roads: tuple[Road, ...] = ()


@dataclass(frozen=True)
class Placement:
    """No placement of as many facilities costs less than `lower_bound` in normal service."""

    lower_bound: float | None
    proved: bool


@dataclass(frozen=True)
class Ties:
    """Protections that are as good as the best, itself included; all of them if `complete`."""

    plans: tuple[tuple[str, ...], ...]
    complete: bool


@dataclass(frozen=True)
class Exposure:
    """What a protection costs under each threat. `expected` is None if demand could then go unserved."""

    protected: tuple[str, ...]
    attacked: tuple[str, ...]
    worst: float
    expected: float | None


@dataclass(frozen=True)
class Threats:
    """The proved best plan against each threat, and no protection at all."""

    against_attack: Exposure
    against_chance: Exposure
    unprotected: Exposure


@dataclass(frozen=True)
class Plan:
    """The chosen defence, with the two that it is compared with: none at all, and the tempting one.

    `greedy` is None if the run ended before it, `placement` if the facilities were given, and `ties`
    and `threats` unless they were asked for. Only an attacker has anything `attacked`. The `facilities`
    are those that stand with nothing bought.
    """

    facilities: tuple[str, ...]
    protected: tuple[str, ...]
    attacked: tuple[str, ...]
    attack_proved: bool
    unprotected: Defence
    greedy: Defence | None = None
    placement: Placement | None = None
    ties: Ties | None = None
    threats: Threats | None = None
    opened: tuple[str, ...] = ()
    expanded: tuple[str, ...] = ()
    protected_roads: tuple[Road, ...] = ()
    attacked_roads: tuple[Road, ...] = ()

    @classmethod
    def of(cls, facilities: tuple[str, ...], defence: Defence, unprotected: Defence) -> "Plan":
        return cls(facilities, **vars(defence), unprotected=unprotected)

    @property
    def defence(self) -> Defence:
        return Defence(*(getattr(self, each.name) for each in fields(Defence)))


class Service(NamedTuple):
    """Trips, in the order of the customers. One has several only if capacities split its demand.

    `customers` are rows of the system, and the site `System.nobody` means unserved.
    """

    customers: Ints
    sites: Ints
    amounts: Floats
    distances: Floats


def service_without(system: System, lost: Collection[int]) -> Service:
    if (transport := system.transport) is not None:
        flows = transport.flows_without(lost).T
        trips = np.nonzero(flows)
        return Service(trips[0], trips[1], flows[trips], transport.distances[trips])
    standing = np.ones(system.size + 1, bool)
    standing[list(lost)] = False
    first = np.arange(len(system.nearest)), standing[system.nearest].argmax(axis=1)
    return Service(first[0], system.nearest[first], system.demands, system.distances[first])


def cost_without(system: System, lost: Collection[int]) -> float:
    service = service_without(system, lost)
    return float((service.amounts * service.distances).sum())


def loads_of(system: System, service: Service) -> Floats:
    """The demand that each facility serves, and last the demand that goes unserved."""
    return np.bincount(service.sites, service.amounts, system.size + 1).astype(float)


def full_sites(system: System, service: Service) -> Ints:
    loads = loads_of(system, service)[:-1]
    limits = np.inf if system.capacities is None else system.capacities
    return np.flatnonzero((loads > 0) & (loads >= limits * (1 - 1e-9)))


def unserved(system: System, defence: Defence) -> float:
    """The demand that goes unserved; under chance, on average."""
    if system.failures is None:
        return float(loads_of(system, service_without(system, system.sites_of(defence.attacked)))[-1])
    passing = np.pad(chances_of_passing(system, system.sites_of(defence.protected)), ((0, 0), (1, 0)))
    passing[:, 0] = 1
    return float(
        system.demands @ passing[np.arange(len(passing)), (system.nearest != system.nobody).sum(axis=1)]
    )


def chances_of_passing(system: System, protected: Collection[int]) -> Floats:
    """For each customer and k, the chance that its k + 1 nearest facilities are all down."""
    assert system.failures is not None
    failures = np.append(system.failures, 0.0)
    failures[list(protected)] = 0
    return np.cumprod(failures[system.nearest], axis=1)


def detours(system: System) -> Floats:
    """From each of a customer's facilities to its next. With no penalty, going unserved adds nothing."""
    with np.errstate(invalid="ignore"):
        return np.nan_to_num(np.diff(system.distances, axis=1), posinf=0)


def expected_cost(system: System, protected: Collection[int]) -> float:
    """An underestimate for a protection that `may_black_out`."""
    further = (detours(system) * chances_of_passing(system, protected)[:, :-1]).sum(axis=1)
    return float(system.demands @ (system.distances[:, 0] + further))


def may_black_out(system: System, protected: Collection[int]) -> bool:
    """Whether chance could leave demand unserved, with no penalty to put a cost on that."""
    if system.failures is None or not system.settings.must_serve_all:
        return False
    is_sure = np.append(system.failures == 0, False)
    is_sure[list(protected)] = True
    return not is_sure[system.nearest].any(axis=1).all()


def evaluate(system: System, decision: Plan | Defence) -> float:
    """Demand times distance after the attack; under chance, its expected value."""
    protected, attacked = set(system.sites_of(decision.protected)), set(system.sites_of(decision.attacked))
    if protected & set(system.protection_budget.barred):
        raise InputError("The plan protects a site that is never to be protected. Choose another.")
    for verb, allowance, sites in (
        ("protect", system.protection_budget, protected),
        ("attack", system.attack_budget, attacked),
    ):
        if not allowance.affords(sites):
            most = (
                f"{allowance.most}"
                if allowance.is_count
                else f"sites that cost {number(allowance.amount, 6)}"
            )
            raise InputError(f"A plan may {verb} at most {most}.")
    if protected & attacked:
        raise InputError("A protected facility cannot be attacked. Attack another.")
    return cost_without(system, attacked) if system.failures is None else expected_cost(system, protected)


def system_of(network: Network, settings: Settings, plan: Plan) -> System:
    """The instance that `plan` answers."""
    named = set(settings.facilities or plan.facilities)
    if set(plan.facilities) != named or len(plan.facilities) != settings.facility_count:
        raise InputError("The plan is for other facilities than the settings ask for. Solve again.")
    return named_system(network, replace(settings, facilities=plan.facilities))


def rescore(network: Network, settings: Settings, plan: Plan) -> float:
    system = system_of(network, settings, plan)
    kept = network.ids_of(kept_sites(network, settings))
    if not (system.protection_budget.meets_requirements(protected := system.sites_of(plan.protected))):
        raise InputError("The plan leaves out a site that must be protected. Solve again.")
    if not set(kept) <= set(plan.facilities):
        raise InputError("The plan leaves out a facility that is to be kept. Solve again.")
    if may_black_out(system, protected):
        raise blackout()
    return evaluate(system, plan)
