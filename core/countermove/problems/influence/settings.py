"""What the user asks for, and the chance that it gives each arc."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from countermove.arrays import Floats
from countermove.errors import InputError
from countermove.network import Network
from countermove.network.currency import currency_of
from countermove.notes import ASK, remedy
from countermove.problems.seeds import must_setting, never_setting
from countermove.solving import EXPERT, SolverSettings, setting
from countermove.text import count, number, shorten

Model = Literal["ic", "lt"]
Strength = Literal["constant", "column", "weight", "in-degree"]

MODELS = {"ic": "Independent cascade", "lt": "Linear threshold"}
COLUMNS: dict[Strength, str] = {"column": "probability", "weight": "weight"}
# Weights written with six decimals may pass 1 by rounding alone.
_ROUNDING = 1e-4
CAMPAIGN = "Value and deadline"


def _has_budget(_: Network, settings: "Settings") -> bool:
    return settings.budget is not None


def currency_of_costs(network: Network, settings: "Settings") -> str:
    return currency_of(network, "cost") if settings.cost_rule == "column" else ""


@dataclass(frozen=True)
class Settings(SolverSettings):
    seed_count: int = setting(
        3,
        "Seeds",
        "how many people get the message from us, to pass it on.",
        "k",
        least=1,
        noun="the number of seeds",
        keyword="seeds",
        required=True,
        slider=lambda network, _: (1, min(network.node_count, 10 if network.node_count <= 200 else 50), 1),
        when=lambda _, settings: not (settings.has_costs or settings.has_rumour),
    )
    budget: float | None = setting(
        None,
        "Budget",
        "what the seeds, or those who are blocked, may cost together.",
        "B",
        least=0,
        most=1e100,
        instead_of="seed_count",
        when=_has_budget,
        is_money=lambda _network: True,
        unit=lambda network, settings: (currency_of_costs(network, settings), 1.0),
        of_network=True,
    )
    target: float | None = setting(
        None,
        "Target",
        "the expected reach to be had as cheaply as possible: a number, or a share such as 40%.",
        "X",
        least=0,
        most=1e100,
        per_cent_setting="target_share",
        instead_of="seed_count",
        when=lambda _, settings: settings.target is not None,
        of_network=True,
    )
    target_share: float | None = setting(
        None,
        "Target share",
        "The share of all people, or of all value, to be reached as cheaply as possible.",
        least=0,
        percent=True,
        keyword=None,
        slider=(0.01, 1, 0.01),
        when=lambda _, settings: settings.target_share is not None,
        of_network=True,
    )
    rumour: tuple[str, ...] = setting(
        (),
        "Sources of a rumour",
        "Ids or names. The message starts there and is unwanted, so others are chosen to be blocked.",
        when=lambda _, settings: settings.rumour,
    )
    rumour_column: str | None = setting(
        None,
        "Column of sources",
        "A column of the table of people that says yes for the sources of a rumour.",
        when=lambda _, settings: settings.rumour_column is not None,
        of_network=True,
    )
    block: int | None = setting(
        None,
        "People to block",
        "how many people are kept from receiving the rumour or passing it on.",
        "k",
        noun="the number blocked",
        least=0,
        instead_of="seed_count",
        when=lambda _, settings: settings.has_rumour and settings.budget is None,
        needs=(remedy(rumour=ASK), " or ", remedy(rumour_column=ASK)),
        slider=lambda network, _: (0, min(network.node_count, 10 if network.node_count <= 200 else 50), 1),
        of_network=True,
    )
    cost_rule: Literal["column", "followers", "equal"] = setting(
        "column",
        "A seed's cost",
        "A person's followers are those whom they can pass the message to directly.",
        choices={
            "column": "From the cost column",
            "followers": "Grows with followers",
            "equal": "1 each",
        },
        keyword="cost",
        of_network=True,
        when=lambda _, settings: settings.has_costs,
        needs=(remedy(budget=ASK), " or ", remedy(target=ASK)),
    )
    cost_per_follower: float = setting(
        0.1,
        "Cost per follower",
        "A seed costs 1, and this much more for each follower.",
        least=0,
        most=1e9,
        step=0.05,
        when=lambda _, settings: settings.has_costs and settings.cost_rule == "followers",
        needs=(remedy(budget=ASK), " and ", remedy(cost="followers")),
    )
    model: Model = setting(
        "ic",
        "How it spreads",
        "Independent cascade: each contact is one chance to pass it on. Linear threshold: a person gives in "
        "once enough of their contacts have.",
        choices=MODELS,
        required=True,
    )
    strength: Strength | None = setting(
        None,
        "Link strength",
        "the chance that a link passes the message on, or its weight against the threshold. Shared means "
        "1 over the number of links into a person.",
        "p(i, j)",
        choices={
            "constant": "The same for every link",
            "in-degree": "Shared among a person's links",
            "column": "From the probability column",
            "weight": "From the weight column",
        },
        blank="The probability column if there is one, else the model's usual",
        keyword=None,
    )
    probability: float = setting(
        0.1,
        "Chance of passing it on",
        "the same for every link. Under linear threshold, every link's weight.",
        "p",
        least=0,
        most=1,
        words={each: {"strength": each} for each in ("column", "weight", "in-degree")},
        about_words="Or column, weight or in-degree. Default: the probability column if there is one, else "
        "0.1 for ic and in-degree for lt.",
        implies={"strength": "constant"},
        slider=(0, 1, 0.01),
        when=lambda network, settings: strength_of(network, settings) == "constant",
    )
    rescale: bool = setting(
        False,
        "Rescale weights past 1",
        "Scale down the threshold weights into each person where they sum past 1.",
        when=lambda network, settings: (
            settings.model == "lt" and strength_of(network, settings) != "in-degree"
        ),
    )
    objective: Literal["reach", "value"] = setting(
        "reach",
        "What counts",
        "Reach counts everyone alike. Value adds up what those reached are worth.",
        choices={"reach": "How many are reached", "value": "The value of those reached"},
        fold=CAMPAIGN,
    )
    value_rule: Literal["column", "followers"] = setting(
        "column",
        "A person's value",
        "By followers, it is 1 and 1 more for each.",
        choices={"column": "From the value column", "followers": "Grows with followers"},
        keyword="value_from",
        of_network=True,
        when=lambda _, settings: settings.objective == "value",
        needs=(remedy(objective="value"),),
        fold=CAMPAIGN,
    )
    deadline: int | None = setting(
        None,
        "Deadline, in periods",
        "only those reached by this period count. The seeds are period 0.",
        "T",
        noun="the deadline",
        least=0,
        fold=CAMPAIGN,
    )
    group: str | None = setting(
        None,
        "Groups",
        "A column that sorts the people into groups. The answer gives each group's share.",
        blank="The first column that makes groups",
        when=lambda _, settings: settings.group is not None,
        of_network=True,
    )
    floor: float | None = setting(
        None,
        "Floor for each group",
        "the least share of each group's members that must be expected to be reached, such as 0.2 or 20%.",
        "S",
        least=0,
        most=1,
        percent=True,
        when=lambda _, settings: settings.group is not None,
        needs=(remedy(group=ASK),),
        of_network=True,
    )
    must: tuple[str, ...] = must_setting()
    never: tuple[str, ...] = never_setting()
    scenarios: int | None = setting(
        500,
        "Scenarios to choose on",
        "simulated futures. The seeds are the best on these, so few scenarios flatter them.",
        "R",
        least=1,
        blank="A quick sample",
        words={"auto": {"true_reach": True}},
        about_words="Or auto, which aims at the true expectation and certifies the answer. Default: 500.",
        implies={"true_reach": False},
        when=lambda _, settings: not settings.true_reach,
        fold=EXPERT,
    )
    true_reach: bool = setting(
        False,
        "Aim at the true expectation",
        "Grows the sample until more of it no longer helps, and certifies the answer with 95 % confidence.",
        keyword=None,
        fold=EXPERT,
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
    advice: bool = setting(
        False,
        "Rank the seeds",
        "Adds what each seed brings, its best stand-in, and reach against budget.",
        fold=EXPERT,
    )

    @property
    def has_target(self) -> bool:
        return self.target is not None or self.target_share is not None

    @property
    def has_rumour(self) -> bool:
        return bool(self.rumour) or self.rumour_column is not None

    @property
    def has_goal(self) -> bool:
        """Whether the seeds must meet a target or a floor."""
        return self.has_target or self.floor is not None

    @property
    def has_costs(self) -> bool:
        return self.budget is not None or self.has_target


def strength_of(network: Network, settings: Settings) -> Strength:
    if settings.strength is not None:
        return settings.strength
    if "probability" in network.link_values or network.doubt_about("links", "probability"):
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
        raise InputError(
            f"Threshold weights must sum to at most 1, but pass it at {count(over, 'node')}: those into "
            f'"{shorten(network.labels[worst])}" sum to {number(totals[worst], 4)}. ',
            remedy("Rescale the weights", rescale=True),
            ", or use 1/in-degree.",
            kind="overweight",
            count=over,
        )
    return values / np.maximum(totals, 1)[heads]


def _column(network: Network, name: str, most: float) -> Floats:
    if not network.gives("links", name):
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
