"""A method's steps: the seeds that it was considering, who was still in play, and why a bound moved."""

from itertools import pairwise

import numpy as np

from countermove.arrays import Ints
from countermove.figures.influence.chances import plan_marks, seed_marks
from countermove.figures.influence.goal_steps import caption_of, has_own_steps
from countermove.figures.influence.layout import Layout, layout_of
from countermove.figures.influence.words import Answer
from countermove.figures.network import node_marks
from countermove.figures.replay import Frame, Replay, Trace
from countermove.figures.style import HIGHLIGHT, NEUTRAL, faded
from countermove.network import Network
from countermove.solving import Step
from countermove.text import PEOPLE, count, listing, number

_CAPTIONS = {
    "opening": "To begin with, the best connected: {seeds} reach {tried}.",
    "priced": "With what seeds would reach twice marked down, no plan passes {upper}. {in_play}",
    "improved": "A search among the candidates finds {seeds}, who reach {tried}.",
    "sifted": "Every plan that might have passed {upper} was tried, and none does.",
    "branch": "Branch {explored} {family}. What is left to explore reaches at most {upper}.",
    "finished": "No other seeds can reach more than {upper}, so {seeds} are the best.",
    "multipliers": "At these multipliers {seeds} have the best prices. They reach {tried}, and bound any "
    "plan by {bound}.",
    "master": "Under its cuts so far, the master rates {seeds} at {bound}. They reach {tried}{cuts}.",
    "relaxed": "With seeds allowed in fractions, and those branches closed so far, no plan passes {upper}.",
    "found": "The search finds {seeds}, who reach {tried}.",
    "added": "{newest} adds most, and brings the reach to {tried}. As gains shrink, no plan passes {upper}.",
    "chosen": "The method ends with {seeds}, who reach {tried}.",
}


def retrace(solved: Answer) -> Replay:
    network, steps = solved.network, solved.result.steps
    seeding = solved.result.decision
    is_plain = not has_own_steps(solved)
    if is_plain and seeding and seeding.outlook and not _are_the_answer(steps[-1], seeding.seeds):
        steps = (*steps, Step("chosen", {"seeds": seeding.seeds}, tried=solved.result.value))
    involved = {node for step in steps for nodes in step.nodes.values() for node in nodes}
    layout = layout_of(network, solved.settings, involved)
    ringed = ""
    if any(step.nodes.get("candidates") for step in steps):
        ringed = "Well priced" if solved.result.method == "lagrangian" else "Still in play"
    frames = [
        Frame(
            _marks(layout, step, ringed, solved.settings.has_rumour),
            _caption(network, step, before) if is_plain else caption_of(solved, step),
        )
        for before, step in pairwise((None, *steps))
        if step is not None
    ]
    dots = [_others(layout, np.flatnonzero(layout.scene.shown))] if layout.is_dense else []
    return Replay(layout.ground([*dots, *layout.headings()]), frames)


def _others(layout: Layout, nodes: Ints) -> Trace:
    marks = node_marks(layout.scene, nodes, "Others", NEUTRAL, scale=0.55, legendrank=3)
    if layout.is_dense:
        marks["marker"] |= {"color": faded(NEUTRAL, 0.45), "line": {"width": 0}}
    return layout.crowd(marks)


def _are_the_answer(step: Step, seeds: tuple[str, ...]) -> bool:
    named = step.nodes.get("seeds", ())
    return set(named) <= set(seeds) and _seed_count(step) == len(seeds)


def _seed_count(step: Step) -> int:
    """A step names only some of many seeds."""
    return int(next(iter(step.numbers.get("seeds", ())), 0) or len(step.nodes.get("seeds", ())))


def _marks(layout: Layout, step: Step, ringed: str, is_rumour: bool) -> list[Trace]:
    scene = layout.scene
    seeds, candidates = (
        scene.network.indices_of(step.nodes.get(role, ())) for role in ("seeds", "candidates")
    )
    # Many dots are in the ground, once, and not in every frame.
    traces = [] if layout.is_dense else [_others(layout, np.setdiff1d(np.flatnonzero(scene.shown), seeds))]
    if ringed:
        candidates = np.setdiff1d(candidates, seeds)
        rings = node_marks(
            scene, candidates, ringed, HIGHLIGHT, symbol="circle-open", labelled=False, legendrank=2
        )
        rings["marker"]["line"] = {"width": 2}
        traces.append(rings)
    if is_rumour:
        return [*traces, *plan_marks(scene, seeds, scene.network.indices_of(step.nodes.get("blocked", ())))]
    return [*traces, seed_marks(scene, seeds, "Seeds considered")]


def _caption(network: Network, step: Step, before: Step | None) -> str:
    seeds = network.labels_of(step.nodes.get("seeds", ()))
    facts = {name: values[0] or 0 for name, values in step.numbers.items() if values}
    left, cuts = int(facts.get("in_play", 0)), int(facts.get("cuts", 0))
    unnamed = _seed_count(step) - len(seeds)
    names = listing([*seeds, *[""] * unnamed], 4)
    family = f"keeps {names}, and " if seeds else ""
    words = _CAPTIONS[step.kind].format(
        seeds=names,
        newest=listing(seeds[-1:]),
        tried=number(step.tried),
        upper=number(step.at.upper_bound),
        bound=number(facts.get("bound")),
        in_play=f"{count(left, *PEOPLE)} could still be in a better plan."
        if left
        else "Nobody is left in play.",
        explored=number(facts.get("explored")),
        family=f"{family}may take any of {count(left, 'candidate')}",
        cuts=f", so {count(cuts, 'scenario')} get a new cut" if cuts else "",
    )
    words += f" Only {len(seeds):,} of the seeds are drawn." * (unnamed > 0)
    rose = before is not None and (step.at.lower_bound or 0) > (before.at.lower_bound or 0)
    return f"{words} Better seeds turned up on the way." if rose and step.tried is None else words
