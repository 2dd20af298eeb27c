"""The answer as a sentence, key figures and tables."""

from itertools import compress

import numpy as np

from core.backup import Instance, Plan, Settings, build_instance
from core.backup.evaluation import ForwardCheck, expected_travel, values_of
from core.backup.obstacle import Obstacle, obstacle_of
from core.network import Network
from core.solving import Solved
from core.tables import Cell, Table
from core.text import count, number, percent
from figures.backup.situation import Service, amount, before_and_after, chance, pair_in_words, relative
from figures.siting import distance_in_words
from figures.story import KeyFigure, Story

Answer = tuple[str, list[KeyFigure]]
_ITEMS = {"weights": "demand", "lengths": "link", "coordinates": "customer"}
_WHAT = {"weights": "demands", "lengths": "link lengths", "coordinates": "customers' positions"}
_SPENT_ON = {"weights": "lowering demands", "lengths": "shortening links", "coordinates": "moving customers"}
_EXPECTED = "Demand times distance, averaged over failures: F / (1 + ρ)."


def story(solved: Solved[Settings, Plan]) -> Story:
    before, after = before_and_after(solved)
    instance, plan = before.instance, solved.result.decision
    if instance.goal == "pair":
        question = "Where do two facilities belong, if either may fail?"
        sentence, figures = _best_pair(solved, before)
    elif instance.goal == "cost":
        question = (
            f"What is the cheapest change of {_WHAT[instance.change]} that makes {before.in_words} best?"
        )
        sentence, figures = _cheapest(solved, before, plan) if plan else _impossible(solved, before)
    else:
        assert plan is not None
        question = f"How far can {_SPENT_ON[instance.change]} cut travel to {before.in_words}?"
        sentence, figures = _budget(before, after, plan)
    return Story(question, sentence, tuple(figures), _assumptions(instance, solved.settings))


def _best_pair(solved: Solved[Settings, Plan], best: Service) -> Answer:
    instance, usual = build_instance(solved.network, solved.settings), best.usual_travel
    failed = int(best.travel_without(1) > best.travel_without(0))
    where = f"both facilities at {best.names[0]}" if best.is_one_place else f"facilities at {best.in_words}"
    found = "" if solved.result.status == "optimal" else " found so far"
    risk = f"If the chance of failure is {chance(instance.failure)}"
    sentence = f"{risk}, {where} give the least travel{found}."
    total = float(instance.demands.sum())
    last = KeyFigure("Average trip", amount(best.travel / total if total else 0), "Per unit of demand.")
    if instance.pair or instance.sites is not None:
        yours = Service(instance)
        last = KeyFigure(
            "Travel with your pair", relative(yours.travel, best.travel, 1), f"{yours.in_words}."
        )
    return sentence, [
        KeyFigure("Expected travel", amount(best.travel), f"{_EXPECTED} F is {number(solved.result.value)}."),
        KeyFigure("With both working", amount(usual), "Everyone goes to the nearer facility."),
        KeyFigure(
            "After the worse failure",
            relative(best.travel_without(failed), usual),
            f"If {best.names[failed]} fails.",
        ),
        last,
    ]


def _behind(label: str, service: Service, check: ForwardCheck | None) -> KeyFigure:
    if check is None:
        return KeyFigure(label, "Not checked", "The run ended first, or the network is very large.")
    if check.passed:
        return KeyFigure(
            label, "Best pair", "Solving from scratch finds no better pair. A tie counts as best."
        )
    best = expected_travel(check.best_value, service.instance.failure)
    rival = pair_in_words(service.instance.network, check.best_pair)
    return KeyFigure(label, f"{relative(service.travel, best, 1)} travel", f"Against the best pair, {rival}.")


def _changed(instance: Instance, plan: Plan) -> tuple[str, KeyFigure]:
    made, item = len(plan.demands + plan.lengths + plan.positions), _ITEMS[instance.change]
    label = f"{item.capitalize()}s {'moved' if instance.change == 'coordinates' else 'changed'}"
    return count(made, item), KeyFigure(label, f"{made:,} of {len(instance.lever.present):,}")


def _cheapest(solved: Solved[Settings, Plan], before: Service, plan: Plan) -> Answer:
    instance, check, cost = before.instance, plan.check_after, amount(solved.result.value or 0.0)
    values = values_of(instance, plan)
    items, changed = _changed(instance, plan)
    nothing = not (plan.demands or plan.lengths)
    if check and not check.passed:
        done = "changes nothing" if nothing else f"changes {items} for {cost}"
        rival = pair_in_words(instance.network, check.best_pair)
        sentence = f"This method {done}, but {rival} still beat {before.in_words}."
    elif nothing:
        sentence = f"Your pair, {before.in_words}, is already the best: nothing needs to change."
    elif not values.any():
        how = "Removing all demand" if plan.demands else "Shrinking every link to nothing"
        sentence = f"{how}, for {cost}, makes {before.in_words} best, but only because every pair then ties."
    else:
        sentence = f"Changing {items} at a cost of {cost} makes {before.in_words} the best pair."
    return sentence, [
        KeyFigure("Cost of the changes", cost),
        changed,
        _behind("Your pair before", before, plan.check_before),
        _behind("Forward check, after", Service(instance.changed(values)), check),
    ]


def remedy_in_words(obstacle: Obstacle) -> str:
    also = ", or lift the limit on increases" if obstacle.unlimited_increase_is_enough else ""
    return f"Allow decreases of {percent(obstacle.max_decrease)}{also}."


def _impossible(solved: Solved[Settings, Plan], before: Service) -> Answer:
    instance, obstacle = before.instance, obstacle_of(solved.result)
    sentence = f"No allowed change of {_WHAT[instance.change]} makes {before.in_words} best"
    if obstacle is None:
        return f"{sentence}. Allow larger changes.", []
    why = "some other pair always stays ahead"
    if obstacle.always_ahead:
        why = f"you can never catch {pair_in_words(instance.network, obstacle.rival)}"
    return f"{sentence}: {why}. {remedy_in_words(obstacle)}", [
        KeyFigure("Your expected travel", amount(before.travel), _EXPECTED),
        KeyFigure("A pair that beats yours", pair_in_words(instance.network, obstacle.rival)),
        KeyFigure(
            "Decrease that is enough", percent(obstacle.max_decrease), "If everything may fall this far."
        ),
    ]


def _budget(before: Service, after: Service, plan: Plan) -> Answer:
    instance = before.instance
    spent, how = instance.lever.cost(values_of(instance, plan)), _SPENT_ON[instance.change]
    cut = percent(1 - after.travel / before.travel if before.travel else 0, 1)
    sentence = f"Spending {amount(spent)} on {how} cuts expected travel to {before.in_words} by {cut}."
    if after.travel >= before.travel:
        sentence = f"Within this budget and these limits, {how} saves no travel to {before.in_words}."
    last = _behind("Forward check, after", after, plan.check_after)
    if instance.change == "coordinates":
        limit = "no limit" if instance.budget is None else amount(instance.budget)
        last = KeyFigure("Spent", amount(spent), f"Budget: {limit}.")
    return sentence, [
        KeyFigure("Expected travel before", amount(before.travel), _EXPECTED),
        KeyFigure("Expected travel after", amount(after.travel), _EXPECTED),
        _changed(instance, plan)[1],
        last,
    ]


def _assumptions(instance: Instance, settings: Settings) -> tuple[str, ...]:
    if instance.points is not None:
        distance = f"Distances are in the plane, in the norm p = {number(instance.norm)}."
    else:
        distance = f"Distance is {distance_in_words(instance.network)}."
    assumptions = [
        f"Each facility fails with probability {chance(instance.failure)}, and never both at once.",
        "Customers use the nearer working facility. Both facilities may share a place.",
        distance,
    ]
    if instance.change != "none":
        assumptions.append("A unit of change costs 1, unless the tables give costs.")
    if instance.change in ("weights", "lengths"):
        rise = "without limit" if settings.max_increase is None else f"by {percent(settings.max_increase)}"
        assumptions.append(
            f"Each value may fall by {percent(settings.max_decrease)} and rise {rise}, unless the tables "
            "give limits. A tie with the best pair counts as best."
        )
    return tuple(assumptions)


def changes_table(instance: Instance, plan: Plan) -> Table:
    """Dearest first."""
    network, lever, values = instance.network, instance.lever, values_of(instance, plan)
    old, new = (each.reshape(len(values), -1) for each in (lever.present, values))
    costs = lever.costs(values).reshape(len(values), -1).sum(axis=1)
    items = sorted(np.flatnonzero((old != new).any(axis=1)).tolist(), key=lambda item: -costs[item])
    rows: list[list[Cell]] = [
        [
            *_names(network, item, instance.change == "lengths"),
            *old[item].tolist(),
            *new[item].tolist(),
            float(costs[item]),
        ]
        for item in items
    ]
    columns = {
        "weights": ("id", "label", "demand before", "demand after"),
        "lengths": ("source", "target", "length before", "length after"),
        "coordinates": ("id", "label", "x before", "y before", "x after", "y after"),
    }
    return Table("Changes", (*columns[instance.change], "cost"), rows)


def _names(network: Network, item: int, is_link: bool) -> tuple[str, ...]:
    if is_link:
        return network.ids_of((network.sources[item], network.targets[item]))
    return network.ids[item], network.labels[item]


def tables(solved: Solved[Settings, Plan]) -> list[Table]:
    network, plan, (before, after) = solved.network, solved.result.decision, before_and_after(solved)
    names, distances = after.names, np.sort(after.distances, axis=0).tolist()
    facilities = [names[0] if first else names[1] for first in after.at_first]
    ids = after.instance.siting.customer_ids(range(network.node_count))
    rows = zip(ids, network.labels, after.instance.demands.tolist(), facilities, *distances, strict=True)
    columns = ("id", "label", "demand", "facility", "distance", "distance to backup")
    changes = [changes_table(before.instance, plan)] if plan and before.instance.goal != "pair" else []
    return [*changes, Table("Customers", columns, list(compress(rows, after.instance.siting.is_customer)))]
