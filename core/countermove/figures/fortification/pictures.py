"""The answer's picture, step by step, and random outages played against a plan."""

from dataclasses import replace

from countermove.figures.fortification.costs import NORMAL_SERVICE, Answer, CostScale, answer_of
from countermove.figures.fortification.service_map import ServiceMap
from countermove.figures.fortification.words import named, share_in_words
from countermove.figures.replay import Frame, Replay, Trace
from countermove.figures.style import NEUTRAL, OURS, RIVAL, chart_layout, escape
from countermove.problems.fortification import Defence, Plan, Settings, System, evaluate
from countermove.problems.fortification.evaluation import cost_without, full_sites, loads_of, service_without
from countermove.problems.fortification.what_if import draw_outages
from countermove.solving import Solved
from countermove.text import listing

OUTAGES = 20


def picture(solved: Solved[Settings, Plan]) -> Replay:
    answer = answer_of(solved)
    system, plan, drawing = answer.system, answer.plan, ServiceMap(answer.system)
    frames = [
        Frame(drawing.traces(stage), _strain(system, stage), f"{step}. {name}\n{_trip(answer, stage)}")
        for step, (name, stage) in enumerate(_stages(answer).items(), 1)
    ] or [Frame(drawing.traces(plan.defence), _strain(system, plan.defence))]
    return Replay(drawing.ground(), frames, len(frames) - 1, milliseconds=2200)


def _stages(answer: Answer) -> dict[str, Defence]:
    plan = answer.plan
    if answer.by_chance:
        return {"Unprotected": plan.unprotected, "The protection": plan.defence} if plan.protected else {}
    if not answer.system.attack:
        return {}

    def worst(defence: Defence) -> str:
        return "Worst attack" if defence.attack_proved else "Worst attack found"

    stages = {"Normal service": NORMAL_SERVICE, f"{worst(plan.unprotected)}, unprotected": plan.unprotected}
    if plan.protected:
        stages["The protection"] = Defence(plan.protected, ())
        stages[f"{worst(plan.defence)} that is left"] = plan.defence
    return stages


def _trip(answer: Answer, stage: Defence) -> str:
    trip = answer.scale.trip(evaluate(answer.system, stage))
    return f"{'expected' if answer.by_chance else 'average'} trip {trip}"


def _strain(system: System, stage: Defence) -> str:
    """Who is full, and who goes unserved."""
    network, service = system.network, service_without(system, system.sites_of(stage.attacked))
    words = []
    if system.capacities is not None:
        full = system.ids_of(full_sites(system, service).tolist())
        words.append(f"Full: {listing(network.labels_of(full))}." if full else "No facility is full.")
    if lost := loads_of(system, service)[-1]:
        trips = (service.sites == system.nobody).nonzero()[0]
        rows = service.customers[trips[(-service.amounts[trips]).argsort(kind="stable")]]
        names = listing([network.labels[node] for node in system.customers[rows]], most=4)
        words.append(f"Unserved: {share_in_words(lost / system.demands.sum())} of demand, in {names}.")
    return " ".join(words)


def outages(system: System, protected: tuple[str, ...], seed: int) -> Replay:
    """Random occasions under a system's chances, each beside what it would have cost unprotected."""
    drawing, scale, shielded = ServiceMap(system), CostScale(system), set(system.sites_of(protected))
    draws = draw_outages(system, OUTAGES, seed)
    downs = [system.ids_of(set(each) - shielded) for each in draws]
    costs = [cost_without(system, system.sites_of(each)) for each in downs]
    bare = [cost_without(system, each) for each in draws]
    frames = []
    for place, (draw, down, cost) in enumerate(zip(draws, downs, costs, strict=True)):
        words = f"Down: {named(system.network, down)}." if down else "Nothing is down."
        if saved := system.ids_of(shielded.intersection(draw)):
            words += f" Protection saved {named(system.network, saved)}."
        words += f" The average trip is {scale.trip(cost)}." if cost < float("inf") else ""
        defence = Defence(protected, down)
        caption = f"{words} {_strain(system, defence)}".strip()
        frames.append(Frame(drawing.changes(defence, with_risks=False), caption, until=place + 1.5))
    expected = evaluate(system, Defence(protected, ()))
    per_trip = scale.wording.stretch / scale.wording.demand

    def dots(values: list[float], name: str, colour: str, symbol: str) -> Trace:
        y = [each * per_trip if each < float("inf") else None for each in values]
        marker = {"color": colour, "symbol": symbol, "size": 8}
        points = {"x": list(range(1, OUTAGES + 1)), "y": y, "customdata": list(range(OUTAGES))}
        return points | {"name": name, "mode": "markers", "marker": marker, "hoverinfo": "y"}

    level: Trace = {
        "x": [0.5, OUTAGES + 0.5],
        "y": [expected * per_trip] * 2,
        "mode": "lines",
        "hoverinfo": "y",
    }
    level |= {"name": "Expected", "line": {"color": NEUTRAL, "dash": "dash"}}
    data = [level, dots(bare, "Unprotected", RIVAL, "circle-open"), dots(costs, "This plan", OURS, "circle")]
    layout = chart_layout("Random occasion", escape(scale.wording.distance_title("Average trip")))
    chart = {"data": data, "layout": layout, "veil_end": OUTAGES + 0.5}
    frames = [replace(frame, label=f"{place} of {OUTAGES}") for place, frame in enumerate(frames, 1)]
    return Replay(drawing.ground(with_customers=True), frames, OUTAGES - 1, chart, 0.32, plays=True)
