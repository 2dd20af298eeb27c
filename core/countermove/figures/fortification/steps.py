"""A method's steps: the protection that it was considering, the attack on it, and why a bound moved."""

import numpy as np

from countermove.figures.fortification.costs import CostScale
from countermove.figures.fortification.service_map import ServiceMap, placements
from countermove.figures.fortification.words import named
from countermove.figures.replay import Frame, Replay
from countermove.figures.style import NEUTRAL
from countermove.figures.travel import wording_of
from countermove.problems.fortification import Defence, Plan, Settings, System, system_of
from countermove.solving import Result, Solved, Step

_UNDER_ATTACK = {
    "improved": "With {ours} protected, the worst attack destroys {theirs}: {cost}, the best so far.",
    "beaten": "With {ours} protected, destroying {theirs} costs {cost}: no better than the best so far.",
    "guessed": "With {ours} protected, destroying {theirs} costs {cost}. A worse attack may exist.",
    "blocked": "No plan that we can afford blocks all the attacks met so far that cost {lower} or more.",
    "finished": "Every plan leaves open an attack that costs {upper} or more, so protecting {ours} is best.",
}
_UNDER_CHANCE = {
    "improved": "Protecting {ours} has an expected cost of {cost}, the best so far.",
    "relaxed": "Letting a site be protected in part, and favouring {ours}, no plan costs less than {lower}.",
    "branched": "It looks into the plans that protect {ours}{barred}. No plan left costs less than {lower}.",
    "finished": "No plan is left that could cost less, so protecting {ours} is best.",
}
_WHILE_PLACING = {
    "placed": "Opening {sites} costs {upper}, the best so far.",
    "priced": "With a price on each customer, {sites} earn most. No placement costs less than {lower}.",
    "narrowed": "Those prices rule out some of the sites. No placement costs less than {lower}.",
    "branched": "It tries a site open and closed, and here favours {sites}. None costs less than {lower}.",
    "finished": "No placement is left that could cost less.",
}
_BLOCKED = " No plan blocks all the attacks met so far that cost {lower} or more."


def only_placed(result: Result[Plan]) -> bool:
    """With nothing to defend against, the status, the bounds and the steps are the placement's."""
    return any("facilities" in step.nodes for step in result.steps)


def retrace(solved: Solved[Settings, Plan]) -> Replay:
    steps, plan = solved.result.steps, solved.result.decision
    if plan is None:
        return placements(
            solved.network, [(solved.settings.facilities or (), "")] * len(steps), solved.settings
        )
    if only_placed(solved.result):
        return _retrace_placing(solved, plan)
    system = system_of(solved.network, solved.settings, plan)
    drawing, scale = ServiceMap(system), CostScale(system)
    has_bars = any(step.nodes.get("barred") for step in steps)
    frames = []
    for before, step in zip((steps[0], *steps), steps, strict=False):
        traces = drawing.changes(Defence(step.nodes.get("protected", ()), step.nodes.get("attacked", ())))
        if has_bars:
            barred = np.array(system.sites_of(step.nodes.get("barred", ())), int)
            traces.append(drawing.rings(barred, "Left unprotected", NEUTRAL, "circle-x-open", 18))
        frames.append(
            Frame(traces, _caption(system, scale, step, step.at.lower_bound != before.at.lower_bound))
        )
    return Replay(drawing.ground(with_customers=True), frames)


def _retrace_placing(solved: Solved[Settings, Plan], plan: Plan) -> Replay:
    network, steps = solved.network, solved.result.steps
    say, frames = wording_of(network, solved.settings).display_unit("").say, []
    for step in steps:
        sites = plan.facilities if step.kind == "finished" else step.nodes["facilities"]
        bounds = {"lower": say(step.at.lower_bound), "upper": say(step.at.upper_bound)}
        frames.append((sites, _WHILE_PLACING[step.kind].format(sites=named(network, sites), **bounds)))
    return placements(network, frames, solved.settings)


def _caption(system: System, scale: CostScale, step: Step, has_risen: bool) -> str:
    words = (_UNDER_ATTACK if system.failures is None else _UNDER_CHANCE)[step.kind]
    if has_risen and system.failures is None and step.tried is not None:
        words += _BLOCKED
    say = scale.wording.display_unit("").say
    ours, theirs, barred = (
        named(system.network, step.nodes.get(role, ())) for role in ("protected", "attacked", "barred")
    )
    return words.format(
        ours=ours,
        theirs=theirs,
        barred=f" but not {barred}" if step.nodes.get("barred") else "",
        cost=say(step.tried),
        lower=say(step.at.lower_bound),
        upper=say(step.at.upper_bound),
    )
