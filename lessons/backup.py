"""Failures pull facilities together."""

from dataclasses import replace

import numpy as np
import plotly.graph_objects as go

from core.backup import PROBLEM, Plan, Settings, build_instance
from core.network.samples import load_sample
from core.network.siting import siting_of
from core.solving import Solved
from core.text import number, percent
from figures.backup.service_map import framed, scene_for, service_traces
from figures.backup.sides import sides
from figures.backup.situation import Service
from figures.moves import Move, Outcome, Score
from lessons.parts import Lesson, Topic, proved, whole

SETTINGS = Settings(failure=0.4)


def _served(pair: tuple[str, ...]) -> tuple[str, float, go.Figure]:
    """A pair's name, the expected trip of an average person, and its map."""
    instance = build_instance(load_sample("us-cities"), replace(SETTINGS, pair=pair))
    service, scene = Service(instance), scene_for(instance)
    picture = framed(scene, service_traces(scene, service, float(instance.demands.max())))
    picture.update_traces(name="Depot", selector={"name": "Best pair"})
    return service.in_words, service.travel / instance.demands.sum(), picture


def _km(distance: float) -> str:
    return f"{number(distance, 0)} km"


def prepare(**_signals: object) -> Lesson:
    network = load_sample("us-cities")
    pairs = [proved(PROBLEM, network, each)[0].pair for each in (replace(SETTINGS, failure=0.0), SETTINGS)]
    (hopeful, hopeful_trip, hopeful_map), (prudent, prudent_trip, prudent_map) = map(_served, pairs)
    far, near = (siting_of(network).distances(ends)[0, ends[1]] for ends in map(network.indices_of, pairs))
    solved = Solved(network, SETTINGS, proved(PROBLEM, network, SETTINGS)[2])
    return Lesson(
        solved,
        replace(whole(sides(solved)[0], "Choose the places of your 2 depots."), play=play),
        setting=(
            f"Two depots serve these cities. If they never failed, they would belong at {hopeful}, "
            f"{_km(far)} apart. But each fails with a probability of {percent(SETTINGS.failure)}, never both "
            "at once, and its customers then go to the other."
        ),
        board=hopeful_map,
        question="Where do the depots belong now?",
        guesses=("Further apart, to spread the risk", "Just as far apart", "Closer together"),
        right_guess=1 + int(np.sign(far - near)),
        moral="Failures pull facilities together",
        why=(
            f"The best pair is now {prudent}, {_km(near)} apart instead of {_km(far)}. The expected trip is "
            f"{_km(prudent_trip)}, against {_km(hopeful_trip)} for the pair that ignores failures. A depot "
            "that must sometimes serve everyone cannot stand far from the middle."
        ),
        exhibits=(
            (f"Ignoring failures: {_km(hopeful_trip)}", hopeful_map),
            (f"Planning for them: {_km(prudent_trip)}", prudent_map),
        ),
    )


def play(solved: Solved[Settings, Plan], move: Move, **_signals: object) -> Outcome:
    assert solved.result.decision is not None
    (name, trip, picture), (_, best, _) = _served(move), _served(solved.result.decision.pair)
    text = f"You build at {name}. Each city uses its nearer depot, and the other when that one fails."
    return Outcome(text, picture, Score("trip in km", trip, best, higher_wins=False))


TOPIC = Topic("Where two depots belong", "backup", "us-cities", prepare)
