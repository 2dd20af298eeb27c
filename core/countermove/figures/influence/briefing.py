"""For a board: the plan beside its alternatives, and what a budget buys."""

from dataclasses import replace

from countermove.figures.briefing import Comparison, Curve
from countermove.figures.influence.chances import answer_chances
from countermove.figures.influence.goals import story
from countermove.figures.influence.tables import ranked_seeds
from countermove.figures.influence.words import (
    Answer,
    cost_in_words,
    reach_in_words,
    seeding_of,
)
from countermove.figures.replay import Replay
from countermove.problems.influence.advice import has_curve
from countermove.problems.influence.evaluation import Advice
from countermove.tables import Table
from countermove.text import count, names_all

OUR_LINE, USUAL_LINE = "Our seeds in order, then the best to add", "Best connected first"


def compare(solved: Answer) -> Comparison | None:
    seeding = seeding_of(solved)
    if seeding.outlook is None or solved.result.value is None:
        return None
    reach, alternatives = seeding.outlook.reach.mean, dict[str, float]()
    if solved.settings.has_rumour:
        alternatives = (
            {"Nobody blocked": reach + seeding.without_blocks.excess.mean} if seeding.without_blocks else {}
        )
    if (advice := seeding.advice) is not None:
        if advice.required and not solved.settings.has_rumour:
            required = sum(each.adds for each in advice.ranking[: advice.required])
            alternatives = {"Only those that must be seeds": required}
        alternatives["The best connected"] = reach - advice.lead.mean
    if seeding.without_floor is not None:
        alternatives["Without the floor"] = reach + seeding.without_floor.excess.mean
    measure = f"Expected {solved.settings.objective}"
    return Comparison(measure, reach, alternatives, reach_in_words) if alternatives else None


def poster(solved: Answer) -> Replay | None:
    """One cascade could be taken for the forecast, so a board sees the chances."""
    seeding = seeding_of(solved)
    if seeding.outlook is None:
        return None
    picture = answer_chances(solved)
    caption = f"How often each person is reached in {seeding.outlook.scenarios:,} simulated cascades."
    return replace(picture, frames=[replace(picture.frames[0], caption=caption)])


def itemise(solved: Answer) -> Table | None:
    table = ranked_seeds(solved)
    if "rank" not in table.columns:
        return None if names_all(story(solved).sentence, [str(row[0]) for row in table.rows]) else table
    kept = [at for at, column in enumerate(table.columns) if column not in ("rank", "id")]
    columns, *rows = ([row[at] for at in kept] for row in (table.columns, *table.rows))
    title = "What each seed adds to those above it" + ", and who could stand in" * (
        "best stand-in" in columns
    )
    title = "What each block saves after those above it" if solved.settings.has_rumour else title
    return replace(table, title=title, columns=tuple(map(str, columns)), rows=rows)


def curve(solved: Answer, advice: Advice | None) -> Curve | None:
    """None unless it was worked out. Advice that is not the result's own has just been."""
    if advice is None or solved.settings.has_rumour:
        return None
    was_stopped = solved.result.status == "stopped" and advice is seeding_of(solved).advice
    return curve_of(solved, advice) if advice.curve and has_curve(advice, was_stopped) else None


def curve_of(solved: Answer, advice: Advice) -> Curve:
    has_budget = solved.settings.has_costs
    spent, reach = (sum(getattr(each, name) for each in advice.ranking) for name in ("cost", "adds"))
    last = advice.curve[-1]
    headline = (
        "Twice the budget buys no further seed that adds anything."
        if has_budget
        else "No further seed is allowed."
    )
    if last.spent > spent * (1 + 1e-9):
        more = f"Another {cost_in_words(solved, last.spent - spent)} of budget"
        if not has_budget:
            more = count(round(last.spent - spent), "more seed")
        headline = (
            f"{more} would raise the expected {solved.settings.objective} from {reach_in_words(reach)} to "
            f"{reach_in_words(last.reach)}."
        )
    lines = {OUR_LINE: advice.curve, USUAL_LINE: advice.best_connected}
    return Curve(
        headline,
        "Spent" if has_budget else "Seeds",
        f"Expected {solved.settings.objective}",
        {
            name: [(0.0, 0.0), *((each.spent, each.reach) for each in points)]
            for name, points in lines.items()
        },
        (spent, reach),
        "Each point keeps the seeds before it. Solving afresh for another budget may reach a little more.",
    )
