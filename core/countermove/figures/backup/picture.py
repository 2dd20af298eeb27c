"""The answer's picture: before and after a plan, then who goes where when a facility fails."""

from collections.abc import Sequence

import numpy as np

from countermove.figures.backup.changes import change_traces
from countermove.figures.backup.service_map import framed, marks, scene_for, service_marks
from countermove.figures.backup.situation import Answer, Service, before_and_after, relative, wording_for
from countermove.figures.network import Scene
from countermove.figures.replay import Frame, Replay, Trace
from countermove.figures.style import OURS, RIVAL, YOURS
from countermove.figures.travel import TravelWording
from countermove.problems.backup.obstacle import obstacle_of

_MOST_FAILURES = 5


def picture(solved: Answer) -> Replay:
    (before, after), plan, wording = before_and_after(solved), solved.result.decision, wording_for(solved)
    instance, obstacle = before.instance, obstacle_of(solved.result)
    checks = (plan.check_before, plan.check_after) if plan else (None, None)
    rivals = [() if not check or check.passed else check.best_pair for check in checks]
    if obstacle is not None:
        rivals = [obstacle.rival] * 2
    featured = [*instance.network.indices_of((*rivals[0], *rivals[1])).tolist(), *before.hosts]
    scene = scene_for(instance, wording, featured, instance.demands != after.instance.demands)
    largest = float(max(instance.demands.max(), after.instance.demands.max()))
    whose = ("Your pair", YOURS)
    if instance.goal == "pair":
        whose = ("Best pair" if instance.count == 2 else "Facility", OURS)

    def drawn(service: Service, failed: int | None = None, with_ways: bool = True) -> list[Trace]:
        return service_marks(scene, service, wording, whose, failed, largest, with_ways)

    if after is before:
        traces = drawn(after) + rival_marks(scene, rivals[1], "A better pair")
        frames = [
            Frame(traces, _usual(after, wording), "Both working" if instance.count == 2 else "All working")
        ]
    else:
        under, over = change_traces(scene, instance, after.instance, wording)
        traces = [*under, *drawn(after, with_ways=instance.change == "weights"), *over]
        frames = [
            Frame(
                drawn(before) + rival_marks(scene, rivals[0], "Best pair before"),
                _usual(before, wording),
                "Before",
            ),
            Frame(traces + rival_marks(scene, rivals[1], "Best pair after"), _usual(after, wording), "After"),
        ]
    start = len(frames) - 1
    for failed in _costliest_failures(after):
        name, travel = after.names[failed], after.usual_travel + after.losses[failed]
        caption = (
            f"Without {name}, {wording.noun} comes to {wording.total(travel)} "
            f"({relative(travel, after.usual_travel)})."
        )
        frames.append(Frame(drawn(after, failed), caption, f"{name} fails"))
    return framed(scene, frames, start, instance.sites)


def rival_marks(scene: Scene, pair: Sequence[str], name: str) -> list[Trace]:
    return [marks(scene.points[scene.network.indices_of(pair)], name, RIVAL, "diamond-open")] if pair else []


def _usual(service: Service, wording: TravelWording) -> str:
    return f"While nothing fails, {wording.noun} comes to {wording.total(service.usual_travel)}."


def _costliest_failures(service: Service) -> list[int]:
    """Two at one place cover for each other."""
    alone = [facility for facility, count in service.places.items() if count == 1 and service.has_backups]
    return [alone[each] for each in np.argsort(-service.losses[alone], kind="stable")[:_MOST_FAILURES]]
