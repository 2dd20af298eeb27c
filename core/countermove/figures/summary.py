"""A result as a board meets it. The slides and the report's first screen both show this. All plain text."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from countermove.figures.briefing import CURVE_SECONDS, Comparison, Curve
from countermove.figures.catalogue import view_of
from countermove.figures.replay import Replay, replay_of
from countermove.figures.story import Story, View, changes_between, has_answer, settings_in_words
from countermove.figures.style import NEUTRAL, OURS, YOURS
from countermove.notes import Remedy
from countermove.solving import Solved
from countermove.solving.problem import notes_on
from countermove.tables import Table
from countermove.text import count

PINNED = "The pinned result"


@dataclass(frozen=True)
class Summary:
    story: Story
    status: str
    # One still frame, and what moment it shows.
    picture: Replay | None
    caption: str
    comparison: Comparison | None
    # The pinned result's headline and figures beside these, and a sentence on what was changed since.
    against_pinned: Table | None
    changed: str
    # The data that the answer rests on, and what to beware of in it.
    data: str
    warnings: tuple[str, ...]
    settings: tuple[str, ...]
    # How the files were read: for whoever checks the work.
    reading_notes: tuple[str, ...]


def curve_of(page: str, solved: Solved[Any, Any], **_signals: object) -> Curve | None:
    """Not part of the summary, since it solves again: it is a task for a worker."""
    curve = view_of(page).curve_within(CURVE_SECONDS, solved)
    return curve.in_round_units() if curve and any(curve.lines.values()) else None


def summary_of(view: View[Any, Any], solved: Solved[Any, Any], pinned: Solved[Any, Any] | None) -> Summary:
    problem, network, story = view.problem, solved.network, view.story(solved)
    changes = changes_between(problem, pinned, solved) if pinned and has_answer(pinned.result) else []
    pinned, used = pinned if changes else None, problem.used(network, solved.settings)
    size = f"{count(network.node_count, 'node')} and {count(network.link_count, 'link')}"
    data = (network.node_count and f"{network.name}, with {size.removesuffix(' and 0 links')}", used.line)
    return Summary(
        story,
        view.status(solved),
        *_poster(view, solved),
        _comparison(view, solved, pinned),
        _side_by_side(view.story(pinned), story) if pinned else None,
        f"From the pinned result to this plan, {'; '.join(changes)}." if changes else "",
        " ".join(f"{each}." for each in data if each),
        tuple(str(replace(warning, advice=())) for warning in used.warnings),
        tuple(settings_in_words(problem, solved)),
        tuple(str(note) for note in network.notes if note not in used.warnings),
    )


def summary_lines(
    view: View[Any, Any], solved: Solved[Any, Any], spell: Callable[[Remedy], str]
) -> list[str]:
    """For a console. `spell` writes the remedies in the notes."""
    story, used = view.story(solved), view.problem.used(solved.network, solved.settings)
    said = {*used.warnings, *solved.result.notes} - set(view.remarks(solved))
    notes = [note for note in notes_on(view.problem, solved) if note not in said]
    return [
        story.sentence,
        *(f"  {figure.label}: {figure.value}" for figure in story.figures),
        view.status(solved),
        *([story.advice.words] if story.advice else []),
        *([f"{used.line}."] if used.line else []),
        *(f"Warning: {warning.worded(spell)}" for warning in used.warnings),
        *(f"Note: {note.worded(spell)}" for note in notes),
    ]


def colour_of_bar(comparison: Comparison, name: str) -> str:
    return {comparison.name: OURS, PINNED: YOURS}.get(name, NEUTRAL)


def _poster(view: View[Any, Any], solved: Solved[Any, Any]) -> tuple[Replay | None, str]:
    picture = view.poster(solved) if has_answer(solved.result) else None
    replay = view.replay(solved) if picture is None else replay_of(picture)
    if replay is None or replay.ground is None:
        return None, ""
    frame = replay.frames[replay.start]
    moment = re.sub(r"^\d+\. ", "", frame.heading or frame.label).replace("\n", ": ")
    return replay.still(), " ".join(each.rstrip(".:") + "." for each in (moment, frame.caption) if each)


def _comparison(
    view: View[Any, Any], solved: Solved[Any, Any], pinned: Solved[Any, Any] | None
) -> Comparison | None:
    now = view.compare(solved) if has_answer(solved.result) else None
    before = view.compare(pinned) if pinned else None
    if now is None or before is None:
        return now
    # Bars in different units must not share an axis.
    is_alike = before.measure == now.measure and before.in_words(now.value) == now.in_words(now.value)
    return replace(now, alternatives={**now.alternatives, PINNED: before.value}) if is_alike else now


def _side_by_side(before: Story, now: Story) -> Table:
    values = [{each.label: each.value for each in story.figures} for story in (before, now)]
    rows = [[label, *(each.get(label, "–") for each in values)] for label in values[1] | values[0]]
    return Table(
        "Against the pinned result",
        ("", "Pinned", "Now"),
        [["Decision", before.sentence, now.sentence], *rows],
    )
