"""A target, a floor, a rumour and the true expectation in words, over the plain answer's."""

import math
from collections.abc import Callable
from dataclasses import replace

from countermove.figures.influence import words
from countermove.figures.influence.words import (
    GAIN,
    LIKELY_RANGE,
    Answer,
    amount_reached,
    cost_in_words,
    estimate_in_words,
    plan_names,
    reach_in_words,
    seeding_of,
)
from countermove.figures.story import Advice, Caveat, KeyFigure, Story
from countermove.problems.influence.campaign import node_costs, node_values
from countermove.problems.influence.evaluation import Alternative, GroupReach, Outlook
from countermove.problems.influence.goals import GOAL_METHODS, target_of
from countermove.problems.influence.what_if import left_behind
from countermove.text import (
    PEOPLE,
    Names,
    count,
    first_that_fits,
    headline,
    percent,
    shorten,
    stated_amount,
)

_MOST_FIGURES = 4


def story(solved: Answer) -> Story:
    settings, outlook, told = solved.settings, seeding_of(solved).outlook, words.story(solved)
    if settings.has_rumour:
        told = _of_a_rumour(solved, told)
    elif settings.has_goal:
        told = _of_a_goal(solved, told)
    figures, advice, behind = list(told.figures), told.advice, behind_in_words(solved)
    if outlook and (least := outlook.least_reached) and (behind or settings.group is not None):
        most = [each for each in outlook.groups if each.name][-1]
        figures.append(_group_figure(*(("Most", most) if settings.has_rumour else ("Least", least))))
    if outlook and behind and advice is None:
        floor = suggested_floor(outlook)
        button = f"Give every group {share_in_words(floor)}"
        method = settings.method if settings.method in GOAL_METHODS else "exact"
        changes = {"group": outlook.grouped_by, "floor": floor, "method": method, "replications": 0}
        advice = Advice(f"{behind} You can set a floor: a least share of every group.", button, changes)
    for label in (LIKELY_RANGE, GAIN):
        figures = [each for each in figures if each.label != label or len(figures) <= _MOST_FIGURES]
    return replace(told, figures=tuple(figures), advice=advice)


def behind_in_words(solved: Answer) -> str:
    """Which group a plan with no floor leaves far behind, or nothing."""
    settings, outlook = solved.settings, seeding_of(solved).outlook
    if settings.has_rumour or settings.floor is not None or solved.result.value is None:
        return ""
    if outlook is None or (group := left_behind(outlook)) is None:
        return ""
    # In a smaller group, an even share would not be one member either.
    if (overall := _overall_share(outlook)) * group.members < 1:
        return ""
    everyone = share_in_words(float(f"{overall:.2g}"))
    return (
        f"{_named(group)} is left far behind: the plan reaches {_members_reached(group)}, "
        f"against {everyone} of all."
    )


def _overall_share(outlook: Outlook) -> float:
    return (outlook.nodes_reached or 0.0) / sum(group.members for group in outlook.groups)


def suggested_floor(outlook: Outlook) -> float:
    """About half of the share that is reached of everyone, as a round number."""
    return float(f"{_overall_share(outlook) / 2:.1g}")


def caveat(solved: Answer) -> Caveat | None:
    settings, result, share = solved.settings, solved.result, seeding_of(solved).certified_share
    if not settings.true_reach:
        return words.caveat(solved)
    if not result.confidence:
        return Caveat("", "Nothing is left to chance, so that holds in truth.", "certain")
    if result.value is None:
        open_still = "A plan that meets the goal is not ruled out."
        return Caveat("", "The figures are those of the nearest plan found.", "estimated", bounds=open_still)
    low, high = result.lower_bound, result.upper_bound
    if share is None or low is None or high is None:
        return Caveat("", "The plan is not certified.", "estimated")
    between = f"lies between {_bound(low, math.floor)} and {_bound(high, math.ceil)}"
    least = percent(math.floor(100 * share + 1e-9) / 100)
    claim = f"it reaches at least {least} of the best possible, which {between}"
    if settings.has_target:
        cheapest = f"none costs less than {cost_in_words(solved, low)}" if low < high else "none costs less"
        claim = f"it meets the target, and of the plans that do, {cheapest}"
    elif settings.has_rumour:
        claim = f"the lowest possible {settings.objective} {between}"
    return Caveat("", "", "estimated", bounds=f"With {percent(result.confidence)} confidence {claim}.")


def _bound(reach: float, outwards: Callable[[float], int]) -> str:
    return reach_in_words(outwards(10 * reach) / 10 if reach < 1000 else outwards(reach))


def share_in_words(share: float) -> str:
    is_whole = abs(100 * share - round(100 * share)) < (0.05 if share >= 0.1 else 1e-9)
    return percent(share, 0 if is_whole else 1)


def _members_reached(group: GroupReach) -> str:
    reached = group.share.mean * group.members
    reached = float(f"{reached:.2g}") if reached < 1 else reached
    return f"{reach_in_words(reached)} of its {count(group.members, *PEOPLE)}"


def _named(group: GroupReach) -> str:
    return f'"{shorten(group.name)}"'


def _group_figure(label: str, group: GroupReach) -> KeyFigure:
    about = f"{_members_reached(group)}."
    return KeyFigure(
        f"{label} reached group", f"{shorten(group.name, 20)}, {share_in_words(group.share.mean)}", about
    )


def _when(solved: Answer) -> str:
    return "" if solved.settings.deadline is None else f" by period {solved.settings.deadline:,}"


def _cost(solved: Answer, nodes: tuple[str, ...]) -> float:
    return float(node_costs(solved.network, solved.settings)[solved.network.indices_of(nodes)].sum())


def goal_in_words(solved: Answer) -> str:
    settings, parts = solved.settings, []
    if settings.has_target:
        target = target_of(settings, float(node_values(solved.network, settings).sum()))
        is_value = settings.objective == "value"
        if settings.target_share is not None:
            parts.append(
                f"{share_in_words(settings.target_share)} of {'all value' if is_value else 'all people'}"
            )
        else:
            parts.append(
                f"a value of {stated_amount(target)}"
                if is_value
                else f"{stated_amount(target)} {PEOPLE[target != 1]}"
            )
    if settings.floor is not None:
        parts.append(f"{share_in_words(settings.floor)} of every group")
    return " and ".join(parts) + _when(solved)


def _of_a_goal(solved: Answer, plain: Story) -> Story:
    settings, seeding, goal = solved.settings, seeding_of(solved), goal_in_words(solved)
    outlook, figures = seeding.outlook, list(plain.figures) if seeding.outlook else []
    question = f"{plain.question[:-1]}, while reaching {goal}?"
    spent = f", at a cost of {cost_in_words(solved, _cost(solved, seeding.seeds))}," * (
        settings.has_target and settings.cost_rule != "equal"
    )
    subject = ("Seeding ", plan_names(solved, seeding.seeds), spent)
    if settings.has_target:
        best = "fewest" if settings.cost_rule == "equal" else "cheapest"
        question = f"Which are the {best} seeds that reach {goal}?"
        seeds = len(seeding.seeds)
        cost = KeyFigure(
            f"Cost of {count(seeds, 'seed')}", cost_in_words(solved, _cost(solved, seeding.seeds))
        )
        figures.insert(0, KeyFigure("Seeds", f"{seeds:,}") if settings.cost_rule == "equal" else cost)
    if solved.result.value is None:
        verdict = (
            "No seeds can reach"
            if solved.result.status == "infeasible"
            else "No seeds have been found that reach"
        )
        within = "" if settings.has_target else " within the limit"
        sentence = f"{verdict} {goal}{within}."
        sentence = first_that_fits(*(sentence + each for each in _nearest(solved, outlook)), sentence)
    elif outlook is None:
        sentence = headline(*subject, f" reaches {goal} on the sample.")
    else:
        verdict = "but falls short of" if seeding.goal_met is False else "which meets"
        outcome = f" is expected to reach {amount_reached(solved, outlook.reach.mean)}, {verdict} the goal"
        sentence = first_that_fits(*(headline(*subject, outcome + each) for each in (f" of {goal}.", ".")))
    if seeding.without_floor is not None and solved.result.value is not None:
        figures.append(_price_of_the_floor(solved, seeding.without_floor))
    assumptions = plain.assumptions
    if settings.floor is not None:
        floor = f'The floor is a share of the members of each group in "{shorten(settings.group or "")}".'
        assumptions = (*assumptions, floor)
    return Story(
        question,
        sentence,
        tuple(figures),
        assumptions,
        plain.advice if solved.result.value is not None else _nearest_goal(solved),
    )


def _nearest_goal(solved: Answer) -> Advice | None:
    """The goal that the solver's note names as within reach, for a click."""
    for remedy in (each for note in solved.result.notes for each in note.remedies):
        if remedy.keywords.keys() <= {"target", "floor"} and all(remedy.keywords.values()):
            changes: dict[str, float | None] = {
                name: float(each or 0) for name, each in remedy.keywords.items()
            }
            changes |= {"target_share": None} if "target" in changes else {}
            mend = "allow more people to be seeds" if solved.settings.has_target else "allow more seeds"
            return Advice(f"Ask for less, or {mend}.", f"Use {remedy.words}", changes)
    return None


def least_in_words(outlook: Outlook) -> str:
    """To follow a plan's total reach."""
    least = outlook.least_reached
    return f", and {share_in_words(least.share.mean)} of {_named(least)}" if least else ""


def _nearest(solved: Answer, outlook: Outlook | None) -> list[str]:
    """What the nearest plan reaches, in full and in brief."""
    if outlook is None:
        return []
    who = "Seeding everyone allowed" if solved.settings.has_target else "The nearest plan"
    group = least_in_words(outlook) if solved.settings.floor is not None else ""
    return [
        f" {who} is expected to reach {amount_reached(solved, outlook.reach.mean)}{each}."
        for each in (group, "")
    ]


def _price_of_the_floor(solved: Answer, other: Alternative) -> KeyFigure:
    least, excess, reach = other.outlook.least_reached, other.excess, other.outlook.reach.mean
    about = f"The best seeds found without it reach {reach_in_words(reach)}{least_in_words(other.outlook)}."
    if solved.settings.has_target:
        more = _cost(solved, seeding_of(solved).seeds) - _cost(solved, other.seeds)
        is_binding = more > 0 and least is not None and least.share.mean < (solved.settings.floor or 0.0)
        return KeyFigure(
            "The floor adds to the cost", cost_in_words(solved, more) if is_binding else "Nothing", about
        )
    label = f"{solved.settings.objective.capitalize()} lost to the floor"
    if excess.low <= 1e-9 * reach:
        return KeyFigure(label, "Too little to tell" if excess.high > 1e-9 * reach else "Nothing", about)
    return KeyFigure(label, f"{reach_in_words(excess.mean)} ({share_in_words(excess.mean / reach)})", about)


def _of_a_rumour(solved: Answer, plain: Story) -> Story:
    network, settings, seeding = solved.network, solved.settings, seeding_of(solved)
    outlook, unblocked = seeding.outlook, seeding.without_blocks
    rumour = Names(network.labels_of(seeding.seeds), "the rumour", "the rumour from ")
    amount = amount_reached(solved, outlook.reach.mean if outlook else solved.result.value or 0.0) + _when(
        solved
    )
    whom = f"Which {count(settings.block or 0, *PEOPLE)} should we block"
    if settings.budget is not None:
        whom = f"Whom should we block, with a budget of {cost_in_words(solved, settings.budget)},"
    if not seeding.blocked:
        verb = "is expected to reach" if outlook else "reaches, on the sample,"
        sentence = headline("With nobody blocked, ", rumour, f" {verb} {amount}.")
    else:
        verb = "is expected to hold" if outlook else "holds, on the sample,"
        instead = f", down from {reach_in_words(unblocked.outlook.reach.mean)}" if unblocked else ""
        blocked = plan_names(solved, seeding.blocked)
        sentence = headline("Blocking ", blocked, f" {verb} ", rumour, f" to {amount}{instead}.")
    figures = list(plain.figures)
    if unblocked is not None:
        saved, reach = unblocked.excess, unblocked.outlook.reach.mean
        about = f"Of {reach_in_words(reach)}. With its 95 % interval, {estimate_in_words(saved)}."
        share = f" ({share_in_words(saved.mean / reach)})" if reach else ""
        figures.insert(1, KeyFigure("Saved by blocking", reach_in_words(saved.mean) + share, about))
    rule = (
        "Someone who is blocked neither receives the rumour nor passes it on. Its sources cannot be blocked."
    )
    return Story(
        headline(f"{whom} to hold back ", rumour, f"{_when(solved)}?"),
        sentence,
        tuple(figures),
        (rule, *plain.assumptions),
    )
