"""The answer as a sentence and key figures, with what it assumes."""

from collections.abc import Sequence
from dataclasses import replace

from countermove.figures.fortification.costs import Answer, answer_of, exceeds
from countermove.figures.siting import distance_in_words
from countermove.figures.story import Advice, KeyFigure, Story
from countermove.figures.travel import TravelWording
from countermove.network import Network
from countermove.problems.fortification import Plan, Settings, System
from countermove.problems.fortification.evaluation import unserved
from countermove.solving import Solved
from countermove.text import Names, count, counted, headline, listing, number, percent

MOST_NAMED = 4
_MUCH_UNSERVED = 0.25


def named(network: Network, facilities: Sequence[str]) -> str:
    return listing(network.labels_of(facilities), most=MOST_NAMED, empty="nothing")


def share_in_words(share: float) -> str:
    return f"{100 * share:.2g}\N{NO-BREAK SPACE}%" if share < 0.1 else percent(share)


def story(solved: Solved[Settings, Plan]) -> Story:
    answer = answer_of(solved)
    return Story(
        _question(answer.system, answer.scale.wording),
        _sentence(answer),
        _key_figures(answer),
        _assumptions(answer),
        _advice(answer),
    )


def _question(system: System, wording: TravelWording) -> str:
    facilities, protection_budget, attack_budget = (
        count(system.size, "facility", "facilities"),
        system.protection_budget,
        system.attack_budget,
    )
    which = f"Which {system.protect} of {facilities} do we protect"
    if not protection_budget.is_count:
        which = (
            f"Which of {facilities} do we protect on a budget of {wording.money(protection_budget.amount)}"
        )
    if system.failures is not None:
        return f"{which}, if the others fail at random?"
    if attack_budget.is_count:
        return f"{which}, if an attacker then destroys {system.attack} of the others?"
    return f"{which}, if an attacker then spends {number(attack_budget.amount)} on destroying others?"


def _assumptions(answer: Answer) -> tuple[str, ...]:
    system, wording, penalty = answer.system, answer.scale.wording, answer.system.settings.penalty
    where = "placed to make normal service cheap" if answer.plan.placement else "as given"
    sites = f"The sites of the {count(system.size, 'facility', 'facilities')} are {where}."
    customers = count(len(system.customers), "customer")
    if system.capacities is None:
        service = [f"{sites} Any facility can serve any amount."]
        service.append(f"Each of {customers} uses the nearest facility that is standing.")
    else:
        service = [f"{sites} None serves more than its capacity."]
        service.append(f"The demand of {customers} is shared out so that it travels least, and may be split.")
    service.append(f"The cost is demand times distance, and distance is {distance_in_words(system.network)}.")
    if penalty is not None:
        service.append(
            f"Unserved demand counts as a trip of {wording.distance(penalty)}. Nobody travels further."
        )
    threat = [
        "A protected facility cannot be destroyed.",
        "The attacker sees the protection, and wants only to raise the cost.",
    ]
    if answer.by_chance:
        threat = [
            "A protected facility never fails.",
            "The others fail independently, each by its own chance.",
        ]
        if (days := system.settings.outage_days) is not None:
            threat.append(f"Those are chances in a year, and an outage lasts {number(days)} days.")
    budget = system.protection_budget
    for verb, chosen in (("must be", budget.required), ("may not be", budget.barred)):
        threat += [f"{named(system.network, system.ids_of(chosen))} {verb} protected."] * bool(chosen)
    return (*service, *wording.assumptions, *threat)


def spending_in_words(wording: TravelWording, spent: float, budget: float) -> str:
    """It stands between what is bought and what that does."""
    part, whole = wording.money(spent), wording.money(budget)
    return f", for {'the whole budget' if part == whole else f'{part} of a budget of {whole}'},"


def _sentence(answer: Answer) -> str:
    system, plan, scale = answer.system, answer.plan, answer.scale
    noun, rise, budget = scale.wording.noun, scale.rise(answer.cost), system.protection_budget

    def sites(ids: Sequence[str]) -> Names:
        return counted(system.network.labels_of(ids), "site")

    def protecting(outcome: str) -> str:
        spent = budget.spent(system.sites_of(plan.protected))
        is_priced = plan.protected and not budget.is_count
        price = spending_in_words(scale.wording, spent, budget.amount) if is_priced else ""
        return headline("Protecting ", sites(plan.protected), f"{price} {outcome}.")

    if not (answer.by_chance or system.attack):
        whom = "" if unserved(system, plan.defence) else "everyone "
        trip = f" makes the average trip {scale.trip(answer.cost)}."
        return headline(f"With no attack, serving {whom}from ", sites(plan.facilities), trip)
    if not plan.attack_proved:
        guard = ("With ", sites(plan.protected), " protected, the") if plan.protected else ("The",)
        return headline(*guard, f" worst attack found so far raises {noun} by {rise}.")
    if not exceeds(answer.unprotected, scale.normal):
        if answer.at_least:
            return protecting(f"keeps everyone served, and holds the {answer.case} rise to {rise}")
        cause = "No failure" if answer.by_chance else "No attack of this size"
        return f"{cause} makes anyone travel further, so nothing needs protecting."
    if not plan.protected:
        if answer.by_chance:
            return f"With nothing protected, failures raise {noun} by {rise} on average."
        return headline("The worst attack destroys ", sites(plan.attacked), f", and raises {noun} by {rise}.")
    if not exceeds(answer.unprotected, answer.cost):
        cause = "failures on average" if answer.by_chance else "an attack can"
        return headline("Even with ", sites(plan.protected), f" protected, {cause} raise {noun} by {rise}.")
    if scale.wording.is_money:
        saving = answer.at_least + scale.total(answer.unprotected - answer.cost)
        return protecting(f"saves {saving} {'on average' if answer.by_chance else 'in the worst case'}")
    before = answer.at_least + scale.rise(answer.unprotected)
    return protecting(f"cuts the {answer.case} rise in travel from {before} to {rise}")


def _advice(answer: Answer) -> Advice | None:
    system, protection_budget = answer.system, answer.system.protection_budget
    wording, penalty = answer.scale.wording, system.settings.penalty
    beyond = system.demands[system.nearest[:, 0] == system.nobody].sum() / wording.demand
    if penalty is not None and beyond >= _MUCH_UNSERVED:
        return Advice(
            f"Even with nothing lost, {share_in_words(beyond)} of demand has no facility within the penalty "
            f"of {wording.distance(penalty)}, and goes unserved. Raise the penalty."
        )
    if not (protection_budget.is_count or protection_budget.most):
        cheapest = float(protection_budget.costs.min())
        words = f"The budget buys nothing: the cheapest site costs {wording.money(cheapest)}."
        return Advice(words, f"Raise it to {wording.money(cheapest)}", {"protect_budget": cheapest})
    if not (system.attack_budget.is_count or system.attack):
        cheapest = float(system.attack_budget.costs.min())
        words = f"The attacker can afford nothing: the cheapest site costs {number(cheapest)}."
        return Advice(words, f"Give it {number(cheapest)}", {"attack_budget": cheapest})
    return None


def _key_figures(answer: Answer) -> tuple[KeyFigure, ...]:
    system, plan, scale, wording = (
        answer.system,
        answer.plan,
        answer.scale,
        answer.scale.wording,
    )
    threat, is_threatened = "Expected" if answer.by_chance else "Attacked", answer.by_chance or system.attack
    total, normal = scale.normal * wording.factor, f"Normal {wording.noun}"
    in_full = number(total, 2 * (total < 1e6)) if 1 <= total < 1e15 else ""
    figures = [wording.figure(normal, scale.normal, in_full and f"In full: {in_full}.")]
    if in_full and not is_threatened:
        # It is the whole answer, and there is room for every digit.
        figures[0] = replace(wording.figure(normal, scale.normal), label=wording.title(normal), value=in_full)

    def threatened(state: str, cost: float, about: str = "") -> KeyFigure:
        # The first figure has given the span of time.
        return replace(wording.figure("", cost, about), label=f"{threat}, {state}")

    if is_threatened:
        about = "It leaves out the worst that could happen." if answer.at_least else ""
        figures.append(threatened("unprotected", answer.unprotected, about))
    if is_threatened and plan.protected:
        figures.append(threatened("protected", answer.cost))
    lost = unserved(system, plan.defence) if system.settings.penalty is not None else 0.0
    about = f"With this plan. Normally it is {scale.trip(scale.normal)}"
    about += f", and unprotected {answer.at_least}{scale.trip(answer.unprotected)}."
    about += " Unserved demand counts at the penalty." * bool(lost)
    figures.append(KeyFigure("Average trip", scale.trip(answer.cost), about if is_threatened else ""))
    if lost >= 1e-5 * wording.demand or (lost and not answer.by_chance):
        about = f"A demand of {number(lost)}, {'on average' if answer.by_chance else 'after the attack'}."
        figures.append(KeyFigure("Demand unserved", share_in_words(lost / wording.demand), about))
    elif plan.protected and plan.attack_proved and (share := scale.avoided(answer.cost, answer.unprotected)):
        about = "The share of the unprotected extra cost that this plan avoids."
        if answer.greedy is not None:
            about += (
                f" The tempting plan avoids {percent(scale.avoided(answer.greedy, answer.unprotected) or 0)}."
            )
        figures.append(KeyFigure("Damage avoided", percent(share), about))
    return tuple(figures)
