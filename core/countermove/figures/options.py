"""Options side by side, and why not this one: sentences, a table, bars and pictures. All plain text."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from countermove.figures.briefing import Bar, Bars
from countermove.figures.catalogue import view_of
from countermove.figures.moves import Move
from countermove.figures.replay import Replay
from countermove.figures.story import KeyFigure, View, changes_between
from countermove.figures.worth import against, noun_of, unit_of_worth
from countermove.solving import Interrupted, OnProgress, Progress, Solved, Stop
from countermove.solving.options import Option, WhyNot, picked, rescored, why_not
from countermove.solving.plans import TEMPTING, is_reply_proved
from countermove.solving.regret import gain_of
from countermove.tables import Cell, Table
from countermove.text import Names, capital, headline, listing, shorten

THIS_PLAN = "This plan"
_NOT_SCORED = "It was not scored in the time."
_MOST_CHANGES = 4

Answer = Solved[Any, Any]


@dataclass(frozen=True)
class Rating:
    """A plan under today's settings, as `Rescored` has it, with how it looks."""

    solved: Answer | None
    broken: str = ""
    picture: Replay | None = None
    figures: tuple[KeyFigure, ...] = ()


def rate(
    page: str,
    today: Answer,
    kept: Sequence[Answer],
    *,
    on_progress: OnProgress | None = None,
    stop: Stop | None = None,
) -> tuple[Rating, ...]:
    """A task for a worker: the page's own plan, then each of those kept."""
    view, found = view_of(page), tuple[Rating, ...]()
    for each in (today, *kept):
        try:
            scored = rescored(view.plans, today, each, stop)
        except Interrupted:
            found += (Rating(None, _NOT_SCORED),)
            continue
        rating = Rating(scored.solved, scored.broken)
        if scored.solved is not None:
            picture, figures = view.still(scored.solved)[0], view.story(scored.solved).figures
            rating = replace(rating, picture=picture, figures=figures)
        found += (rating,)
        if on_progress is not None:
            on_progress(Progress(found, "Scoring the options", len(found) / (1 + len(kept))))
    return found


@dataclass(frozen=True)
class Entry:
    """A line of the comparison. The page's own plan has no `place` among the options, unless it is one."""

    name: str
    place: int | None
    rating: Rating
    is_on_show: bool
    plan: str
    apart: str
    worth: float | None = None
    worth_in_words: str = "Not scored"
    standing: str = ""
    reply: str = ""
    spent: str = ""


@dataclass(frozen=True)
class Shortlist:
    sentence: str
    entries: tuple[Entry, ...]
    measure: str
    # The same in words, to be read, and with numbers, to be worked with.
    table: Table
    numbers: Table
    bars: Bars
    note: str


def shortlist_of(
    view: View[Any, Any], today: Answer, options: Sequence[Option], ratings: Sequence[Rating]
) -> Shortlist:
    """`ratings` are what `rate` gives, or as many of them as it had time for."""
    own, *others = (*ratings, *[Rating(None, _NOT_SCORED)] * (1 + len(options) - len(ratings)))
    entries = [
        _entry(view, today, option, place, rating)
        for place, (option, rating) in enumerate(zip(options, others, strict=True))
    ]
    if not any(each.is_on_show for each in entries):
        entries.insert(
            0, _entry(view, today, Option(THIS_PLAN, today), None, replace(own, solved=today, broken=""))
        )
    unit = unit_of_worth(view, today)
    measure = capital(noun_of(unit)) + unit.span
    columns: dict[str, Sequence[Cell]] = {
        "option": [each.name for each in entries],
        "plan": [each.plan for each in entries],
        measure: [each.worth_in_words for each in entries],
        "against the chosen plan": [each.standing for each in entries],
        "spent": [each.spent for each in entries],
        "what then happens": [each.reply for each in entries],
        "what sets it apart": [each.apart for each in entries],
    }
    columns = {name: cells for name, cells in columns.items() if any(cells)}
    shown = [None if each.worth is None else each.worth * unit.factor for each in entries]
    numbers = {
        unit.title if name == measure else name: shown if name == measure else cells
        for name, cells in columns.items()
    }
    bars = [
        Bar(each.name, value, each.worth_in_words + " *" * bool(each.rating.broken), each.is_on_show)
        for each, value in zip(entries, shown, strict=True)
        if value is not None
    ]
    marks = [
        "In colour: the chosen plan",
        *["* breaks today's limits"] * any(each.words.endswith("*") for each in bars),
    ]
    return Shortlist(
        _verdict(view, today, entries),
        tuple(entries),
        measure,
        _table(columns),
        _table(numbers),
        Bars(f"{measure}. {'; '.join(marks)}", bars),
        view.plans.basis or "Each plan is scored under today's settings, against the best reply to it.",
    )


def _table(columns: dict[str, Sequence[Cell]]) -> Table:
    return Table("Options", tuple(columns), list(zip(*columns.values(), strict=True)))


def _entry(view: View[Any, Any], today: Answer, option: Option, place: int | None, rating: Rating) -> Entry:
    plans, solved, kept = view.plans, rating.solved, option.solved
    changes = _changes(view, kept, today)
    since = [f"From its settings to today's, {'; '.join(changes)}."] * bool(changes)
    if solved is None:
        plan = "None" if kept.result.value is None else capital(plans.in_words(kept))
        return Entry(option.name, place, rating, False, plan, " ".join((rating.broken, *since)))
    unit, worth = unit_of_worth(view, today), plans.worth(solved)
    is_on_show = not rating.broken and plans.identity(solved) == plans.identity(today)
    limits = [f"It breaks today's limits. {rating.broken}"] * bool(rating.broken)
    dial = plans.dials(solved.network, solved.settings).get(plans.budget(solved.settings))
    standing = against(unit, worth, plans.worth(today), plans.higher_wins(today.settings))
    return Entry(
        option.name,
        place,
        rating,
        is_on_show,
        capital(plans.in_words(solved)),
        " ".join((*_swaps(plans.chosen(solved), plans.chosen(today)), *limits, *since)),
        worth,
        unit.say(worth) + " (reply not proved)" * (not is_reply_proved(solved.result)),
        "The chosen plan" if is_on_show else capital(standing),
        capital(plans.reply_in_words(solved)),
        dial.say(plans.spent(solved)) if dial and dial.is_money and plans.has_steps(solved.settings) else "",
    )


def _swaps(own: dict[str, str], page: dict[str, str]) -> list[str]:
    """Against the page's plan. Where they share nothing, the plan says it all."""
    has, lacks = (
        listing([label for item, label in one.items() if item not in other], 4, empty="")
        for one, other in ((own, page), (page, own))
    )
    if not (has or lacks) or not own.keys() & page.keys():
        return []
    return [
        f"{capital(has)} in place of {lacks}."
        if has and lacks
        else f"Adds {has}."
        if has
        else f"Drops {lacks}."
    ]


def _changes(view: View[Any, Any], kept: Answer, today: Answer) -> list[str]:
    """A number within a typed model is named, in place of the model."""
    plans = view.plans
    before, after = (replace(each, settings=plans.lean(each.settings)) for each in (kept, today))
    was, now = (plans.dials(each.network, each.settings) for each in (kept, today))
    changes, old, new = [], before.settings, after.settings
    for name, dial in now.items():
        if name in was and dial.setting.name not in view.problem.declared and was[name].now != dial.now:
            label, value = dial.label[:1].lower() + dial.label[1:], dial.now or 0.0
            changes.append(f"{label}: {dial.say(was[name].now or 0.0)} to {dial.say(value)}")
            # Turning a dial rewrites the model, so both are rewritten alike.
            old, new = was[name].put(old, value), dial.put(new, value)
    changes += changes_between(view.problem, replace(before, settings=old), replace(after, settings=new))
    more = len(changes) - _MOST_CHANGES
    return [*changes[:_MOST_CHANGES], *[f"and {more:,} more"] * (more > 0)]


def _verdict(view: View[Any, Any], today: Answer, entries: Sequence[Entry]) -> str:
    unit, higher_wins = unit_of_worth(view, today), view.plans.higher_wins(today.settings)
    scored = sorted(
        ((each.worth, each) for each in entries if each.worth is not None),
        key=lambda pair: (-pair[0] if higher_wins else pair[0], not pair[1].is_on_show),
    )
    (top, best), *others = (pair for pair in scored if not pair[1].rating.broken)

    def called(entry: Entry, unnamed: str) -> str | Names:
        """At the start of a sentence."""
        return THIS_PLAN if entry.place is None else Names([entry.name], unnamed, "“", "”")

    figure = f"{noun_of(unit)} is {unit.say(top)}{unit.span}"
    words = [
        called(best, "One option"),
        f" does best: {figure}." if others else f" is the one to beat: {figure}.",
    ]
    if others:
        second, runner_up = others[0]
        words += [" ", called(runner_up, "The runner-up"), f" is {against(unit, second, top, higher_wins)}."]
    worth, first = scored[0]
    if not (others or first.rating.broken) and len(scored) > 1:
        worth, first = scored[1]
    if first.rating.broken and (gain_of(worth, top, higher_wins) > 0 or not others):
        verdict = against(unit, worth, top, higher_wins)
        # That matters more than who comes second.
        words[2:] = [" ", called(first, "Another"), f" is {verdict}, but breaks today's limits."]
    return headline(*words)


def why_not_in_words(view: View[Any, Any], today: Answer, found: WhyNot) -> str:
    plans, condition = view.plans, f"{'with' if found.is_wanted else 'without'} {shorten(found.label)}"
    if found.solved is None:
        outcome = "is allowed" if found.status == "infeasible" else "was found in the time"
        return f"No plan {condition} {outcome}."
    unit, worth, reply = (
        unit_of_worth(view, today),
        plans.worth(found.solved),
        plans.reply_in_words(found.solved),
    )
    best = "the best plan" if found.status == "optimal" else "the best plan found"
    standing = against(unit, worth, plans.worth(today), plans.higher_wins(today.settings))
    return (
        f"{capital(condition)}, {best} is to {plans.in_words(found.solved)}: {reply and f'{reply}, and '}"
        f"{noun_of(unit)} is {unit.say(worth)}{unit.span}, which is {standing}."
    )


def ask_why_not(
    page: str, today: Answer, item: str, *, stop: Stop | None = None, **_signals: object
) -> WhyNot | None:
    """A task for a worker. None if it is stopped too soon."""
    try:
        return why_not(view_of(page).plans, today, item, stop)
    except Interrupted:
        return None


def ready_options(view: View[Any, Any], today: Answer) -> dict[str, Callable[[Stop | None], Any]]:
    """By name, what makes each ready-made plan. The tempting one is otherwise that of Your move."""
    found = view.plans.ready_plans(today)
    move = None if TEMPTING in found else next((side.tempting for side in view.sides(today)), None)
    plan = move and view.plan_of_move(today, move)
    return found | {TEMPTING: lambda _: plan} if plan else found


def make_option(
    page: str, today: Answer, source: str | Move | Answer, *, stop: Stop | None = None, **_signals: object
) -> Answer | None:
    """A task for a worker: a ready-made plan by its name, a move, or a result, made fit to be kept."""
    view = view_of(page)
    try:
        if isinstance(source, Solved):
            solved = source
        elif isinstance(source, str):
            solved = picked(view.plans, today, ready_options(view, today)[source](stop), stop)
        else:
            solved = picked(view.plans, today, view.plan_of_move(today, source), stop)
    except Interrupted:
        return None
    # What is kept must open again.
    view.problem.rescore(solved.network, solved.settings, solved.result.decision)
    return solved
