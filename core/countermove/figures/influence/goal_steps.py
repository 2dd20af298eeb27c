"""The captions of the steps for a target, a floor, a rumour and the true expectation."""

from countermove.figures.influence.words import Answer
from countermove.solving import Step
from countermove.text import PEOPLE, count, listing, number

_CAPTIONS = {
    "opening": "To begin with, the best connected: {plan}{outcome}.",
    "planned": "The search finds {plan}{outcome}.",
    "nearest": "No plan that meets the goal has been found. The nearest is {plan}.",
    "bounded": "With {nodes} allowed in fractions, no plan {beats}. {in_play}",
    "explored": "After {explored}, no plan that is left to explore {beats}.",
    "proved": "No plan {beats}, so {plan} is the best on the sample.",
    "out-of-reach": "No plan meets the goal. The nearest found is {plan}.",
    "grown": "On {sample} the choice is {plan}, with a reach there of {sampled}. {fresh}",
    "margin": "To meet the goal with a margin, the choice is {plan}. {fresh}",
    "certified": "The answer is {plan}, scored on many more fresh scenarios. {fresh}",
}


def has_own_steps(solved: Answer) -> bool:
    return bool(solved.settings.has_goal or solved.settings.has_rumour or solved.result.confidence)


def caption_of(solved: Answer, step: Step) -> str:
    settings, is_rumour = solved.settings, solved.settings.has_rumour
    facts = {name: values[0] or 0 for name, values in step.numbers.items() if values}
    named = solved.network.labels_of(step.nodes.get("blocked" if is_rumour else "seeds", ()))
    names = listing([*named, *[""] * (int(facts.get("chosen", 0)) - len(named))], 4)
    bound = number(step.at.lower_bound if is_rumour or settings.has_target else step.at.upper_bound)
    beats = f"leaves less than {bound}" if is_rumour else f"passes {bound}"
    result = f"{'leaves' if is_rumour else 'reaches'} {number(step.tried)}"
    fresh = f"On fresh scenarios it {result}."
    if settings.has_target:
        beats, result = f"meets the goal for less than {bound}", f"meets the goal for {number(step.tried)}"
        fresh = f"It costs {number(step.tried)}."
    sets, scenarios = (int(facts.get(name, 0)) for name in ("reverse_sets", "scenarios"))
    return _CAPTIONS[step.kind].format(
        plan=f"{'blocking' if is_rumour else 'seeding'} {names}",
        outcome=", which misses the goal" if step.tried is None else f", which {result}",
        nodes="blocks" if is_rumour else "seeds",
        beats=beats,
        in_play=f"{count(int(facts.get('in_play', 0)), *PEOPLE)} could still be in a better plan.",
        explored=count(int(facts.get("explored", 0)), "branch", "branches"),
        sample=count(sets, "reverse-reachable set") if sets else count(scenarios, "scenario"),
        sampled=number(facts.get("sampled")),
        fresh=fresh,
    )
