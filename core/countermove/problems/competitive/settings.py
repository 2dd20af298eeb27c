"""What the user asks for."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from countermove.network import Network
from countermove.network.currency import currency_of
from countermove.notes import remedy
from countermove.problems.seeds import must_setting, never_setting
from countermove.solving import EXPERT, SolverSettings, setting
from countermove.solving.settings import Slider


def _budgets(player: str) -> Callable[[Network, "Settings"], Slider]:
    def slider(network: Network, settings: "Settings") -> Slider:
        typical = typical_cost(network, settings, player)
        return 0, 10 * typical, min(1.0, typical)

    return slider


def _thresholds(network: Network, settings: "Settings") -> Slider:
    given = settings.weights == "given" and network.link_count
    typical = np.median(network.link_column("weight")) if given else 1.0
    typical = settings.constant_weight if settings.weights == "constant" else typical
    step = 0.5 * 10.0 ** float(np.floor(np.log10(typical))) if 0 < typical < np.inf else 0.5
    return step, 20 * step, step


def _has_costs(network: Network) -> bool:
    """Without any, a budget is a number of seeds."""
    return bool({"leader_cost", "follower_cost"} & network.node_values.keys())


def _has_weights(network: Network) -> bool:
    return "weight" in network.link_values


@dataclass(frozen=True)
class Settings(SolverSettings):
    leader_budget: float = setting(
        3.0,
        "Our budget",
        "what our seeds may cost together. A seed is someone whom we win over at the start.",
        "B₁",
        least=0,
        required=True,
        slider=_budgets("leader"),
        unit=lambda network, _: (currency_of(network, "leader_cost"), 1.0),
        of_network=_has_costs,
        is_money=_has_costs,
    )
    follower_budget: float = setting(
        3.0,
        "Rival's budget",
        "the same for the rival.",
        "B₂",
        least=0,
        required=True,
        slider=_budgets("follower"),
        unit=lambda network, _: (currency_of(network, "follower_cost"), 1.0),
        of_network=_has_costs,
        is_money=_has_costs,
    )
    threshold: float = setting(
        1.0,
        "Influence needed to win someone",
        "the weight of friends for us, less that of those against, unless your table of people gives it.",
        "θ",
        above=0,
        slider=_thresholds,
        of_network=_has_weights,
    )
    weights: Literal["given", "constant", "random"] = setting(
        "given",
        "Link weights",
        "how strongly one person sways the next.",
        "b",
        choices={"given": "From the network", "constant": "All the same", "random": "1 or 2, at random"},
    )
    constant_weight: float = setting(
        1.0,
        "Weight of every link",
        above=0,
        step=0.5,
        when=lambda _, settings: settings.weights == "constant",
        needs=(remedy(weights="constant"),),
    )
    profits: tuple[float, ...] = setting(
        (1.0, 5.0, 4.0, 3.0, 2.0, 1.0),
        "Profit by period, from 0",
        "what a person pays if won in that period, times their value in your table. Seeds pay the first. "
        "The list also sets the number of periods.",
        "p(t)",
        least=0,
        fold=EXPERT,
    )
    seed_cost: float = setting(
        1.0, "Cost of a seed", "unless your table of people gives it.", "c", least=0, fold=EXPERT
    )
    negative_threshold: float | None = setting(
        None,
        "Influence needed to turn someone against us",
        "unless your table of people gives it.",
        "θ⁻",
        above=0,
        blank="The same as to win them",
        of_network=_has_weights,
        step=0.5,
        fold=EXPERT,
    )
    spend_all: bool = setting(
        False,
        "Spend the whole budget",
        "The paper's game. Saving can earn more: a seed pays less than a customer won later.",
        fold=EXPERT,
    )
    must: tuple[str, ...] = must_setting()
    never: tuple[str, ...] = never_setting()


def typical_cost(network: Network, settings: Settings, player: str) -> float:
    costs = network.node_column(f"{player}_cost", settings.seed_cost)
    costs = costs[np.isfinite(costs) & (costs > 0)]
    return float(np.median(costs)) if len(costs) else 1.0
