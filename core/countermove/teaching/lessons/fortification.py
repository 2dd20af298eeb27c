"""Protecting the attacker's favourite targets is not best."""

from countermove.figures.fortification.costs import NORMAL_SERVICE, CostScale, exceeds
from countermove.figures.fortification.service_map import ServiceMap
from countermove.figures.fortification.sides import sides
from countermove.figures.fortification.words import named
from countermove.problems.fortification import PROBLEM, Settings, evaluate, system_of
from countermove.reading.samples import load_sample
from countermove.solving import Solved
from countermove.teaching.lessons.parts import Lesson, Note, Topic, proved, whole

SETTINGS = Settings(open_count=10, protect=2, attack=2)


def prepare(**_signals: object) -> Lesson:
    network = load_sample("us-cities")
    plan, cost, result = proved(PROBLEM, network, SETTINGS)
    system, solved = system_of(network, SETTINGS, plan), Solved(network, SETTINGS, result)
    drawing, scale, greedy = ServiceMap(system), CostScale(system), plan.greedy
    assert greedy is not None
    greedy_cost, favourites = evaluate(system, greedy), named(network, greedy.protected)
    return Lesson(
        solved,
        whole(sides(solved)[0], f"Choose {system.protect} depots to protect."),
        setting=(
            f"Each city uses the nearest of {system.size} depots, for an average trip of "
            f"{scale.trip(scale.normal)}. An attacker can destroy {system.attack}. Unhindered, it would "
            f"take {favourites}, making the trip {scale.trip(evaluate(system, plan.unprotected))}. You can "
            f"protect {system.protect}, and it will see which."
        ),
        board=drawing.still(NORMAL_SERVICE),
        question="Which should you protect?",
        guesses=(f"Its favourite targets: {favourites}", "Not both of those"),
        right_guess=int(exceeds(greedy_cost, cost)),
        moral="Protecting the attacker's favourite targets is not best",
        why=(
            f"With {favourites} protected, the attacker turns to {named(network, greedy.attacked)}, and the "
            f"trip is {scale.trip(greedy_cost)}. Protecting {named(network, plan.protected)} holds it to "
            f"{scale.trip(cost)}. An attack hurts most by taking a depot together with its stand-in. One "
            "shield spoils such a pair, so the next is better spent on another."
        ),
        exhibits=(
            (
                f"The favourites protected: {scale.trip(greedy_cost)}",
                drawing.still(greedy, is_half=True),
            ),
            (f"The best plan: {scale.trip(cost)}", drawing.still(plan.defence, is_half=True)),
        ),
    )


NOTE = Note(
    aim="A protection is judged by the worst attack that it leaves open, not by the one that it stops.",
    mistake="Protecting both of the attacker's favourite targets. One shield already spoils that attack.",
    questions=(
        "If depots failed at random, with nobody choosing, would the same two be worth protecting?",
        "Must the best three to protect include the best two? Test it under Does it hold?",
    ),
)
TOPIC = Topic("What to protect", "fortification", "us-cities", prepare, NOTE)
