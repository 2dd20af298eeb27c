"""A result as a board meets it. The slides and the report's first screen both show this. All plain text."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from countermove.figures.briefing import CURVE_SECONDS, Comparison, Curve
from countermove.figures.catalogue import view_of
from countermove.figures.replay import Replay
from countermove.figures.story import Story, View, has_answer, settings_in_words
from countermove.notes import Remedy
from countermove.solving import Solved
from countermove.solving.problem import notes_on
from countermove.text import count


@dataclass(frozen=True)
class Summary:
    story: Story
    status: str
    # One still frame, and what moment it shows.
    picture: Replay | None
    caption: str
    comparison: Comparison | None
    # The data that the answer rests on, and what to beware of in it.
    data: str
    warnings: tuple[str, ...]
    settings: tuple[str, ...]
    # How the files were read: for whoever checks the work.
    reading_notes: tuple[str, ...]


def curve_of(page: str, solved: Solved[Any, Any], **_signals: object) -> Curve | None:
    """Not part of the summary, since it solves again: it is a task for a worker."""
    curve = view_of(page).curve_within(CURVE_SECONDS, solved)
    return curve if curve and any(curve.lines.values()) else None


def summary_of(view: View[Any, Any], solved: Solved[Any, Any]) -> Summary:
    problem, network, story = view.problem, solved.network, view.story(solved)
    used = problem.used(network, solved.settings)
    size = f"{count(network.node_count, *problem.nouns)} and {count(network.link_count, 'link')}"
    data = (network.node_count and f"{network.name}, with {size.removesuffix(' and 0 links')}", used.line)
    return Summary(
        story,
        view.status(solved),
        *view.still(solved),
        view.compare(solved) if has_answer(solved.result) else None,
        " ".join(f"{each}." for each in data if each),
        tuple(problem.plainly(replace(warning, advice=()), network) for warning in used.warnings),
        tuple(settings_in_words(problem, solved)),
        tuple(problem.plainly(note, network) for note in network.notes if note not in used.warnings),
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
