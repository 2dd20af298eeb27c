"""A method's steps: the places or the changes that it was considering, and why a bound moved."""

from functools import partial

from countermove.figures.backup.changes import change_traces
from countermove.figures.backup.picture import rival_marks
from countermove.figures.backup.service_map import (
    bare_marks,
    facility_marks,
    framed,
    has_names,
    marks,
    scene_for,
    ways,
)
from countermove.figures.backup.situation import (
    ITEMS,
    Answer,
    display_unit,
    places_in_words,
    served_by_ids,
    wording_for,
)
from countermove.figures.network import Scene
from countermove.figures.replay import Frame, Replay, Trace
from countermove.figures.style import HIGHLIGHT, OURS, YOURS
from countermove.figures.travel import TravelWording
from countermove.problems.backup import Instance, build_instance
from countermove.problems.backup.steps import MOST_NAMED, values_at
from countermove.solving import Step
from countermove.text import count

# Beyond so many nodes, a line from every customer in every frame is too much to send.
_MOST_WITH_WAYS = 400
_PLACING = {
    "start": "A first guess, the two sites with most demand: {places} give {tried}.",
    "placed": "Facilities at {places} give {tried}, the best so far.",
    "paired": "Of the pairs with one site in each ringed group, {places} do best: {tried}. No groups "
    "left could beat {lower}, even with a facility at every site.",
    "dismissed": "No pair with one site in each ringed group can beat {places}. No groups left could beat "
    "{lower}, even with a facility at every site.",
    "priced": "Each customer offers a price for service, and the starred sites would earn most. The prices, "
    "less those earnings, show that no placement beats {lower}.",
    "narrowed": "At these prices a facility anywhere else would cost too much: {possible} remain.",
    "branched": "The search splits on one site at a time. The most promising branch, with {possible}, "
    "cannot beat {lower}.",
    "finished": "Every other placement is ruled out, so {places} cannot be beaten.",
}
_CHANGING = {
    "start": "With nothing changed, your pair gives {upper}.",
    "floor": "Even with every change made in full, at no cost, your pair would give {lower}.",
    "improved": "These changes to {items} keep to the budget and give {tried}.",
    "bought": "With the customers divided one way, spending first where a unit saves most gives {tried}.",
    "blended": "At a price of {price} for a unit of budget, each customer finds its own best move. That "
    "proves {lower}; moves that just keep to the budget give {tried}.",
    "searched": "The mixed-integer program has ruled out every choice of routes below {lower}.",
    "swarmed": "The best of the swarm's particles gives {upper}. A swarm proves no lower bound.",
    "settled": "The swarm ends at {upper}, with no proof. Compare it with the exact method for a bound.",
    "iterated": "Each customer steps towards a weighted mean of the two facilities, which gives {tried}.",
    "finished": "No changes within the budget do better than these, to {items}.",
}
_MAKING_BEST = {
    "start": "{standing}{ceiling}",
    "relaxed": "Beating the rivals met so far costs {tried} this way, but then {rival} would win. They "
    "join the rivals.",
    "improved": "These changes to {items} beat every other pair, for {tried}.",
    "divided": "With the customers divided this way, no allowed change beats the rivals met so far.",
    "routed": "Routes are fixed one link at a time. These lengths are the cheapest in one branch; no open "
    "branch costs less than {lower}.",
    "medians": "The paper's program makes each facility a median of its own side, for {tried}.",
    "checked": "Solved from scratch with these changes, {verdict}.",
    "finished": "{ending}",
}


def retrace(solved: Answer) -> Replay:
    instance, steps = build_instance(solved.network, solved.settings), solved.result.steps
    featured = [
        node for step in steps for role in ("facilities", "rival") for node in step.nodes.get(role, ())
    ]
    wording = wording_for(solved)
    scene = scene_for(instance, wording, instance.network.indices_of(featured).tolist())
    draw = _placing if instance.goal == "pair" else partial(_changing, wording)
    frames = [Frame(draw(scene, instance, step), _caption(solved, instance, step)) for step in steps]
    return framed(scene, frames, len(frames) - 1, instance.sites, bare_marks(scene, instance))


def _placing(scene: Scene, instance: Instance, step: Step) -> list[Trace]:
    def ringed(role: str, name: str, colour: str, symbol: str) -> Trace:
        points = scene.points[instance.network.indices_of(step.nodes.get(role, ()))]
        return marks(points, name, colour, symbol, scene.node_size + 6)

    service, traces = served_by_ids(instance, step.nodes["facilities"]), []
    if instance.size <= _MOST_WITH_WAYS:
        served = instance.siting.is_customer & ~service.beyond_reach(service.distances[0])
        traces.append(ways(scene, service, service.choices[0], served, OURS))
    if instance.count == 2:
        traces.append(ringed("first", "One group", HIGHLIGHT, "circle-open"))
        traces.append(ringed("second", "The other", YOURS, "square-open"))
    else:
        traces.append(ringed("possible", "Still possible", HIGHLIGHT, "circle-open"))
        traces.append(ringed("fixed", "Open in this branch", YOURS, "square-open"))
    if instance.size > _MOST_WITH_WAYS:
        return [*traces, marks(scene.points[list(service.hosts)], "Considered", OURS, "star")]
    stars = facility_marks(
        scene, service, list(service.places), "Considered", OURS, named=not has_names(scene)
    )
    return [*traces, stars]


def _changing(wording: TravelWording, scene: Scene, instance: Instance, step: Step) -> list[Trace]:
    under, over = change_traces(scene, instance, instance.changed(values_at(instance, step)), wording)
    places = scene.points[list(instance.own_pair)] if instance.sites is None else instance.sites
    rival = rival_marks(scene, step.nodes.get("rival", ()), "A better pair")
    return [*under, marks(places, "Your pair", YOURS, "star"), *over, *rival]


def _caption(solved: Answer, instance: Instance, step: Step) -> str:
    say, network = display_unit(solved).say, instance.network

    def said(name: str) -> float:
        return next(iter(step.numbers.get(name, ())), 0.0) or 0.0

    words = {"tried": say(step.tried), "lower": say(step.at.lower_bound), "upper": say(step.at.upper_bound)}
    if instance.goal == "pair":
        places = places_in_words(network, step.nodes["facilities"])
        possible = count(int(said("possible")) or len(instance.candidates), "site")
        return _PLACING.get(step.kind, "").format(places=places, possible=possible, **words)
    changed = int(said("changed"))
    words["items"] = count(changed, ITEMS[instance.change])
    part = f" The {MOST_NAMED} largest changes are drawn." * (changed > MOST_NAMED)
    if instance.goal == "travel":
        return _CHANGING.get(step.kind, "").format(price=say(said("price")), **words) + part
    rival = places_in_words(network, step.nodes["rival"]) if "rival" in step.nodes else ""
    is_possible = step.at.upper_bound is not None
    words |= {
        "rival": rival,
        "standing": f"As things stand, {rival} beat your pair." if rival else "No pair beats yours as it is.",
        "ceiling": f" For {words['upper']}, everything can go down to nothing, when all pairs tie."
        * is_possible,
        "verdict": f"{rival} still beat your pair" if rival else "no pair beats yours",
        "ending": f"Nothing cheaper than these changes to {words['items']} beats all the rivals."
        if is_possible
        else "No allowed change beats all the rivals.",
    }
    return _MAKING_BEST.get(step.kind, "").format(**words) + part
