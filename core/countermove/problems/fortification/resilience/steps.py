"""The plan that the search was considering at a step of its proof."""

from itertools import chain

from countermove.problems.fortification.evaluation import Defence
from countermove.solving import Step

_SITES, _ROADS = ("protected", "attacked", "opened", "expanded"), ("protected_roads", "attacked_roads")


def step_of(kind: str, defence: Defence, tried: float | None = None) -> Step:
    """Its roles are the defence's fields. Roads are listed by their ends, two by two."""
    nodes = {role: getattr(defence, role) for role in _SITES}
    nodes |= {role: tuple(chain(*getattr(defence, role))) for role in _ROADS}
    return Step(kind, {role: ids for role, ids in nodes.items() if ids}, tried=tried)


def defence_at(step: Step) -> Defence:
    protected, attacked, opened, expanded = (step.nodes.get(role, ()) for role in _SITES)
    ends = (step.nodes.get(role, ()) for role in _ROADS)
    protected_roads, attacked_roads = (tuple(zip(each[::2], each[1::2], strict=True)) for each in ends)
    is_proved = step.kind != "guessed"
    return Defence(protected, attacked, is_proved, opened, expanded, protected_roads, attacked_roads)
