"""What the user asks for, and the checks made before any work starts."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import numpy as np

from core.arrays import Floats
from core.errors import InputError
from core.network import Network
from core.solving import EXPERT, SolverSettings, setting
from core.text import count, number, shorten

Model = Literal["ic", "lt"]
Strength = Literal["constant", "column", "weight", "in-degree"]

MODELS = {"ic": "Independent cascade", "lt": "Linear threshold"}
COLUMNS: dict[Strength, str] = {"column": "probability", "weight": "weight"}
# Weights written with six decimals may pass 1 by rounding alone.
_ROUNDING = 1e-4
# What a method holds for each node in each scenario. The others draw scenarios as they go.
_BYTES_PER_NODE = {"exact": 32, "greedy": 32, "lagrangian": 40, "benders": 2_000, "milp": 10_000}
_BYTES_PER_RUN = 400


@dataclass(frozen=True)
class Settings(SolverSettings):
    seed_count: int = setting(
        3,
        "Seeds",
        "how many nodes get the message from us.",
        "k",
        least=1,
        flag="--seeds",
        required=True,
        slider=lambda network, _: (1, min(network.node_count, 10 if network.node_count <= 200 else 50), 1),
    )
    model: Model = setting(
        "ic",
        "How it spreads",
        "Independent cascade: each contact is one chance to pass it on. Linear threshold: a node gives in "
        "once enough of its neighbours have.",
        choices=MODELS,
        required=True,
    )
    strength: Strength | None = setting(
        None,
        "Link strength",
        "the chance that a link passes the message on, or its weight against the threshold. Shared means "
        "1/in-degree.",
        "p(i, j)",
        choices={
            "constant": "The same for every link",
            "in-degree": "Shared among a node's links",
            "column": "From the probability column",
            "weight": "From the weight column",
        },
        blank="The probability column if there is one, else the model's usual",
        flag=None,
    )
    probability: float = setting(
        0.1,
        "Chance of passing it on",
        "the same for every link. Under linear threshold, every link's weight.",
        "p",
        least=0,
        most=1,
        slider=(0, 1, 0.01),
        when=lambda network, settings: strength_of(network, settings) == "constant",
    )
    rescale: bool = setting(
        False,
        "Rescale weights past 1",
        "Scale down the threshold weights into each node where they sum past 1.",
        when=lambda network, settings: (
            settings.model == "lt" and strength_of(network, settings) != "in-degree"
        ),
    )
    scenarios: int = setting(
        500,
        "Scenarios to choose on",
        "simulated futures. The seeds are the best on these, so few scenarios flatter them.",
        "R",
        least=1,
    )
    holdout: int = setting(
        2000, "Fresh scenarios to score on", "More narrow the interval.", least=2, step=1000, fold=EXPERT
    )
    replications: int = setting(
        0,
        "Replications",
        "independent samples that bound the gap to the true optimum; 2 or more, or 0.",
        "M",
        least=0,
        fold=EXPERT,
    )


class OverweightError(InputError):
    """Threshold weights sum past 1, which `Settings.rescale` mends."""


def strength_of(network: Network, settings: Settings) -> Strength:
    if settings.strength is not None:
        return settings.strength
    if "probability" in network.link_values:
        return "column"
    return "constant" if settings.model == "ic" else "in-degree"


def arc_probabilities(network: Network, settings: Settings) -> Floats:
    """The chance that each of `network.arcs` is live."""
    strength, heads = strength_of(network, settings), network.arcs.heads
    rescaling = settings.model == "lt" and settings.rescale
    if strength == "in-degree":
        return 1 / np.bincount(heads)[heads]
    if strength == "constant":
        values = np.full(len(heads), float(settings.probability))
    else:
        # Threshold weights on any scale can be rescaled, so their sums are judged below.
        any_scale = strength == "weight" and settings.model == "lt"
        values = _column(network, COLUMNS[strength], np.inf if any_scale else 1.0)[network.arcs.links]
    if settings.model == "ic":
        return values
    totals = np.bincount(heads, values, network.node_count)
    if not rescaling and (over := int((totals > 1 + _ROUNDING).sum())):
        worst = int(totals.argmax())
        raise OverweightError(
            f"Threshold weights must sum to at most 1, but pass it at {count(over, 'node')}: those into "
            f'"{shorten(network.labels[worst])}" sum to {number(totals[worst], 4)}. '
            "Rescale them (--rescale on the command line), or use 1/in-degree."
        )
    return values / np.maximum(totals, 1)[heads]


def _column(network: Network, name: str, most: float) -> Floats:
    if name not in network.link_values:
        raise InputError(
            f"The network has no {name} column. Add one, or use one probability for all links or 1/in-degree."
        )
    values = network.link_values[name] if name == "probability" else network.link_column(name)
    if len(wrong := np.flatnonzero(~(np.isfinite(values) & (values >= 0) & (values <= most)))):
        found = "blank" if np.isnan(values[wrong[0]]) else f"{values[wrong[0]]:g}"
        wanted = "a probability between 0 and 1" if most == 1 else "a finite weight of 0 or more"
        raise InputError(
            f"The {name} of link {network.link_name(wrong[0])} is {found}. Give every link {wanted}."
        )
    return values


def check(network: Network, settings: Settings) -> Floats:
    """Refuse what cannot be solved. Returns the arcs' probabilities."""
    size = network.node_count
    settings.check()
    if not size:
        raise InputError("The network has no nodes to seed. Add some, or choose another network.")
    if settings.seed_count > size:
        raise InputError(
            f"You asked for {count(settings.seed_count, 'seed')} in a network of {count(size, 'node')}. "
            f"Choose from 1 to {size:,} seeds."
        )
    if settings.replications == 1:
        raise InputError(f"The number of replications is {settings.replications}. Use 2 or more, or 0.")
    probabilities = arc_probabilities(network, settings)
    _check_memory(size, float(probabilities.sum()), settings)
    return probabilities


def _check_memory(size: int, live_arcs: float, settings: Settings) -> None:
    methods = (settings.method, "exact") if settings.replications else (settings.method,)
    per_node = max(_BYTES_PER_NODE.get(method, 0) for method in methods)
    per_scenario = _BYTES_PER_RUN + (per_node * size + 4 * int(live_arcs) if per_node else 0)
    allowed = memory_allowance()
    left = allowed - _BYTES_PER_RUN * settings.holdout
    limit = f"would not fit in the {allowed / 1e9:,.1f} GB of memory that one solve may use here"
    if left <= 0:
        raise InputError(f"{settings.holdout:,} fresh (holdout) scenarios {limit}. Use fewer.")
    if settings.scenarios * per_scenario > left:
        most = left // per_scenario
        remedies = [f"at most {count(most, 'scenario')}"] if most else []
        if per_node:
            remedies.append('the method "exact"' if per_node > 100 else 'the method "ris", which stores none')
        raise InputError(
            f"{count(settings.scenarios, 'scenario')} of {count(size, 'node')} {limit}. "
            f"Use {', or '.join(remedies) or 'fewer fresh scenarios'}."
        )


def memory_allowance() -> int:
    """Half of the machine's or the container's memory, in bytes."""
    try:
        total = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    except (AttributeError, ValueError):
        total = 8 * 10**9
    try:
        return min(total, int(Path("/sys/fs/cgroup/memory.max").read_text())) // 2
    except (OSError, ValueError):
        return total // 2
