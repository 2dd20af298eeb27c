"""The questions that follow an answer, as a command or a function is asked them, and their JSON."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import partial
from numbers import Real
from typing import Any

from countermove.errors import InputError
from countermove.figures.holding import Finding, finding_of
from countermove.figures.options import ask_why_not, why_not_in_words
from countermove.figures.story import View
from countermove.network import Network
from countermove.notes import ASK, remedy
from countermove.solving import Solved
from countermove.solving.dials import spelling_of
from countermove.solving.execution import Task
from countermove.solving.lanes import Workers
from countermove.solving.options import WhyNot
from countermove.solving.plans import Span
from countermove.solving.regret import gain_of
from countermove.solving.result import json_ready
from countermove.solving.sweeps import Point, Sweep, checked_spans, sweep
from countermove.solving.variation import USUAL_DRAWS, Errors, Variation, checked_errors, vary
from countermove.tables import Table
from countermove.text import shorten

# With more candidates, `chosen` lists only those that some draw chose.
_MOST_LISTED = 200
_MOST_ROWS_PRINTED = 60

# Runs a task to its end, or until it is stopped, and gives its outcome.
Wait = Callable[[Task], Any]


@dataclass(frozen=True)
class Asked:
    spans: tuple[Span, ...] = ()
    errors: Errors = ()
    draws: int = USUAL_DRAWS
    why_not: str | None = None


def asked_in(view: View[Any, Any], network: Network, settings: Any, keywords: Mapping[str, Any]) -> Asked:
    """From the keywords `sweep`, `vary`, `draws` and `why_not`. It is checked before anything is solved."""
    spans = [_span(view, name, values) for name, values in _pairs("sweep", keywords.get("sweep"))]
    errors = tuple(
        (role, _number("vary", role, share)) for role, share in _pairs("vary", keywords.get("vary"))
    )
    draws, item = keywords.get("draws"), keywords.get("why_not")
    if draws is not None and not errors:
        words = (remedy(draws=ASK), " has no effect here. Add ", remedy(vary=ASK), ", or drop it.")
        raise InputError(*words, kind="no-effect")
    draws = USUAL_DRAWS if draws is None else int(_number("draws", "draws", draws))
    if spans or errors:
        view.problem.check(network, settings)
    return Asked(
        checked_spans(view.plans, network, settings, spans) if spans else (),
        checked_errors(view.plans, network, settings, errors, draws) if errors else (),
        draws,
        None if item is None else str(item),
    )


def _pairs(keyword: str, given: Any) -> list[tuple[str, Any]]:
    if isinstance(given, Mapping):
        return [(str(name), value) for name, value in given.items()]
    if isinstance(given, list) and all(isinstance(each, tuple) and len(each) == 2 for each in given):
        return given
    if given is None:
        return []
    example = '{"attack": [1, 2, 3]}' if keyword == "sweep" else '{"demand": 0.3}'
    raise InputError(remedy(**{keyword: ASK}), f" is not a dict. Write it like {example}.", kind="bad-value")


def _span(view: View[Any, Any], name: str, given: Any) -> Span:
    """From numbers, or from text such as "1,2,3", "5%,10%" or "0..100"."""
    is_range = isinstance(given, str) and given.count("..") == 1
    if isinstance(given, str):
        given = given.split(".." if is_range else ",")
    values = list(given) if isinstance(given, Iterable) else [given]
    shares = [isinstance(each, str) and each.strip().endswith("%") for each in values]
    for setting in view.problem.declared.values():
        if setting.keyword == spelling_of(name) and any(shares):
            if not (all(shares) if setting.per_cent_setting else setting.percent):
                words = f' has a share among the values of "{shorten(name)}". Give plain numbers.'
                raise InputError(remedy(sweep=ASK), words, kind="bad-value")
            name = setting.per_cent_setting or name
    return Span(name, tuple(_number("sweep", name, each) for each in values), is_range)


def _number(keyword: str, name: str, given: Any) -> float:
    try:
        if isinstance(given, str):
            text = given.strip()
            return float(f"{float(text[:-1]) / 100:.15g}") if text.endswith("%") else float(text)
        if isinstance(given, Real) and not isinstance(given, bool):
            return float(given)
    except ValueError:
        pass
    words = f' gives "{shorten(name)}" the value "{shorten(str(given))}", which is not a number. Correct it.'
    raise InputError(remedy(**{keyword: ASK}), words, kind="bad-value")


@dataclass(frozen=True)
class Answered:
    """What was found, with its fields for the JSON and its lines for a console."""

    studies: tuple[Sweep | Variation, ...] = ()
    fields: Mapping[str, Any] = field(default_factory=dict)
    lines: tuple[str, ...] = ()
    findings: tuple[Finding, ...] = ()


def answer(view: View[Any, Any], solved: Solved[Any, Any], asked: Asked, wait: Wait) -> Answered:
    studies: list[Sweep | Variation] = []
    fields: dict[str, Any] = {}
    lines: list[str] = []
    if asked.why_not is not None and (
        found := wait(partial(ask_why_not, view.problem.name, solved, asked.why_not))
    ):
        fields["why_not"] = _why_not_fields(view, solved, found)
        lines += ["", fields["why_not"]["sentence"]]
    workers = Workers(may_start=True)
    if asked.spans:
        swept = wait(partial(sweep, view.plans, solved, asked.spans, workers))
        studies.append(
            swept or Sweep(solved, asked.spans, unfinished="It was stopped before the first point.")
        )
    if asked.errors:
        varied = wait(partial(vary, view.plans, solved, asked.errors, asked.draws, workers))
        studies.append(
            varied
            or Variation(solved, asked.errors, asked.draws, (), "It was stopped before the first draw.")
        )
    findings = tuple(finding_of(view, study) for study in studies)
    for study, finding in zip(studies, findings, strict=True):
        words = {"sentence": finding.sentence, "notes": [*finding.details, *finding.caveats]}
        if isinstance(study, Sweep):
            fields["sweep"] = _sweep_fields(study) | words
        else:
            fields["vary"] = _vary_fields(view, study) | words
        lines += ["", finding.sentence, *finding.details, *table_lines(finding.table), *finding.caveats]
    return Answered(tuple(studies), json_ready(fields), tuple(lines), findings)


def table_lines(table: Table) -> list[str]:
    rows = [
        list(table.columns),
        *([table.in_words(cell) for cell in row] for row in table.rows[:_MOST_ROWS_PRINTED]),
    ]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    return [*lines, *["  The JSON has the rest."] * (len(table.rows) > _MOST_ROWS_PRINTED)]


def _why_not_fields(view: View[Any, Any], today: Solved[Any, Any], found: WhyNot) -> dict[str, Any]:
    plans, solved = view.plans, found.solved
    worth = None if solved is None else plans.worth(solved)
    return {
        "id": found.item,
        "with": found.is_wanted,
        "status": found.status,
        "value": worth,
        "decision": solved and solved.result.to_json()["decision"],
        "worse_by": None
        if worth is None
        else gain_of(plans.worth(today), worth, plans.higher_wins(today.settings)),
        "sentence": why_not_in_words(view, today, found),
    }


def _sweep_fields(found: Sweep) -> dict[str, Any]:
    return {
        "settings": [span.name for span in found.spans],
        "steps": found.is_steps,
        "complete": not found.unfinished,
        "points": list(map(_point_fields, found.points)),
    }


def _point_fields(point: Point) -> dict[str, Any]:
    regret = point.regret
    solver = point.result.bare.to_json() if point.result else {"status": "refused"}
    return {
        "at": point.at[0] if len(point.at) == 1 else point.at,
        "value": regret.best,
        **{name: solver.get(name) for name in ("status", "lower_bound", "upper_bound", "decision")},
        "plan_value": regret.plan,
        "regret": regret.loss,
        "regret_bounds": None if regret.loss is None else (regret.least_loss, regret.most_loss),
        "refusal": regret.refusal or regret.broken or None,
    }


def _vary_fields(view: View[Any, Any], found: Variation) -> dict[str, Any]:
    candidates = view.plans.candidates(found.first)
    never_chosen = dict.fromkeys(
        candidates if len(candidates) <= _MOST_LISTED else view.plans.chosen(found.first), 0.0
    )
    least, most = (
        found.regrets(loss) for loss in (lambda each: each.least_loss, lambda each: each.most_loss)
    )
    mean, worst = found.regrets()
    return {
        "roles": dict(found.errors),
        "draws": len(found.solved),
        "allowed": len(found.allowed),
        "complete": not found.unfinished,
        "still_best": found.still_best(),
        "mean_regret": mean,
        "worst_regret": worst,
        "chosen": never_chosen | found.chosen,
        "bounds": {
            "still_best": [
                found.still_best(loss) for loss in (lambda each: each.most_loss, lambda each: each.least_loss)
            ],
            "mean_regret": (least[0], most[0]),
            "worst_regret": (least[1], most[1]),
        },
    }
