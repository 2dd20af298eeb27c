"""The answer as a sentence, key figures and tables."""

from core.influence import Outlook, Seeding, Settings
from core.influence.evaluation import LAST_PERIOD, Estimate, Replications
from core.influence.settings import Strength, strength_of
from core.solving import Solved
from core.tables import Cell, Table
from core.text import count, listing, number, percent
from figures.story import KeyFigure, Story

_RULES = {
    "ic": "Independent cascade: a node that has just been reached has one chance to pass the message along "
    "each of its links.",
    "lt": "Linear threshold: each node draws a threshold between 0 and 1, and is reached once the weight of "
    "its reached neighbours meets it.",
}
_STRENGTHS: dict[Strength, str] = {
    "constant": "Every link has {kind} {probability:g}.",
    "column": "A link's {kind} is the network's probability column.",
    "weight": "A link's {kind} is the network's weight column, or 1 where that is blank.",
    "in-degree": "The {kind} of a link is 1 over the number of links into its end.",
}


def reach_in_words(reach: float) -> str:
    return number(reach, 1 if reach < 1000 else 0)


def estimate_in_words(estimate: Estimate) -> str:
    margin = estimate.high - estimate.mean
    decimals = 2 if margin < 0.095 else 1 if margin < 9.5 else 0
    return f"{estimate.mean:,.{decimals}f} ± {margin:,.{decimals}f}" if margin else number(estimate.mean)


def period_name(period: int) -> str:
    return f"{LAST_PERIOD}+" if period >= LAST_PERIOD else str(period)


def gap_in_words(found: Replications, reach: float) -> str:
    gap = max(found.gap, 0.0)
    samples = f"{len(found.optima):,} independent samples"
    if gap < 1e-9:
        return f"These seeds were also the best in each of {samples}."
    nodes = number(round(gap, 2) or gap, 1)
    return (
        f"Judging by {samples}, no other seeds are expected to reach over {nodes} more "
        f"({percent(gap / reach, 1)}), with 95 % confidence."
    )


def story(solved: Solved[Settings, Seeding]) -> Story:
    network, settings, seeding, value = (
        solved.network,
        solved.settings,
        solved.result.decision,
        solved.result.value,
    )
    assert seeding is not None and value is not None
    outlook, size = seeding.outlook, network.node_count
    seeds = listing(network.labels_of(seeding.seeds), most=5)
    reach = outlook.reach.mean if outlook else value
    verb = "is expected to reach" if outlook else "reaches, on the sample,"
    sampled = KeyFigure(
        f"On the {count(settings.scenarios, 'sampled scenario')}",
        reach_in_words(value),
        "The mean reach in the scenarios that the seeds were chosen on. Optimal and the bounds refer to it.",
    )
    kind = "probability" if settings.model == "ic" else "weight"
    return Story(
        question=f"Which {count(settings.seed_count, 'node')} should we seed to spread a message furthest?",
        sentence=f"Seeding {seeds} {verb} {reach_in_words(reach)} of {count(size, 'node')} "
        f"({percent(reach / size, 0 if reach > size / 10 else 1)}).",
        figures=(*_fresh_figures(outlook), sampled, _flattery(value, reach)) if outlook else (sampled,),
        assumptions=(
            _RULES[settings.model],
            _STRENGTHS[strength_of(network, settings)].format(kind=kind, probability=settings.probability),
            *(
                ["Weights into a node are scaled down where they sum past 1."]
                if settings.rescale and settings.model == "lt"
                else []
            ),
            "Reach counts every node that is ever reached, seeds included.",
            f"The bounds, and any proof, hold on {count(settings.scenarios, 'scenario')} drawn with random "
            f"seed {settings.random_seed}. Expected reach is measured on other, fresh ones.",
            *([gap_in_words(seeding.replications, reach)] if seeding.replications else []),
        ),
    )


def _fresh_figures(outlook: Outlook) -> tuple[KeyFigure, KeyFigure]:
    low, high = outlook.period_lows[-1], outlook.period_highs[-1]
    return (
        KeyFigure(
            "Expected reach",
            estimate_in_words(outlook.reach),
            f"The mean of {outlook.scenarios:,} fresh scenarios, with its 95 % interval.",
        ),
        KeyFigure(
            "8 cascades in 10 reach",
            f"{low:,} to {high:,}" if low < high else f"{low:,}",
            "One cascade in ten does worse, and one in ten better.",
        ),
    )


def _flattery(value: float, reach: float) -> KeyFigure:
    return KeyFigure(
        "The sample flatters by" if value >= reach else "The sample understates by",
        f"{number(round(abs(value - reach), 2), 1)} ({percent(abs(value - reach) / reach, 1)})",
        "Seeds are chosen to suit the sample, so on average it flatters them. Chance can outweigh that.",
    )


def tables(solved: Solved[Settings, Seeding]) -> list[Table]:
    network, seeding = solved.network, solved.result.decision
    assert seeding is not None
    seeds = Table(
        "Seeds", ("id", "label"), list(zip(seeding.seeds, network.labels_of(seeding.seeds), strict=True))
    )
    if (outlook := seeding.outlook) is None:
        return [seeds]
    likely = zip(outlook.likely_nodes, network.labels_of(outlook.likely_nodes), outlook.chances, strict=True)
    by_period = zip(outlook.period_means, outlook.period_lows, outlook.period_highs, strict=True)
    periods: list[list[Cell]] = [[period_name(period), *row] for period, row in enumerate(by_period)]
    return [
        seeds,
        Table("Most likely reached", ("id", "label", "chance"), list(likely)),
        Table("Reach by period", ("period", "mean", "10th pct", "90th pct"), periods),
    ]
