"""What a decision is, and what it costs."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from core.arrays import Floats, Ints
from core.errors import InputError
from core.fortification.settings import Settings
from core.fortification.system import Sites, System, build_system
from core.network import Network


@dataclass(frozen=True)
class Defence:
    """Protected facilities and the attack on the rest. `attack_proved`: no other attack costs more."""

    protected: tuple[str, ...]
    attacked: tuple[str, ...]
    attack_proved: bool = True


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
class Plan:
    """The chosen defence, with the two that it is compared with: none at all, and the tempting one.

    `greedy` is None if the run ended before it, `placement` if the facilities were given, and `ties`
    unless they were asked for.
    """

    facilities: tuple[str, ...]
    protected: tuple[str, ...]
    attacked: tuple[str, ...]
    attack_proved: bool
    unprotected: Defence
    greedy: Defence | None = None
    placement: Placement | None = None
    ties: Ties | None = None

    @property
    def defence(self) -> Defence:
        return Defence(self.protected, self.attacked, self.attack_proved)


class Service(NamedTuple):
    """For each customer, the facility that it uses and the distance to it."""

    sites: Ints
    distances: Floats


def service_without(system: System, lost: Collection[int]) -> Service:
    standing = np.ones(system.size, bool)
    standing[list(lost)] = False
    first = np.arange(len(system.nearest)), standing[system.nearest].argmax(axis=1)
    return Service(system.nearest[first], system.distances[first])


def cost_without(system: System, lost: Collection[int]) -> float:
    return float((system.demands * service_without(system, lost).distances).sum())


def evaluate(system: System, decision: Plan | Defence) -> float:
    """Demand times distance to the nearest facility that the attack leaves standing."""
    protected, attacked = set(system.sites_of(decision.protected)), set(system.sites_of(decision.attacked))
    if len(protected) > system.protect or len(attacked) > system.attack:
        raise InputError(f"A plan may protect at most {system.protect} and attack at most {system.attack}.")
    if protected & attacked:
        raise InputError("A protected facility cannot be attacked. Attack another.")
    return cost_without(system, attacked)


def system_of(network: Network, settings: Settings, plan: Plan) -> System:
    """The instance that `plan` answers."""
    named = set(settings.facilities or plan.facilities)
    if set(plan.facilities) != named or len(plan.facilities) != settings.facility_count:
        raise InputError("The plan is for other facilities than the settings ask for. Solve again.")
    return build_system(network, plan.facilities, settings.protect, settings.attack)


def filled(sites: Sites, total: int, size: int, avoiding: Collection[int]) -> Sites:
    """`sites`, made up to `total` with the first facilities that are free."""
    spare = [site for site in range(size) if site not in sites and site not in avoiding]
    return (*sites, *spare[: total - len(sites)])
