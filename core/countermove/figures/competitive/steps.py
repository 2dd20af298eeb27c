"""A method's steps: the seeds that it was considering, the reply to them, and why a bound moved."""

import numpy as np

from countermove.figures.competitive.spread import ground_for, state_marks
from countermove.figures.competitive.words import seeds_in_words
from countermove.figures.network import Scene, node_marks, scene_of
from countermove.figures.replay import Frame, Replay, Trace
from countermove.figures.style import HIGHLIGHT
from countermove.problems.competitive import Game, Plan, Settings, build_game
from countermove.problems.competitive.evaluation import simulate
from countermove.solving import Solved, Step
from countermove.text import number

_CAPTIONS = {
    "ceiling": "No plan earns more than winning everyone at the best price.",
    "tried": "Seeding {ours} earns {profit} against {theirs}. The rival may yet do better.",
    "refuted": "Against {theirs}, seeding {ours} earns only {profit}: no more than is already guaranteed.",
    "assured": "No reply can hold seeding {ours} below {lower}.",
    "capped": "Counting the most that each further seed could add, no plan earns more than {upper}.",
    "proved": "Against {theirs}, which is proved the rival's best, seeding {ours} earns {profit}.",
    "narrowed": "The best open plans {family}. Against {theirs}, none earns more than {upper}.",
    "master": "Against the replies met so far, the master problem finds at most {upper}, with {ours}.",
    "finished": "Every other plan has a reply that holds it to {upper} or less, so seeding {ours} is best.",
}


def retrace(solved: Solved[Settings, Plan]) -> Replay:
    game, steps = build_game(solved.network, solved.settings), solved.result.steps
    importance = np.zeros(game.size)
    for step in steps:
        importance[game.network.indices_of([node for nodes in step.nodes.values() for node in nodes])] += 1
    scene = scene_of(game.network, importance)
    has_candidates = any(step.nodes.get("candidates") for step in steps)
    frames = [Frame(_marks(scene, game, step, has_candidates), _caption(game, step)) for step in steps]
    return Replay(ground_for(scene, game), frames)


def _marks(scene: Scene, game: Game, step: Step, has_candidates: bool) -> list[Trace]:
    ours, theirs, candidates = (
        game.network.indices_of(step.nodes.get(role, ())) for role in ("leader", "follower", "candidates")
    )
    states = simulate(game, ours, theirs).states
    # A family of plans has no one outcome.
    traces = state_marks(scene, states[0], states[0 if len(candidates) else -1])
    if not has_candidates:
        return traces
    rings = node_marks(scene, candidates, "May be added", HIGHLIGHT, symbol="circle-open", labelled=False)
    rings["marker"]["line"] = {"width": 2.5}
    return [*traces, rings]


def _caption(game: Game, step: Step) -> str:
    ours, theirs = (step.nodes.get(role, ()) for role in ("leader", "follower"))
    family = f"seed {seeds_in_words(game.network, ours)}" if ours else ""
    if candidates := step.nodes.get("candidates"):
        family += f"{' and ' * bool(ours)}may add the ringed {'people' if len(candidates) > 1 else 'person'}"
    return _CAPTIONS[step.kind].format(
        ours=seeds_in_words(game.network, ours),
        theirs=f"the reply {seeds_in_words(game.network, theirs)}" if theirs else "an empty reply",
        family=family or "seed nobody",
        profit=number(step.tried),
        lower=number(step.at.lower_bound),
        upper=number(step.at.upper_bound),
    )
