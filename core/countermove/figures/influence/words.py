"""The answer as a sentence, key figures and assumptions."""

import math
from functools import partial

from countermove.figures.display_unit import DisplayUnit
from countermove.figures.story import Advice, Caveat, KeyFigure, Story
from countermove.problems.influence import PROBLEM, Outlook, Seeding, Settings
from countermove.problems.influence.campaign import node_costs, node_values
from countermove.problems.influence.effort import scenario_count
from countermove.problems.influence.evaluation import LAST_PERIOD, Estimate, Replications
from countermove.problems.influence.settings import CAMPAIGN, Strength, currency_of_costs, strength_of
from countermove.solving import Solved
from countermove.text import (
    MOST_IN_A_HEADLINE,
    PEOPLE,
    Names,
    count,
    counted,
    headline,
    listing,
    money,
    number,
    percent,
    quantity,
    stated_amount,
)

Answer = Solved[Settings, Seeding]
LIKELY_RANGE, GAIN = "Likely range", "Gain over the best connected"

_RULES = {
    "ic": "Independent cascade: a person who has just been reached has one chance to pass the message along "
    "each of their links.",
    "lt": "Linear threshold: each person draws a threshold between 0 and 1, and is reached once the weight "
    "of their contacts who were reached meets it.",
}
_STRENGTHS: dict[Strength, str] = {
    "constant": "Every link has {kind} {probability:g}.",
    "column": "A link's {kind} is the network's probability column.",
    "weight": "A link's {kind} is the network's weight column, or 1 where that is blank.",
    "in-degree": "The {kind} of a link is 1 over the number of links into its end.",
}
_COSTS = {
    "column": "A seed costs what the cost column says, or 1 where that is blank.",
    "followers": "A seed costs 1, and {each:g} more for each person whom they can tell directly.",
    "equal": "Every seed costs 1.",
}
_VALUES = {
    "column": "A person is worth what the value column says, or 1 where that is blank.",
    "followers": "A person is worth 1, and 1 more for each person whom they can tell directly.",
}


def seeding_of(solved: Answer) -> Seeding:
    assert solved.result.decision is not None
    return solved.result.decision


def sample_size(solved: Answer) -> int:
    return seeding_of(solved).scenarios or scenario_count(solved.network, solved.settings)


def measure_of(settings: Settings) -> str:
    return "Value reached" if settings.objective == "value" else "People reached"


def reach_in_words(reach: float) -> str:
    return quantity(reach, 1 if reach < 1000 else 0)


def amount_reached(solved: Answer, reach: float) -> str:
    """Such as "48 of 120 people (40 %)"."""
    whole = float(node_values(solved.network, solved.settings).sum())
    share = f" ({percent(reach / whole, 0 if reach > whole / 10 else 1)})" if whole else ""
    if solved.settings.objective == "value":
        return f"a value of {reach_in_words(reach)} out of {reach_in_words(whole)}{share}"
    return f"{reach_in_words(reach)} of {count(solved.network.node_count, *PEOPLE)}{share}"


def cost_in_words(solved: Answer, cost: float | None) -> str:
    return money(stated_amount(cost or 0.0), currency_of_costs(solved.network, solved.settings))


def plan_names(solved: Answer, plan: tuple[str, ...]) -> Names:
    """For a headline. Of many, those that are ranked first."""
    advice = seeding_of(solved).advice
    if advice and len(advice.ranking) == len(plan) > MOST_IN_A_HEADLINE:
        plan = tuple(each.seed for each in advice.ranking)
    return counted(solved.network.labels_of(plan), *PEOPLE, empty="nobody")


def display_unit(solved: Answer) -> DisplayUnit:
    measure = PROBLEM.measure(solved.settings)
    if not solved.settings.has_target:
        return DisplayUnit(measure, write=partial(quantity, digits=4), write_briefly=reach_in_words)
    currency = currency_of_costs(solved.network, solved.settings)
    return DisplayUnit(measure + (currency and f", {currency}"), write=partial(_sum_of_money, currency))


def _sum_of_money(currency: str, amount: float) -> str:
    return money(stated_amount(amount), currency)


def estimate_in_words(estimate: Estimate) -> str:
    margin = estimate.high - estimate.mean
    if margin < 0.005:
        return number(estimate.mean)
    decimals = 2 if margin < 0.095 else 1 if margin < 9.5 else 0
    return f"{estimate.mean:,.{decimals}f} ± {margin:,.{decimals}f}"


def period_name(period: int) -> str:
    return f"{LAST_PERIOD}+" if period >= LAST_PERIOD else str(period)


def gap_in_words(found: Replications, reach: float) -> str:
    samples = f"{len(found.optima):,} independent samples"
    if found.gap <= 1e-9 * reach:
        return f"These seeds were also the best in each of {samples}."
    share = f" ({percent(found.gap / reach, 1)})" if reach else ""
    return (
        f"Judging by {samples}, no other seeds are expected to reach over "
        f"{number(round(found.gap, 2) or found.gap, 1)} more{share}, with 95 % confidence."
    )


def caveat(solved: Answer) -> Caveat | None:
    seeding = seeding_of(solved)
    if solved.settings.scenarios is None and all(note.kind != "sampled" for note in solved.result.notes):
        return None
    unproved = "Beyond them, another plan might do better."
    if seeding.replications and seeding.outlook:
        unproved = gap_in_words(seeding.replications, seeding.outlook.reach.mean)
    elif seeding.certified_share is not None:
        share = percent(math.floor(100 * seeding.certified_share) / 100)
        unproved = f"Beyond them, the plan is certified to reach {share} of the best."
    return Caveat(f"on {count(sample_size(solved), 'sampled scenario')}", unproved, "sampled")


def story(solved: Answer) -> Story:
    settings, seeding = solved.settings, seeding_of(solved)
    outlook = seeding.outlook
    reach = outlook.reach.mean if outlook else solved.result.value or 0.0
    when = "" if settings.deadline is None else f" by period {settings.deadline:,}"
    verb = "is expected to reach" if outlook else "reaches, on the sample,"
    whom = f"Which {count(settings.seed_count, *PEOPLE)} should we seed"
    if settings.budget is not None:
        whom = f"Whom should we seed, with a budget of {cost_in_words(solved, settings.budget)},"
    aim = "reach the most value" if settings.objective == "value" else "spread a message furthest"
    outcome = f" {verb} {amount_reached(solved, reach)}{when}."
    return Story(
        question=f"{whom} to {aim}{when}?",
        sentence=headline("Seeding ", plan_names(solved, seeding.seeds), outcome),
        figures=_key_figures(solved, reach),
        assumptions=tuple(filter(None, _assumptions(solved, reach))),
        advice=_why_dull(solved, outlook) if outlook else None,
    )


def _key_figures(solved: Answer, reach: float) -> tuple[KeyFigure, ...]:
    network, settings, seeding = solved.network, solved.settings, seeding_of(solved)
    outlook, advice = seeding.outlook, seeding.advice
    figures = [KeyFigure("On the sample", reach_in_words(reach), "It was not scored on fresh scenarios.")]
    if outlook is not None:
        low, high = (reach_in_words(each[-1]) for each in (outlook.period_lows, outlook.period_highs))
        figures = [
            KeyFigure(
                f"Expected {settings.objective}",
                reach_in_words(reach),
                f"The mean of {outlook.scenarios:,} fresh scenarios. "
                f"With its 95 % interval, {estimate_in_words(outlook.reach)}.",
            ),
            KeyFigure(
                LIKELY_RANGE,
                f"{low} to {high}{' people' * (settings.objective == 'reach')}" if low != high else low,
                "One time in ten it reaches less, and one time in ten more.",
            ),
        ]
    if advice is not None:
        figures.append(_gain(solved, advice.lead, reach))
    if settings.budget is not None:
        plan = seeding.blocked if settings.has_rumour else seeding.seeds
        spent = node_costs(network, settings)[network.indices_of(plan)].sum()
        label = f"Spent on {count(len(plan), 'block' if settings.has_rumour else 'seed')}"
        figures.append(
            KeyFigure(label, f"{cost_in_words(solved, spent)} of {cost_in_words(solved, settings.budget)}")
        )
    elif settings.objective == "value" and outlook and outlook.nodes_reached is not None:
        figures.append(KeyFigure("People reached", reach_in_words(outlook.nodes_reached)))
    return tuple(figures)


def _gain(solved: Answer, lead: Estimate, reach: float) -> KeyFigure:
    usual, was_stopped = reach - lead.mean, solved.result.status == "stopped"
    gain = f"{'+' if lead.mean > 0 else '−'}{reach_in_words(abs(lead.mean))}"
    if solved.settings.has_rumour:
        gain = f"{gain[1:]} {'fewer' if lead.mean > 0 else 'more'} spared"
    if lead.low <= 0 <= lead.high or abs(lead.mean) <= 1e-9 * reach:
        none = "None so far" if was_stopped else "None"
        gain = "Too small to tell" if lead.high - lead.low > 1e-9 * reach else none
    elif usual > 0:
        gain += f" ({percent(abs(lead.mean) / usual, 0 if abs(lead.mean) > usual / 10 else 1)})"
    does = "Blocking those with most followers leaves"
    if not solved.settings.has_rumour:
        does = f"Seeding those with most followers{', for as much,' * solved.settings.has_target} reaches"
    return KeyFigure(GAIN, gain, f"{does} {reach_in_words(usual)} on the same scenarios.")


def _assumptions(solved: Answer, reach: float) -> list[str]:
    network, settings, replications = solved.network, solved.settings, seeding_of(solved).replications
    kind = "probability" if settings.model == "ic" else "weight"
    rescaled = settings.rescale and settings.model == "lt"
    when = "ever reached" if settings.deadline is None else f"reached by period {settings.deadline:,}"
    chosen, starts = ("blocked", "sources") if settings.has_rumour else ("seeds", "seeds")
    cost = _COSTS[settings.cost_rule].format(each=settings.cost_per_follower) if settings.has_costs else ""
    return [
        _RULES[settings.model],
        _STRENGTHS[strength_of(network, settings)].format(kind=kind, probability=settings.probability),
        "Weights into a person are scaled down where they sum past 1." if rescaled else "",
        f"Everyone who is {when} counts, {starts} included.",
        cost.replace("seed", "block") if settings.has_rumour else cost,
        _VALUES[settings.value_rule] if settings.objective == "value" else "",
        f"These must be {chosen}: {listing(settings.must, most=12)}." if settings.must else "",
        f"These are never {chosen}: {listing(settings.never, most=12)}." if settings.never else "",
        basis_in_words(solved),
        gap_in_words(replications, reach) if replications else "",
    ]


def basis_in_words(solved: Answer) -> str:
    """What the bounds rest on."""
    seeding, seed = seeding_of(solved), f"random seed {solved.settings.random_seed}"
    if not solved.settings.true_reach:
        sample = count(sample_size(solved), "scenario")
        fresh = "What is expected is measured on other, fresh ones."
        return f"The bounds, and any proof, hold on {sample} drawn with {seed}. {fresh}"
    if not solved.result.confidence:
        return "Every link either always or never passes the message on, so the figures are exact."
    sample = count(seeding.reverse_sets, "random sample") if seeding.reverse_sets else ""
    sample = sample or (count(seeding.scenarios, "scenario") if seeding.scenarios else "a sample")
    return (
        f"The plan was chosen on {sample} drawn with {seed}, and is measured on fresh scenarios. The bounds "
        f"are on true expectations, and hold with {percent(solved.result.confidence)} confidence."
    )


def _why_dull(solved: Answer, outlook: Outlook) -> Advice | None:
    network, settings, seeding = solved.network, solved.settings, seeding_of(solved)
    seeds, reached = len(seeding.seeds), outlook.nodes_reached
    if reached is None or not seeds:
        return None
    if not node_values(network, settings).any():
        return Advice("Everyone is worth 0, so all plans tie.", "Count people", {"objective": "reach"})
    if seeds == network.node_count:
        fewer = (
            "target" if settings.has_target else "number of seeds" if settings.budget is None else "budget"
        )
        return Advice(f"Everyone is a seed, so there is nothing to choose. Lower the {fewer}.")
    is_constant = strength_of(network, settings) == "constant"
    if reached < 1.02 * seeds:
        if not network.link_count:
            return Advice("Nothing spreads, as there are no links. Add some on the Network page.")
        if settings.deadline == 0:
            words = f"With a deadline of 0 only the seeds count. Raise it under {CAMPAIGN}."
            return Advice(words, "Drop the deadline", {"deadline": None})
        words = "Almost nothing spreads: the links from these seeds are too few or too weak."
        if is_constant and settings.probability < 0.3 and settings.model == "ic":
            return Advice(f"{words} Raise the chance of passing it on.", "Try 0.3", {"probability": 0.3})
        return Advice(f"{words} Check the link strength and the links' direction, and who may be a seed.")
    if reached == network.node_count and seeding.advice and not seeding.advice.lead.mean:
        weaker = "Lower the chance of passing it on" if is_constant else "Choose another link strength"
        return Advice(f"Everyone is always reached, so many plans tie. {weaker}, or set a deadline.")
    return None
