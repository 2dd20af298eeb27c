"""What is shown at each position of the sliders: a card for the best plan, and one for each option."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

from countermove.figures.catalogue import view_of
from countermove.figures.options import THIS_PLAN
from countermove.figures.story import KeyFigure, View
from countermove.figures.worth import against, unit_of_worth
from countermove.solving import Interrupted, OnProgress, Progress, Solved, Stop
from countermove.solving.dials import Dial
from countermove.solving.lanes import HERE, STOPPED, Done, Work, Workers, carry_out
from countermove.solving.options import Option, free_name, is_same_plan, rescored
from countermove.solving.plans import GIVEN, Plans, Span, is_given
from countermove.solving.regret import Regret
from countermove.solving.sweeps import At, Point, Sweep, point_at, require_plan, settings_at

REFUSED = "These settings cannot be solved."
UNSOLVED = "This position was not solved."
NOT_ALLOWED = "Not allowed"
_OWN_LIMITS = "The picture and the figures are for the limits that this option was made under."
UNSCORED = "This option has no score here."
# Whoever reads the file did not choose it.
KEPT = "This option is scored under these settings, and is not proved best."

Answer = Solved[Any, Any]


@dataclass(frozen=True)
class Card:
    """All plain text, but for the picture."""

    sentence: str
    status: str
    # What the plan is worth, and how it stands against another.
    worth: str = ""
    standing: str = ""
    figures: tuple[KeyFigure, ...] = ()
    assumptions: tuple[str, ...] = ()
    caption: str = ""
    # As JSON: a still `Replay` without its traces, then each trace. Many are the same in all pictures.
    picture: tuple[str, ...] = ()


@dataclass(frozen=True)
class Grid:
    first: Answer
    spans: tuple[Span, ...]
    dials: tuple[Dial, ...]
    options: tuple[str, ...]
    # For every position, the last span changing fastest: the best plan's card, then those of the options.
    cards: Mapping[At, tuple[Card, ...]]
    # The position nearest to the present settings.
    start: At
    # How many positions were not reached, and why.
    missing: int
    unfinished: str

    @property
    def asked(self) -> list[Any]:
        """The present settings, and those with the sliders at their high ends, which may use more data."""
        dials = {span.name: dial for span, dial in zip(self.spans, self.dials, strict=True)}
        return [self.first.settings, settings_at(dials, self.first.settings, self.spans, max(self.cards))]


@dataclass(frozen=True)
class _Question:
    settings: Any
    spans: tuple[Span, ...]
    options: tuple[Answer, ...]
    known: Mapping[At, Point]


def solve_grid(
    view: View[Any, Any],
    first: Answer,
    spans: tuple[Span, ...],
    options: Sequence[Option] = (),
    workers: Workers = HERE,
    swept: Sweep | None = None,
    *,
    on_progress: OnProgress | None = None,
    stop: Stop | None = None,
) -> Grid:
    """The `spans` list their values. The points of a sweep of `first` itself are not solved again."""
    require_plan(first)
    plans, every = view.plans, view.plans.dials(first.network, first.settings)
    dials, positions = [every[span.name] for span in spans], list(product(*(span.values for span in spans)))
    start = tuple(map(_nearest, spans, dials))
    known = {point.at: point for point in swept.points} if swept and swept.first is first else {}
    if is_given(first.result):
        if not any(is_same_plan(plans, each.solved, first) for each in options):
            options = (Option(free_name(options, THIS_PLAN), first), *options)
    elif start == tuple(dial.now for dial in dials):
        known[start] = Point(start, first.settings, first.result, Regret(plans.higher_wins(first.settings)))
    question = _Question(
        first.settings,
        spans,
        tuple(replace(each.solved, result=each.solved.result.bare) for each in options),
        {at: replace(point, result=point.result and point.result.bare) for at, point in known.items()},
    )

    def steps_from_start(at: At) -> int:
        sides = zip(spans, at, start, strict=True)
        return sum(abs(span.values.index(one) - span.values.index(other)) for span, one, other in sides)

    def so_far(done: Done, unfinished: str) -> Grid:
        unsolved = (Card(UNSOLVED, unfinished),) * (1 + len(options))
        cards = {at: done.get(at, unsolved) for at in positions}
        names, missing = tuple(each.name for each in options), len(positions) - len(done)
        return Grid(first, spans, tuple(dials), names, cards, start, missing, unfinished)

    def publish(done: Done, share: float) -> None:
        if on_progress is not None:
            on_progress(Progress(so_far(done, STOPPED), f"{len(done):,} of {len(positions):,} solved", share))

    # Stop then leaves the positions that will be tried first.
    due, limit = sorted(positions, key=steps_from_start), first.settings.time_limit
    # A worker's patience follows from the time limit, which each option has afresh.
    patient = replace(
        first, settings=replace(first.settings, time_limit=limit and limit * (1 + len(options)))
    )
    done, unfinished = carry_out(
        Work(_cards_at, plans, patient, question), lambda _: due, publish, workers, stop
    )
    return so_far(done, unfinished)


def _nearest(span: Span, dial: Dial) -> float:
    """A setting that is blank, such as a deadline, is most like its highest value."""
    now = max(span.values) if dial.now is None else dial.now
    return min(span.values, key=lambda value: abs(value - now))


def _cards_at(
    plans: Plans[Any, Any], first: Answer, question: _Question, at: At, stop: Stop | None
) -> tuple[Card, ...]:
    view, first = view_of(plans.problem.name), replace(first, settings=question.settings)
    point = question.known.get(at) or point_at(
        plans, first, question.spans, at, stop, is_step=False, with_extras=True
    )
    if point.result is None:
        return (Card(REFUSED, plans.problem.plainly(point.regret.refusal, first.network)),) * (
            1 + len(question.options)
        )
    best = Solved(first.network, point.settings, point.result)
    card = replace(_card(view, best), standing=_if_kept(view, first, best, point.regret))
    return (card, *(_option_card(view, best, each, stop) for each in question.options))


def _card(view: View[Any, Any], solved: Answer) -> Card:
    story, (still, caption) = view.story(solved), view.still(solved)
    picture = []
    if still is not None:
        replay = json.loads(still.to_json())
        traces, replay["ground"]["data"] = replay["ground"]["data"], []
        picture = [json.dumps(each, separators=(",", ":")) for each in (replay, *traces)]
    has_plan = solved.result.value is not None
    return Card(
        story.sentence,
        " ".join((view.status(solved).replace(str(GIVEN), KEPT), *view.plain_remarks(solved))),
        unit_of_worth(view, solved).say(view.plans.worth(solved)) if has_plan else "",
        figures=story.figures,
        assumptions=story.assumptions,
        caption=caption,
        picture=tuple(picture),
    )


def _if_kept(view: View[Any, Any], first: Answer, best: Answer, regret: Regret) -> str:
    """What the plan that the file starts from would get here, if that is allowed and is another plan."""
    plans = view.plans
    if regret.best is None or regret.plan is None or plans.identity(best) == plans.identity(first):
        return ""
    standing = against(unit_of_worth(view, best), regret.plan, regret.best, regret.higher_wins)
    doubt = "" if regret.is_plan_proved else ", against the best reply that was found"
    return f"The original plan, to {plans.in_words(first)}, would be {standing} here{doubt}."


def _option_card(view: View[Any, Any], best: Answer, kept: Answer, stop: Stop | None) -> Card:
    plans = view.plans
    if best.result.value is None:
        return Card(UNSCORED, "There is no plan to compare it with.")
    try:
        scored = rescored(plans, best, kept, stop)
    except Interrupted:
        return Card(UNSCORED, "It was not scored in the time.")
    broken = plans.problem.plainly(scored.broken, best.network)
    if scored.solved is None:
        return Card(UNSCORED, broken)
    card, unit = _card(view, scored.solved), unit_of_worth(view, best)
    if broken:
        # Its own sentence and status hold under other limits than the sliders show.
        sentence = f"{NOT_ALLOWED} here. Under its own limits: {card.sentence}"
        return replace(card, sentence=sentence, status=f"{broken} {_OWN_LIMITS}", worth=NOT_ALLOWED)
    standing = against(unit, plans.worth(scored.solved), plans.worth(best), plans.higher_wins(best.settings))
    return replace(card, standing=f"Against the best plan found here, this option is {standing}.")
