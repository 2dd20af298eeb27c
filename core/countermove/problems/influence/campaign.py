"""A campaign's terms by node: what each costs and is worth, and who must or may be a seed."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.errors import InputError
from countermove.network import Network
from countermove.notes import ASK, remedy
from countermove.problems.influence.allowance import Allowance, SeedCount, SeedMoney
from countermove.problems.influence.goals import sources_of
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
    # Where a rumour starts. If there are any, what is said above of seeds holds for the nodes to block.
    sources: Ints


def campaign_of(network: Network, settings: Settings) -> Campaign:
    costs, budget = node_costs(network, settings), settings.budget
    if settings.has_target:
        # Enough for everyone.
        budget = 2 * float(costs.sum())
    sources, how_many = sources_of(network, settings), settings.seed_count
    allowed = remedy(f"the {count(how_many, 'seed')} that the budget allows", seeds=ASK)
    if settings.has_rumour:
        how_many = settings.block or 0
        allowed = remedy(f"the {count(how_many, 'node')} that may be blocked", block=ASK)
    if budget is None:
        must, never = must_and_never(network, settings.must, settings.never, costs, how_many, allowed)
    else:
        must, never = must_and_never(network, settings.must, settings.never, costs, budget)
    if len(both := sources[must[sources]]):
        names = listing([f'"{network.labels[node]}"' for node in both])
        raise InputError(
            f"The rumour starts at {names}, and a source cannot be blocked. ",
            remedy("Shorten the list of those that must be", must=ASK),
            ".",
            kind="conflict",
        )
    never[sources] = True
    is_fixed = must | ((costs == 0) & ~never)
    fixed, choices = np.flatnonzero(is_fixed), np.flatnonzero(~is_fixed & ~never)
    allowance: Allowance
    if budget is None:
        allowance = SeedCount(min(how_many - len(fixed), len(choices)))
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
    return Campaign(
        costs, weights, unit, is_whole, deadline, required, barred, fixed, choices, allowance, sources
    )


def followers_of(network: Network) -> Ints:
    """How many nodes each can pass the message to directly."""
    return np.bincount(network.arcs.tails, minlength=network.node_count)


def best_connected(network: Network, campaign: Campaign) -> Ints:
    """What the budget buys by going down the choices by their followers."""
    return campaign.choices[
        campaign.allowance.fill(followers_of(network)[campaign.choices], campaign.choices)
    ]


def with_its_cost_as_budget(network: Network, settings: Settings, seeds: Sequence[str]) -> Settings:
    """A target's question turned round."""
    spent = float(node_costs(network, settings)[network.indices_of(seeds)].sum())
    return replace(settings, target=None, target_share=None, budget=spent)


def node_costs(network: Network, settings: Settings) -> Floats:
    if not settings.has_costs or settings.cost_rule == "equal":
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
