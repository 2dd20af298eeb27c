"""A campaign's terms by node: what each costs and is worth, and who must or may be a seed."""

from dataclasses import dataclass

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.errors import InputError
from countermove.network import Network
from countermove.notes import ASK, remedy
from countermove.problems.influence.allowance import Allowance, SeedCount, SeedMoney
from countermove.problems.influence.settings import Settings
from countermove.problems.seeds import TOLERANCE, must_and_never
from countermove.text import count, listing, shorten

_WIDEST = 1e100
# Sums of whole weights up to this, over any sample that fits in memory, are exact.
_MOST_WHOLE = 1e9


@dataclass(frozen=True, eq=False)
class Campaign:
    costs: Floats
    # A node's value is its weight times `unit`. No weight lies between 0 and 1.
    weights: Floats
    unit: float
    is_whole: bool
    # The most periods that count.
    deadline: int | None
    must: Ints
    never: Ints
    # Those that must be seeds and those that cost nothing; then the others that `allowance` could still buy.
    fixed: Ints
    choices: Ints
    allowance: Allowance


def campaign_of(network: Network, settings: Settings) -> Campaign:
    costs, budget = node_costs(network, settings), settings.budget
    if budget is None:
        allowed = remedy(f"the {count(settings.seed_count, 'seed')} that the budget allows", seeds=ASK)
        must, never = must_and_never(
            network, settings.must, settings.never, costs, settings.seed_count, allowed
        )
    else:
        must, never = must_and_never(network, settings.must, settings.never, costs, budget)
    is_fixed = must | ((costs == 0) & ~never)
    fixed, choices = np.flatnonzero(is_fixed), np.flatnonzero(~is_fixed & ~never)
    allowance: Allowance
    if budget is None:
        allowance = SeedCount(min(settings.seed_count - len(fixed), len(choices)))
    else:
        allowance = SeedMoney(budget * (1 + TOLERANCE), costs).after(fixed)
    deadline = settings.deadline
    if deadline is not None and deadline >= network.node_count - 1:
        deadline = None
    weights, unit, is_whole = _weights_of(network, node_values(network, settings))
    required, barred, choices = (
        np.flatnonzero(must),
        np.flatnonzero(never),
        choices[allowance.affords(choices)],
    )
    return Campaign(costs, weights, unit, is_whole, deadline, required, barred, fixed, choices, allowance)


def followers_of(network: Network) -> Ints:
    """How many nodes each can pass the message to directly."""
    return np.bincount(network.arcs.tails, minlength=network.node_count)


def best_connected(network: Network, campaign: Campaign) -> Ints:
    """What the budget buys by going down the choices by their followers."""
    return campaign.choices[
        campaign.allowance.fill(followers_of(network)[campaign.choices], campaign.choices)
    ]


def node_costs(network: Network, settings: Settings) -> Floats:
    if settings.budget is None or settings.cost_rule == "equal":
        return np.ones(network.node_count)
    if settings.cost_rule == "followers":
        return 1 + float(settings.cost_per_follower) * followers_of(network)
    return _column(network, "cost")


def node_values(network: Network, settings: Settings) -> Floats:
    if settings.objective == "reach":
        return np.ones(network.node_count)
    return 1.0 + followers_of(network) if settings.value_rule == "followers" else _column(network, "value")


def _column(network: Network, role: str) -> Floats:
    values = network.node_column(role)
    if len(wrong := np.flatnonzero(~((values >= 0) & (values < _WIDEST)))):
        found = values[wrong[0]]
        others = listing([f'"{network.labels[node]}"' for node in wrong[1:]])
        raise InputError(
            f'The {role} of "{shorten(network.labels[wrong[0]])}" is {found:g}, which is '
            f"{'negative' if found < 0 else 'too large'}. Give every node a finite {role} of 0 or more"
            + (f", {others} too." if len(wrong) > 1 else ".")
        )
    return values


def _weights_of(network: Network, values: Floats) -> tuple[Floats, float, bool]:
    """The values in a unit that rounds nothing, that unit, and whether they are whole numbers in it."""
    if not values.any():
        return values, 1.0, True
    if values.max() < 2**53 and not (values % 1).any():
        unit = float(np.gcd.reduce(values.astype(np.int64)))
        if values.sum() / unit <= _MOST_WHOLE:
            return values / unit, unit, True
    least = int(np.where(values > 0, values, np.inf).argmin())
    if values[least] < 1 / _WIDEST:
        raise InputError(
            f'The value of "{shorten(network.labels[least])}" is {values[least]:g}, which is too small to '
            "count with. Make it 0."
        )
    unit = float(np.ldexp(0.5, np.frexp(values[least])[1]))
    return values / unit, unit, False
