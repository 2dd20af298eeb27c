"""The answer's picture, step by step."""

from countermove.figures.fortification.costs import NORMAL_SERVICE, Answer, answer_of
from countermove.figures.fortification.service_map import ServiceMap
from countermove.figures.fortification.words import share_in_words
from countermove.figures.replay import Frame, Replay
from countermove.problems.fortification import Defence, Plan, Settings, System, evaluate
from countermove.problems.fortification.evaluation import full_sites, loads_of, service_without
from countermove.solving import Solved
from countermove.text import listing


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
