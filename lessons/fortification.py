"""Protecting the attacker's favourite targets is not best."""

from dataclasses import replace

from core.fortification import PROBLEM, Defence, Plan, Settings, System, evaluate, system_of
from core.fortification.what_if import worst_attack
from core.network.samples import load_sample
from figures.fortification.costs import NORMAL_SERVICE, Ruler, exceeds
from figures.fortification.service_map import ServiceMap
from figures.fortification.words import named
from lessons.parts import Lesson, Pick, Reply, Topic, proved

SETTINGS = Settings(open_count=10, protect=2, attack=2)


def _solved() -> tuple[System, Plan, float]:
    network = load_sample("us-cities")
    plan, cost, _ = proved(PROBLEM, network, SETTINGS)
    return system_of(network, SETTINGS, plan), plan, cost


def prepare(**_signals: object) -> Lesson:
    system, plan, cost = _solved()
    network, drawing, ruler, greedy = system.network, ServiceMap(system), Ruler(system), plan.greedy
    assert greedy is not None
    greedy_cost, favourites = evaluate(system, greedy), named(network, greedy.protected)
    return Lesson(
        setting=(
            f"Each city uses the nearest of {system.size} depots, for an average trip of "
            f"{ruler.trip(ruler.normal)}. An attacker can destroy {system.attack}. Unhindered, it would "
            f"take {favourites}, making the trip {ruler.trip(evaluate(system, plan.unprotected))}. You can "
            f"protect {system.protect}, and it will see which."
        ),
        board=drawing.figure(NORMAL_SERVICE),
        question="Which should you protect?",
        guesses=(f"Its favourite targets: {favourites}", "Not both of those"),
        right_guess=int(exceeds(greedy_cost, cost)),
        move=Pick("Depots to protect", drawing.scene, system.facilities, system.protect),
        moral="Protecting the attacker's favourite targets is not best",
        why=(
            f"With {favourites} protected, the attacker turns to {named(network, greedy.attacked)}, and the "
            f"trip is {ruler.trip(greedy_cost)}. Protecting {named(network, plan.protected)} holds it to "
            f"{ruler.trip(cost)}. An attack hurts most by taking a depot together with its stand-in. One "
            "shield spoils such a pair, so the next is better spent on another."
        ),
        exhibits=(
            (f"The favourites protected: {ruler.trip(greedy_cost)}", drawing.half_width_figure(greedy)),
            (f"The best plan: {ruler.trip(cost)}", drawing.half_width_figure(plan.defence)),
        ),
    )


def play(move: tuple[str, ...], **_signals: object) -> Reply:
    system, _, cost = _solved()
    ruler = Ruler(system)
    reply: Defence = worst_attack(system.network, replace(SETTINGS, facilities=system.facilities), move)
    return Reply(
        f"You protect {named(system.network, move)}. The attacker destroys "
        f"{named(system.network, reply.attacked)}.",
        ServiceMap(system).figure(reply),
        f"Trip in{ruler.unit}",
        ruler.average(evaluate(system, reply)),
        ruler.average(cost),
        higher_wins=False,
    )


TOPIC = Topic("What to protect", "fortification", prepare, play)
