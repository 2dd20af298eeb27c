"""The answer as a sentence and key figures."""

from countermove.figures.backup.situation import (
    ITEMS,
    Answer,
    Service,
    before_and_after,
    chance,
    own_service,
    place_labels,
    places_in_words,
    relative,
    wording_for,
)
from countermove.figures.siting import distance_in_words
from countermove.figures.story import Advice, KeyFigure, Story
from countermove.figures.travel import TravelWording
from countermove.problems.backup import Instance, Plan, Settings, build_instance
from countermove.problems.backup.evaluation import ForwardCheck, expected_travel, values_of
from countermove.problems.backup.obstacle import Obstacle, obstacle_of
from countermove.problems.units import stated_unit
from countermove.solving.plans import is_given
from countermove.text import Names, count, headline, listing, number, percent, rounded_amount

Told = tuple[str, list[KeyFigure]]
_WHAT = {"weights": "demands", "lengths": "link lengths", "coordinates": "customers' positions"}
_SPENT_ON = {"weights": "lowering demands", "lengths": "shortening links", "coordinates": "moving customers"}
_EXPECTED = "Averaged over failures."


def story(solved: Answer) -> Story:
    (before, after), wording = before_and_after(solved), wording_for(solved)
    instance, plan, advice = before.instance, solved.result.decision, None
    if instance.goal == "pair":
        question = {
            1: "Where does one facility belong?",
            2: "Where do two facilities belong, if either may fail?",
        }.get(instance.count, f"Where do {instance.count:,} facilities belong, if any may fail?")
        (sentence, figures), advice = _best_places(solved, before, wording), _why_dull(before)
    elif instance.goal == "cost":
        cheapest = f"What is the cheapest change of {_WHAT[instance.change]} that makes "
        question = headline(cheapest, before.as_your_pair, " best?")
        sentence, figures = (
            _cheapest(solved, before, plan, wording) if plan else _impossible(solved, before, wording)
        )
        advice = _what_to_relax(instance, obstacle_of(solved.result))
    else:
        assert plan is not None
        question = headline(
            f"How far can {_SPENT_ON[instance.change]} cut travel to ", before.as_your_pair, "?"
        )
        sentence, figures = _budget(before, after, plan, wording, solved.result.status == "optimal")
        if is_given(solved.result) and after.travel >= before.travel:
            total = wording.total(after.travel)
            sentence = headline(
                f"This plan leaves expected {wording.noun} to ", before.as_your_pair, f" at {total}."
            )
    return Story(question, sentence, tuple(figures), _assumptions(instance, solved.settings, wording), advice)


def _best_places(solved: Answer, best: Service, wording: TravelWording) -> Told:
    instance, usual = build_instance(solved.network, solved.settings), best.usual_travel
    how_many = count(instance.count, "facility", "facilities")
    where = Names(best.labels, how_many, "facilities at ", in_part=True)
    if len(best.places) == 1:
        where = Names(
            best.full_names[:1], how_many, ("one facility at ", "both facilities at ")[instance.count > 1]
        )
    found = "" if solved.result.status == "optimal" else " found so far"
    least = f"expected {wording.noun} of" if is_given(solved.result) else f"the least {wording.noun}{found}:"
    total = wording.total(best.travel)
    outcome = f" {'gives' if instance.count == 1 else 'give'} {least} {total}."
    sentence = headline(f"If the chance of failure is {chance(instance.failure)}, ", where, outcome)
    figures = [
        wording.figure(
            f"Expected {wording.noun}",
            best.travel,
            f"{_EXPECTED} In the model's terms it is F / (1 + ρ), "
            f"with F = {number((solved.result.value or 0) * wording.factor)}.",
        ),
        KeyFigure("Average trip", wording.trip(best.travel), "For a unit of demand, averaged over failures."),
    ]
    if best.has_backups:
        failed = int(best.losses.argmax())
        label = f"After the {'worse' if instance.count == 2 else 'worst'} failure"
        about = f"If {best.names[failed]} fails, against {wording.total(usual)} while nothing does."
        figures.append(KeyFigure(label, relative(usual + best.losses[failed], usual), about))
    if instance.pair or instance.sites is not None:
        yours = own_service(instance)
        saved = f"{yours.in_words}: {wording.total(yours.travel)}."
        last = KeyFigure(
            f"{wording.noun.capitalize()} with your pair", relative(yours.travel, best.travel, 1), saved
        )
    elif instance.penalty is not None:
        unserved = float(instance.demands @ best.beyond_reach(best.distances[0]))
        about = "While nothing fails. It counts as a trip as long as the penalty."
        last = KeyFigure("Demand unserved", percent(unserved / (wording.demand or 1), 1), about)
    else:
        last = KeyFigure(
            "While nothing fails", wording.brief(usual), "Everyone goes to the nearest facility."
        )
    return sentence, [*figures, last]


def _why_dull(best: Service) -> Advice | None:
    instance = best.instance
    if not instance.demands.any():
        return Advice(
            "No customer has any demand, so every placement ties. Give demands on the Network page."
        )
    if instance.penalty == 0:
        words = "With a penalty of 0, going unserved costs nothing and every placement ties."
        return Advice(words, "Serve everyone", {"penalty": None})
    if not best.travel and instance.count > 2:
        return Advice("Every customer has facilities on the spot, so nobody travels. Open fewer.")
    return None


def _behind(label: str, service: Service, check: ForwardCheck | None) -> KeyFigure:
    if check is None:
        return KeyFigure(label, "Not checked", "The run ended first, or the network is very large.")
    if check.passed:
        return KeyFigure(
            label, "Best pair", "Solving from scratch finds no better pair. A tie counts as best."
        )
    best = expected_travel(check.best_value, service.instance.failure)
    rival = places_in_words(service.instance.network, check.best_pair)
    return KeyFigure(label, f"{relative(service.travel, best, 1)} travel", f"Against the best pair, {rival}.")


def _changed(instance: Instance, plan: Plan) -> tuple[str, KeyFigure]:
    made, item = len(plan.demands + plan.lengths + plan.positions), ITEMS[instance.change]
    label = f"{item.capitalize()}s {'moved' if instance.change == 'coordinates' else 'changed'}"
    total = len(instance.lengths) if instance.change == "lengths" else int(instance.siting.is_customer.sum())
    return count(made, item), KeyFigure(label, f"{made:,} of {total:,}")


def _cheapest(solved: Answer, before: Service, plan: Plan, wording: TravelWording) -> Told:
    instance, check, yours = before.instance, plan.check_after, before.as_your_pair
    cost = wording.money(solved.result.value or 0.0, rounded_amount)
    values = values_of(instance, plan)
    items, changed = _changed(instance, plan)
    nothing = not (plan.demands or plan.lengths)
    if check and not check.passed:
        done = "changes nothing" if nothing else f"changes {items} for {cost}"
        rival = Names(place_labels(instance.network, check.best_pair), "other places")
        sentence = headline(f"This method {done}, but ", rival, " still beat ", yours, ".")
    elif nothing:
        named = Names(before.labels, "", ", ", ",")
        sentence = headline("Your pair", named, " is already the best: nothing needs to change.")
    elif not values.any():
        how = "Removing all demand" if plan.demands else "Shrinking every link to nothing"
        sentence = headline(
            f"{how}, for {cost}, makes ", yours, " best, but only because every pair then ties."
        )
    else:
        sentence = headline(f"Changing {items} at a cost of {cost} makes ", yours, " the best pair.")
    return sentence, [
        KeyFigure("Cost of the changes", cost),
        changed,
        _behind("Your pair before", before, plan.check_before),
        _behind("Your pair after", own_service(instance.changed(values)), check),
    ]


def _remedy(obstacle: Obstacle) -> str:
    also = ", or lift the limit on increases" if obstacle.unlimited_increase_is_enough else ""
    return f"Allow decreases of {percent(obstacle.max_decrease)}{also}."


def _what_to_relax(instance: Instance, obstacle: Obstacle | None) -> Advice | None:
    if obstacle is None:
        return None
    on_links, network = instance.change == "lengths", instance.network
    words = "The limits leave too little room."
    if on_links and instance.is_tree:
        words = "On a tree, lengths often cannot help unless a link may vanish. Try changing demands."
    if {"max_decrease", "max_increase"} & set(network.link_values if on_links else network.node_values):
        words += " Limits in the table come first: widen them on the Network page too."
    button = f"Allow decreases of {percent(obstacle.max_decrease)}"
    return Advice(f"{words} {_remedy(obstacle)}", button, {"max_decrease": obstacle.max_decrease})


def _impossible(solved: Answer, before: Service, wording: TravelWording) -> Told:
    instance, obstacle = before.instance, obstacle_of(solved.result)
    start = (f"No allowed change of {_WHAT[instance.change]} makes ", before.as_your_pair, " best")
    if obstacle is None:
        return headline(*start, ". Allow larger changes."), []
    ahead = place_labels(instance.network, obstacle.rival) if obstacle.always_ahead else []
    why = Names(ahead, "some other pair always stays ahead", "you can never catch ")
    return headline(*start, ": ", why, "."), [
        wording.figure(f"Your expected {wording.noun}", before.travel, _EXPECTED),
        KeyFigure("A pair that beats yours", places_in_words(instance.network, obstacle.rival)),
        KeyFigure(
            "Decrease that is enough", percent(obstacle.max_decrease), "If everything may fall this far."
        ),
    ]


def _budget(before: Service, after: Service, plan: Plan, wording: TravelWording, is_proved: bool) -> Told:
    instance = before.instance
    spent, how = instance.adjustable.cost(values_of(instance, plan)), _SPENT_ON[instance.change]
    cut = percent(1 - after.travel / before.travel if before.travel else 0, 1)
    price, yours = wording.money(spent, rounded_amount), before.as_your_pair
    saving = f" by {cut}, which saves {wording.total(before.travel - after.travel)}."
    sentence = headline(f"Spending {price} on {how} cuts expected travel to ", yours, saving)
    if after.travel >= before.travel:
        sentence = headline(f"Within this budget and these limits, {how} saves no travel to ", yours, ".")
        if not is_proved:
            sentence = headline("No way has been found yet to cut travel to ", yours, f" by {how}.")
    last = _behind("Your pair after", after, plan.check_after)
    if instance.change == "coordinates":
        limit = "no limit" if instance.budget is None else wording.money(instance.budget)
        last = KeyFigure("Spent", price, f"Budget: {limit}.")
    return sentence, [
        wording.figure(
            f"Expected {wording.noun}", after.travel, f"It was {wording.total(before.travel)}. {_EXPECTED}"
        ),
        KeyFigure("Average trip", wording.trip(after.travel), f"It was {wording.trip(before.travel)}."),
        _changed(instance, plan)[1],
        last,
    ]


def _assumptions(instance: Instance, settings: Settings, wording: TravelWording) -> tuple[str, ...]:
    if instance.points is not None:
        distance = f"Distances are in the plane, in the norm p = {number(instance.norm)}."
    else:
        distance = f"Distance is {distance_in_words(instance.network)}."
    assumptions = [
        f"Each facility has a chance of failure of {chance(instance.failure)}. A customer's two "
        "nearest never fail together.",
        "Customers use the nearest facility, or the second nearest if it is down. Two may share a place.",
        distance,
        *wording.assumptions,
    ]
    if instance.kept:
        kept = listing([instance.network.labels[site] for site in instance.kept])
        assumptions.append(f"Only placements that keep {kept} are compared.")
    if instance.penalty is not None:
        assumptions.append(
            f"Demand with no facility nearer than {wording.distance(instance.penalty)} goes unserved, and "
            "counts as a trip of that length."
        )
    if instance.change != "none":
        unit = stated_unit(instance.network) if instance.change == "lengths" else ""
        change = f"A change of 1 {unit.replace('miles', 'mile')}" if unit else "A unit of change"
        assumptions.append(f"{change} costs 1, unless the tables give costs.")
    if instance.change in ("weights", "lengths"):
        rise = "without limit" if settings.max_increase is None else f"by {percent(settings.max_increase)}"
        assumptions.append(
            f"Each value may fall by {percent(settings.max_decrease)} and rise {rise}, unless the tables "
            "give limits. A tie with the best pair counts as best."
        )
    return tuple(assumptions)
