"""A result as a board meets it. The slides and the report's first screen both show this. All plain text."""

from dataclasses import dataclass, replace
from typing import Any

from core.solving import Solved
from core.tables import Table
from core.text import count
from figures.briefing import Comparison
from figures.replay import Replay
from figures.story import Story, View, changes_between, has_answer, settings_in_words, status_line

PINNED = "The pinned result"


@dataclass(frozen=True)
class Summary:
    story: Story
    status: str
    picture: Replay | None
    comparison: Comparison | None
    # The pinned result's headline and figures beside these, and what was changed since.
    against_pinned: Table | None
    changes: tuple[str, ...]
    # The data that the answer rests on, and what to beware of in it.
    data: str
    warnings: tuple[str, ...]
    settings: tuple[str, ...]
    # How the files were read: for whoever checks the work.
    reading_notes: tuple[str, ...]

    @property
    def changed(self) -> str:
        return f"Changed since the pin: {'; '.join(self.changes)}."


def summary_of(
    view: View[Any, Any], solved: Solved[Any, Any], pinned: Solved[Any, Any] | None = None
) -> Summary:
    problem, network, story = view.problem, solved.network, view.story(solved)
    changes = changes_between(problem, pinned, solved) if pinned and has_answer(pinned.result) else []
    pinned, used = pinned if changes else None, problem.used(network, solved.settings)
    size = f"{count(network.node_count, 'node')} and {count(network.link_count, 'link')}"
    data = (network.node_count and f"{network.name}, with {size.removesuffix(' and 0 links')}", used.line)
    return Summary(
        story,
        status_line(solved.result, view.gauge_of(solved)),
        view.replay(solved),
        _comparison(view, solved, pinned),
        pinned and _side_by_side(view.story(pinned), story),
        tuple(changes),
        " ".join(f"{each}." for each in data if each),
        tuple(used.warnings),
        tuple(settings_in_words(problem, solved)),
        tuple(note for note in network.notes if note not in used.warnings),
    )


def _comparison(
    view: View[Any, Any], solved: Solved[Any, Any], pinned: Solved[Any, Any] | None
) -> Comparison | None:
    now = view.compare(solved) if has_answer(solved.result) else None
    before = view.compare(pinned) if pinned else None
    # Bars in different units must not share an axis.
    if (
        now
        and before
        and (before.measure, before.in_words(now.value)) == (now.measure, now.in_words(now.value))
    ):
        return replace(now, alternatives={**now.alternatives, PINNED: before.value})
    return now


def _side_by_side(before: Story, now: Story) -> Table:
    values = [{each.label: each.value for each in story.figures} for story in (before, now)]
    rows = [[label, *(each.get(label, "–") for each in values)] for label in values[1] | values[0]]
    return Table(
        "Against the pinned result",
        ("", "Pinned", "Now"),
        [["Decision", before.sentence, now.sentence], *rows],
    )
