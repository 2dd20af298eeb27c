"""Failures pull facilities together."""

from dataclasses import replace

import numpy as np

from countermove.figures.backup.service_map import map_of
from countermove.figures.backup.sides import sides
from countermove.figures.backup.situation import served_by_ids
from countermove.figures.moves import Move, Outcome, Score
from countermove.figures.replay import Replay
from countermove.figures.style import OURS, YOURS
from countermove.figures.travel import wording_of
from countermove.network.siting import siting_of
from countermove.problems.backup import PROBLEM, Plan, Settings, build_instance
from countermove.reading.samples import load_sample
from countermove.solving import Solved
from countermove.teaching.lessons.parts import Lesson, Note, Topic, proved, whole
from countermove.text import number, percent

SETTINGS = Settings(failure=0.4)


def _served(pair: tuple[str, ...], colour: str = OURS) -> tuple[str, float, Replay]:
    """A pair's name, the expected trip of an average person, and its map."""
    network = load_sample("us-cities")
    service, wording = served_by_ids(build_instance(network, SETTINGS), pair), wording_of(network, SETTINGS)
    return service.in_words, service.travel / wording.demand, map_of(service, wording, ("Depot", colour))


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
        replace(whole(sides(solved)[0], "Choose the places of your 2 depots."), play=play, tempting=pairs[0]),
        setting=(
            f"Two depots serve these cities. If they never failed, they would belong at {hopeful}, "
            f"{_km(far)} apart. But each fails with a probability of {percent(SETTINGS.failure)}, and its "
            "customers then go to the other. We leave out the days on which both are down."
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
    (name, trip, picture), (_, best, _) = _served(move, YOURS), _served(solved.result.decision.pair)
    text = f"You build at {name}. Each city uses its nearer depot, and the other when that one fails."
    return Outcome(text, picture, Score("average trip", trip, best, higher_wins=False, write=_km, unit="km"))


NOTE = Note(
    aim="A backup is worth having only if it is near, so failures trade short daily trips for short detours.",
    mistake="Moving the depots apart to spread the risk. Distance does not make a failure any less likely.",
    questions=(
        "At what chance of failure would you put both depots in one city?",
        "If one storm could close two depots that stand close together, how would the answer change?",
    ),
)
TOPIC = Topic("Where two depots belong", "backup", "us-cities", prepare, NOTE)
