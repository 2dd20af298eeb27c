"""The shopping list as a sentence and key figures, with what it assumes."""

from collections.abc import Iterable
from dataclasses import replace

from countermove.figures.briefing import Comparison
from countermove.figures.fortification.costs import exceeds
from countermove.figures.fortification.resilience.answer import (
    Answer,
    answer_of,
    beyond_in_words,
    demand_in_words,
)
from countermove.figures.fortification.words import MOST_NAMED, share_in_words, spending_in_words
from countermove.figures.siting import distance_in_words
from countermove.figures.story import Advice, KeyFigure, Story
from countermove.network.events import DAYS_IN_A_YEAR, Event
from countermove.problems.fortification import Defence, Plan, Settings
from countermove.problems.fortification.penalty import default_penalty
from countermove.problems.fortification.resilience.evaluation import attacked_in, purchases_of
from countermove.problems.fortification.resilience.event_lists import is_example
from countermove.problems.fortification.resilience.model import Model
from countermove.problems.fortification.resilience.what_if import normal_state, shortfall_under_threat
from countermove.problems.fortification.settings import ATTACK, BEYOND, CHANCE, EVENTS, ROADS, SITES
from countermove.solving import Solved
from countermove.text import Names, count, first_that_fits, headline, listing, number

_VERBS = ("opening", "protecting", "expanding")


def story(solved: Solved[Settings, Plan]) -> Story:
    answer = answer_of(solved)
    return Story(
        _question(answer), _sentence(answer), _key_figures(answer), _assumptions(answer), _advice(answer)
    )


def assets_in_words(model: Model, assets: Iterable[int]) -> str:
    """Such as "Ulm and the roads a – b and b – c"."""
    size, names, ordered = len(model.assets.sites), model.assets.label, sorted(assets)
    sites, roads = [names(at) for at in ordered if at < size], [names(at) for at in ordered if at >= size]
    roads[:1] = [f"the road{'s' * (len(roads) > 1)} {first}" for first in roads[:1]]
    parts = [listing(sites, MOST_NAMED, empty=""), _joined(roads)]
    return (", and " if " and " in parts[0] else " and ").join(filter(None, parts)) or "nothing"


def _joined(names: list[str]) -> str:
    """As `listing`, which would shorten the names."""
    if len(names) > MOST_NAMED:
        names = [*names[: MOST_NAMED - 1], f"{len(names) - MOST_NAMED + 1:,} more"]
    return " and ".join(filter(None, (", ".join(names[:-1]), *names[-1:])))


def _asset_names(model: Model, assets: Iterable[int], in_part: bool = True) -> Names:
    """For a headline. Unnamed, they are such as "3 sites and 2 roads"."""
    size, label, ordered = len(model.assets.sites), model.assets.label, sorted(assets)
    sites, roads = [label(at) for at in ordered if at < size], [label(at) for at in ordered if at >= size]
    kinds = (("site", sites), ("road", roads))
    unnamed = " and ".join(count(len(each), noun) for noun, each in kinds if each) or "nothing"
    if sites:
        return Names([*sites, *(f"the road {each}" for each in roads)], unnamed, in_part=in_part)
    return Names(roads, unnamed, f"the road{'s' * (len(roads) > 1)} ", in_part=in_part)


def _purchases(model: Model, defence: Defence) -> list[str | Names]:
    """For a headline. The first part is the first verb."""
    bought = [each for each in zip(_VERBS, purchases_of(model, defence), strict=True) if each[1]]
    last = ", and " if any(len(assets) > 1 for _, assets in bought) else " and "
    parts: list[str | Names] = []
    for place, (verb, assets) in enumerate(bought, 1):
        joint = "" if place == 1 else last if place == len(bought) else ", "
        parts += [f"{joint}{verb} ", _asset_names(model, assets, in_part=len(bought) == 1)]
    return parts or ["buying nothing"]


def timing_in_words(event: Event) -> str:
    if event.days is None:
        return f"For {share_in_words(event.share)} of the time"
    return f"With a chance of {share_in_words(event.chance)} a year, for {number(event.days)} days"


def purchases_in_words(model: Model, defence: Defence) -> str:
    """Such as "opening Ulm, and protecting Bonn and Kiel"."""
    bought = zip(_VERBS, purchases_of(model, defence), strict=True)
    parts = [f"{verb} {assets_in_words(model, assets)}" for verb, assets in bought if assets]
    last = ", and " if any(" and " in part for part in parts) else " and "
    return last.join(filter(None, (", ".join(parts[:-1]), *parts[-1:]))) or "buying nothing"


def _targets(answer: Answer) -> str:
    return {SITES: "sites", ROADS: "roads"}.get(answer.settings.targets, "sites and roads")


def _question(answer: Answer) -> str:
    settings, budget = answer.settings, answer.wording.money(answer.model.market.amount)
    which = {
        "protect": f"Which {settings.protect} of the {_targets(answer)} do we protect",
        "protect_budget": f"Which {_targets(answer)} do we protect on a budget of {budget}",
        "invest": f"What do we protect, open or expand on a budget of {budget}",
    }[settings.spending[0]]
    if settings.threat == EVENTS:
        return f"{which}, against {count(len(settings.events), 'event')}?"
    if settings.threat == CHANCE:
        return f"{which}, if sites fail at random?"
    if settings.attack_budget is None:
        return f"{which}, if an attacker then takes out {settings.attack}?"
    return f"{which}, if an attacker then spends {number(settings.attack_budget)}?"


def _sentence(answer: Answer) -> str:
    model, plan, noun, span = answer.model, answer.plan, answer.noun, answer.span
    (verb, *bought), now = _purchases(model, plan.defence), answer.brief(answer.cost)
    is_calm = answer.is_attack and not model.attack_budget.most
    case = "" if is_calm else " in the worst case" if answer.is_attack else " on average"
    if answer.is_attack and not plan.attack_proved:
        outcome = f", the worst attack found so far brings {noun} to {now}{span}."
        return headline("After ", verb, *bought, outcome)
    if not answer.has_bought:
        if is_calm:
            return f"With no attack, {noun} is {now}{span}."
        if not exceeds(answer.cost, answer.normal):
            return f"Nothing that can go wrong raises {noun} above its normal {now}{span}."
        before, now = _told_apart(answer, answer.normal, answer.cost)
        rise = f"{noun} from {before} to {now}{span}"
        if answer.is_attack:
            lost = _asset_names(model, attacked_in(model, plan.defence))
            return headline("The worst attack takes out ", lost, f", and raises {rise}.")
        return (
            f"With nothing bought, {'events' if model.failures is None else 'failures'} raise {rise}{case}."
        )
    price, outcome = "", _what_it_does(answer, case)
    if not model.market.is_count:
        price = spending_in_words(answer.wording, answer.spent, model.market.amount)
    return first_that_fits(
        headline(str(verb).capitalize(), *bought, f"{price} {outcome}."),
        f"This plan{price and f', for {answer.wording.money(answer.spent)},'} {outcome}.",
    )


def _what_it_does(answer: Answer, case: str) -> str:
    noun, span, now = answer.noun, answer.span, answer.brief(answer.cost)
    if answer.unprotected == float("inf"):
        return f"keeps everyone served, and holds {noun} to {now}{span}{case}"
    if not exceeds(answer.unprotected, answer.cost):
        return f"leaves {noun} at {now}{span}{case}"
    about = "" if answer.plan.attack_proved else "about "
    at_least = about or ("" if answer.plan.unprotected.attack_proved else "at least ")
    if answer.counts_travel and answer.wording.is_money:
        return f"saves {at_least}{answer.wording.total(answer.unprotected - answer.cost)}{case}"
    before, now = _told_apart(answer, answer.unprotected, answer.cost)
    return f"cuts {noun}{case} from {at_least}{before} to {about}{now}{span}"


def _told_apart(answer: Answer, first: float, second: float) -> tuple[str, str]:
    """With every digit, if rounded they would read the same."""
    if answer.brief(first) != answer.brief(second):
        return answer.brief(first), answer.brief(second)
    return number(answer.shown(first), 4), number(answer.shown(second), 4)


def _key_figures(answer: Answer) -> tuple[KeyFigure, ...]:
    """The most telling first, since only so many are shown."""
    model, plan, wording = answer.model, answer.plan, answer.wording
    threat, span = "Attacked" if answer.is_attack else "Expected", answer.span
    figures = [KeyFigure(f"Normal {answer.noun}{span}", answer.brief(answer.normal), "With nothing bought.")]
    if not answer.counts_travel:
        figures[0] = replace(figures[0], label=f"Normally {beyond_in_words(wording, answer.settings)}")
    if answer.is_attack and not model.attack_budget.most:
        threat = "Normally"
    elif answer.unprotected < float("inf"):
        about = "" if plan.unprotected.attack_proved else "It leaves out the worst that could happen."
        figures.append(KeyFigure(f"{threat}, no plan", answer.brief(answer.unprotected), about))
    if answer.has_bought:
        figures.append(KeyFigure(f"{threat}, with the plan", answer.brief(answer.cost)))
    lasting = " Only for as long as the worst case lasts." * answer.is_attack
    if saving := answer.yearly_saving:
        label = "Saved in a year" + " of attack" * answer.is_attack
        figures.append(KeyFigure(label, answer.money(saving), f"Against buying nothing.{lasting}"))
    if payback := payback_in_words(answer):
        about = f"What the plan costs, over what it saves. Nothing is discounted.{lasting}"
        figures.append(KeyFigure("Pays back" + ", under attack," * answer.is_attack + " in", payback, about))
        if len(figures) == 5 and model.settings.within is not None:
            # It makes room for the standard.
            normal = figures.pop(0)
            about = f"{figures[0].help} {normal.label}: {normal.value}."
            figures[0] = replace(figures[0], help=about.strip())
    shortfall = shortfall_under_threat(model, plan.defence) if model.settings.penalty is not None else None
    if shortfall and (unserved := float(shortfall.unserved.sum())) >= 1e-5 * wording.demand:
        about = f"A demand of {number(unserved)}, {'after the attack' if answer.is_attack else 'on average'}."
        figures.append(KeyFigure("Demand unserved", share_in_words(unserved / wording.demand), about))
    return tuple(figures)


def payback_in_words(answer: Answer) -> str:
    if not (years := answer.payback_years):
        return ""
    if years >= 2:
        return f"{number(years, 1)} years"
    return (
        count(round(12 * years), "month")
        if years >= 0.25
        else count(max(1, round(years * DAYS_IN_A_YEAR)), "day")
    )


def penalty_advice(solved: Solved[Settings, Plan]) -> Advice | None:
    """Where the answer rests on a penalty that is our guess."""
    settings = solved.settings
    if settings.penalty is None or settings.objective == BEYOND:
        return None
    if settings.penalty != default_penalty(solved.network, settings):
        return None
    answer = answer_of(solved)
    model, wording = answer.model, answer.wording
    shortfalls = (
        shortfall_under_threat(model, each) for each in (answer.plan.unprotected, answer.plan.defence)
    )
    if not any(each is None or each.unserved.any() for each in shortfalls):
        return None
    trip = f"a trip of {wording.distance(settings.penalty)}, about twice the longest"
    if wording.is_money:
        unit = settings.demand_unit.strip() or "unit"
        trip = f"{wording.brief(settings.penalty)} a {unit}, the price of {trip}"
    return Advice(f"By default, unserved demand counts as {trip}. Set the penalty to what it costs you.")


def standard_figures(solved: Solved[Settings, Plan]) -> tuple[KeyFigure, ...]:
    """Where there is a standard, but travel is what counts."""
    if solved.settings.within is None or not (answer := answer_of(solved)).counts_travel:
        return ()
    model, wording, defence = answer.model, answer.wording, answer.plan.defence
    label = f"B{beyond_in_words(wording, answer.settings)[1:]}"
    normal = beyond = float(normal_state(model, defence).beyond.sum())
    shortfall, when = shortfall_under_threat(model, defence), "normally"
    if shortfall is not None and shortfall.beyond is not None:
        beyond, when = float(shortfall.beyond.sum()), "attacked" if answer.is_attack else "expected"
    about = f"A demand of {number(beyond)} with this plan, counting what goes unserved."
    about += f" Normally it is {demand_in_words(wording, normal)}." * (when != "normally")
    return (
        KeyFigure(f"{label}, {when}", share_in_words(beyond / wording.demand) if beyond else "None", about),
    )


def _assumptions(answer: Answer) -> tuple[str, ...]:
    model, settings, wording = answer.model, answer.settings, answer.wording
    where = "placed to suit normal service" if answer.plan.placement else "as given"
    customers = count(len(model.customers), "customer")
    said = [f"The sites of the {count(len(answer.plan.facilities), 'facility', 'facilities')} are {where}."]
    if candidates := len(model.market.candidates):
        said.append(f"Besides those, we may open any of {count(candidates, 'candidate')}.")
    if model.capacities is None:
        said.append(f"Each of {customers} uses the nearest facility that is standing.")
    else:
        said.append(f"The demand of {customers} is shared out within the capacities, and may be split.")
    cost = "demand times distance" if answer.counts_travel else f"the {answer.noun}, or unserved"
    said.append(f"The cost is {cost}, and distance is {distance_in_words(model.network)}.")
    if settings.penalty is not None:
        counts = f"Unserved demand counts as a trip of {wording.distance(settings.penalty)}. "
        said.append(
            f"{counts}Nobody travels further."
            if answer.counts_travel
            else f"Nobody travels further than {wording.distance(settings.penalty)}."
        )
    said += wording.assumptions * answer.counts_travel
    said += ["The money spent is not added to the cost."] * (not model.market.is_count)
    said.append("What is protected is never down.")
    said += ["A cut closes a road both ways, and trips take the shortest route left."] * model.threatens_roads
    said.append(
        {
            ATTACK: "The attacker sees all that was bought, and wants only to raise the cost.",
            CHANCE: "The other sites fail independently, each by its own chance.",
            EVENTS: "Events do not overlap, and for the rest of the time nothing is down.",
        }[settings.threat]
    )
    if settings.threat == CHANCE and settings.outage_days is not None:
        said.append(f"Those are chances in a year, and an outage lasts {number(settings.outage_days)} days.")
    required = model.market.required
    opened = required.opened - required.protected
    said += [f"{assets_in_words(model, opened)} must be opened."] * bool(opened)
    must = list(map(model.assets.label, sorted(required.protected)))
    for verb, names in (("must be", must), ("may not be", list(settings.never))):
        said += [f"{listing(names)} {verb} protected."] * bool(names)
    return tuple(said)


def _advice(answer: Answer) -> Advice | None:
    market, (keyword, amount) = answer.model.market, answer.settings.spending
    if answer.settings.threat == EVENTS and is_example(answer.settings.events):
        return Advice("This plans against one invented event. Put your own in its place: Add or edit events.")
    is_idle = not answer.has_bought
    if not (amount and is_idle and answer.is_optimal and exceeds(answer.cost, answer.normal)):
        return None
    if (
        not len(market.options.assets)
        and (cheapest := float(market.costs.min())) < float("inf")
        and cheapest > amount
    ):
        words = f"The budget buys nothing: the cheapest purchase costs {answer.wording.money(cheapest)}."
        return Advice(words, f"Raise it to {answer.wording.money(cheapest)}", {keyword: cheapest})
    return Advice("Nothing that we can afford makes this any better.")


def compare(solved: Solved[Settings, Plan]) -> Comparison | None:
    answer = answer_of(solved)
    if not answer.has_bought or answer.unprotected == float("inf"):
        return None
    factor = answer.wording.factor if answer.counts_travel else 1.0
    costs = {
        f"Nothing bought{'' if answer.plan.unprotected.attack_proved else ' (at least)'}": answer.unprotected
    }
    if answer.tempting is not None and solved.settings.method != "greedy":
        costs["The tempting plan"] = answer.tempting
    costs["Nothing bought and nothing down"] = answer.normal
    return Comparison(
        f"{'Worst-case' if answer.is_attack else 'Expected'} {answer.noun}{answer.span}",
        answer.cost * factor,
        {name: cost * factor for name, cost in costs.items()},
        lambda shown: answer.brief(shown / factor),
    )
