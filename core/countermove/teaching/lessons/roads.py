"""The busiest road is not the one to protect."""

from dataclasses import replace

from countermove.figures.fortification.resilience.answer import answer_of
from countermove.figures.fortification.resilience.sides import sides, state_picture
from countermove.figures.replay import Replay
from countermove.figures.style import OURS_LIGHT, faded
from countermove.problems.fortification import PROBLEM, Settings
from countermove.problems.fortification.resilience.evaluation import purchases_of
from countermove.problems.fortification.resilience.purchases import Purchases
from countermove.problems.fortification.resilience.what_if import State, normal_state
from countermove.problems.fortification.settings import ROADS
from countermove.reading.samples import load_sample
from countermove.solving import Solved
from countermove.teaching.lessons.parts import Lesson, Note, Topic, proved, whole
from countermove.text import percent

SETTINGS = Settings(facilities=("Ashby",), targets=ROADS, protect=1, attack=1)
_RIVER = {"x": [52, 49.5, 51, 48.5, 50, 47.5], "y": [42, 33, 24, 14, 6, -3]}


def _with_river(picture: Replay) -> Replay:
    assert picture.ground is not None
    line = {"color": faded(OURS_LIGHT, 0.35), "width": 9, "shape": "spline"}
    river = {**_RIVER, "name": "River", "mode": "lines", "line": line, "hoverinfo": "skip", "meta": "rivers"}
    return replace(picture, ground=picture.ground | {"data": [river, *picture.ground["data"]]})


def prepare(**_signals: object) -> Lesson:
    network = load_sample("river-valley")
    plan, cost, result = proved(PROBLEM, network, SETTINGS)
    solved = Solved(network, SETTINGS, result)
    answer = answer_of(solved)
    model, trip, normal = answer.model, answer.wording.trip, normal_state(answer.model)
    first, name = len(model.assets.sites), model.assets.label
    busiest = first + int(normal.traffic[first:].argmax())
    (best,) = purchases_of(model, plan.defence).protected
    cut = {road: State(model, Purchases(), frozenset([road])) for road in (busiest, best)}
    share = {road: percent(normal.traffic[road] / model.demands.sum()) for road in cut}
    side = replace(sides(solved)[0], tempting=(model.assets.key(busiest),))
    return Lesson(
        solved,
        whole(side, "Click the road to protect."),
        setting=(
            f"One depot, at Ashby, supplies {len(model.customers)} towns by the shortest roads, for an "
            f"average trip of {trip(normal.cost)}. The busiest road, {name(busiest)}, carries "
            f"{share[busiest]} of the demand. You can protect one road. An attacker will see which, and cut "
            "another."
        ),
        board=_with_river(state_picture(normal)),
        question="Which road should you protect?",
        guesses=(f"The busiest: {name(busiest)}", "A much quieter road"),
        right_guess=int(best != busiest),
        moral="The busiest road is not the one to protect",
        why=(
            f"{name(busiest)} has good roads beside it, so cutting it makes the trip only "
            f"{trip(cut[busiest].cost)}. The bridge {name(best)} carries just {share[best]}, but its detour "
            f"is long: cut, it makes the trip {trip(cut[best].cost)}. Protecting it holds the worst case to "
            f"{trip(cost)}. What a road is worth is its traffic times its detour."
        ),
        exhibits=tuple(
            (f"{title} cut: {trip(cut[road].cost)}", _with_river(state_picture(cut[road], is_half=True)))
            for title, road in (("The busiest road", busiest), ("The bridge", best))
        ),
    )


NOTE = Note(
    aim="A road matters by what its loss would cost, which depends on its detour as much as its traffic.",
    mistake="Ranking the roads by the traffic that they carry today.",
    questions=(
        "With two cuts, is the bridge still the first road to protect?",
        "Would a second depot across the river do more good than protecting any road?",
    ),
)
TOPIC = Topic("Which road to protect", "fortification", "river-valley", prepare, NOTE)
