"""What a trip costs: its length, or with a service standard, whether it is too long."""

import math
from typing import NamedTuple

import numpy as np

from countermove.arrays import Bools, Floats
from countermove.problems.fortification.settings import BEYOND, Settings


class Tariff(NamedTuple):
    """A trip of up to `limit` costs `rate` times its length. Nobody travels further, but goes `unserved`."""

    limit: float
    rate: float
    unserved: float

    def allows(self, distances: Floats) -> Bools:
        return np.isfinite(distances) & (distances <= self.limit)

    def costs(self, distances: Floats) -> Floats:
        is_near = self.allows(distances)
        return np.where(is_near, self.rate * np.where(is_near, distances, 0), self.unserved)

    def trips(self, distances: Floats) -> Floats:
        """From a row of distances for each customer: infinite where too far, and last going unserved."""
        costs = np.where(self.allows(distances), self.costs(distances), np.inf)
        return np.pad(costs, ((0, 0), (0, 1)), constant_values=self.unserved)


ANY_DISTANCE = Tariff(math.inf, 1.0, math.inf)


def travel_tariff(settings: Settings) -> Tariff:
    return (
        ANY_DISTANCE
        if settings.penalty is None
        else Tariff(settings.penalty * 1.0, 1.0, settings.penalty * 1.0)
    )


def standard_tariff(settings: Settings) -> Tariff:
    """It counts the demand beyond the standard, forgiving that 0.1 + 0.2 is more than 0.3."""
    assert settings.within is not None
    return Tariff(min(settings.within * (1 + 1e-12), travel_tariff(settings).limit), 0.0, 1.0)


def tariff_of(settings: Settings) -> Tariff:
    return standard_tariff(settings) if settings.objective == BEYOND else travel_tariff(settings)
