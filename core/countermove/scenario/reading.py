"""A scenario from its file. Nothing in the file is trusted: every stored answer is evaluated again."""

import json
import math
from collections.abc import Callable, Mapping
from dataclasses import asdict, replace
from functools import partial, reduce
from operator import getitem
from typing import Any

from countermove.errors import InputError
from countermove.network import Network
from countermove.scenario.contents import OWN, Case, Scenario
from countermove.scenario.migration import migrated, migrated_file
from countermove.scenario.networks import network_of
from countermove.scenario.packing import Unpacker
from countermove.scenario.schema import (
    FORMAT,
    MOST_BYTES,
    VERSION,
    CaseRecord,
    FileRecord,
    SolvedRecord,
    SweepRecord,
    UnknownError,
    settings_from,
    validated,
)
from countermove.solving import Problem, Result, Solved
from countermove.solving.chosen import Chosen
from countermove.solving.options import Option
from countermove.solving.sweeps import Point, Sweep
from countermove.solving.variation import Variation
from countermove.text import number, shorten

# The loosest gap at which any problem says "optimal".
_PROOF_TOLERANCE = 1.01e-4

ProblemNamed = Callable[[str], Problem[Any, Any] | None]


def open_scenario(name: str, content: bytes, problem_named: ProblemNamed) -> Scenario:
    if len(content) > MOST_BYTES:
        raise InputError(
            f"{name} is over {MOST_BYTES // 2**20} MB, the limit for a scenario. Save a smaller one."
        )
    try:
        data = json.loads(content, parse_float=_finite, parse_constant=_finite)
    except (ValueError, RecursionError) as error:
        raise InputError(
            f"{name} is damaged or is not a scenario: it is not complete JSON ({shorten(str(error), 80)}). "
            "Open another copy, or save it again."
        ) from None
    if not isinstance(data, dict) or data.get("format") != FORMAT:
        raise InputError(f"{name} is not a Countermove scenario. If it is a network, load it as one.")
    if isinstance(data.get("version"), int) and data["version"] > VERSION:
        raise InputError(
            f"{name} was saved by a newer Countermove (format version {data['version']}; this one reads up "
            f"to {VERSION}). Update Countermove to open it."
        )
    try:
        return _scenario_from(validated(FileRecord, migrated_file(data), ""), problem_named)
    except UnknownError as error:
        raise InputError(
            f"{name} seems to have been saved by a newer Countermove, as it names something that this one "
            f"lacks. {error} Update Countermove to open it."
        ) from None
    except InputError as error:
        raise InputError(f"{name} is damaged. {error} Open another copy, or save it again.") from None


def _finite(text: str) -> float:
    if not math.isfinite(value := float(text)):
        raise ValueError(f"{text} is not a finite number")
    return value


def _scenario_from(file: FileRecord, problem_named: ProblemNamed) -> Scenario:
    if file.version < 1:
        raise InputError(f"There is no format version {file.version}.")
    unpacker = Unpacker(file.packs)
    networks = [migrated(network_of(record, unpacker), file.version) for record in file.networks]
    scenario = Scenario(
        network=None if file.network is None else _numbered(networks, file.network),
        samples={key: _numbered(networks, place) for key, place in file.samples.items()},
        page=file.page if file.page and problem_named(file.page) else None,
        choices={key: _frozen(value) for key, value in file.choices.items()},
    )
    for name, page in file.pages.items():
        if (problem := problem_named(name)) is None:
            raise UnknownError(f'There is no page "{shorten(name)}".')
        if page.source not in (None, *scenario.samples) and (page.source != OWN or scenario.network is None):
            raise InputError(f"The network of the page {name} is missing.")
        scenario.take_up(name, _case_from(problem, page, scenario, networks))
        if page.options:
            scenario.options[name] = tuple(
                Option(each.name, _solved_from(problem, each.solved, networks)) for each in page.options
            )
        if page.sweep is not None:
            scenario.sweeps[name] = _sweep_from(problem, page.sweep, networks)
        if (varied := page.variation) is not None:
            first = _solved_from(problem, varied.first, networks)
            scenario.variations[name] = Variation(
                first, varied.errors, varied.asked, varied.draws, varied.unfinished
            )
        if page.set_aside:
            scenario.set_aside[name] = tuple(
                _case_from(problem, each, scenario, networks) for each in page.set_aside
            )
    return scenario


def _case_from(
    problem: Problem[Any, Any], record: CaseRecord, scenario: Scenario, networks: list[Network]
) -> Case:
    where = f"pages.{problem.name}"
    settings = settings_from(problem, record.settings, f"{where}.settings")
    if record.source not in (None, OWN, *scenario.samples, *problem.samples):
        raise InputError(f"A network of the page {problem.name} is missing.")
    if record.chosen is None:
        chosen = Chosen().behind(problem, scenario.network_from(record.source), settings)
    else:
        typed = partial(_typed_values, problem, f"{where}.chosen")
        on_networks = (replace(each, values=typed(each.values)) for each in record.chosen.networks)
        chosen = Chosen(typed(record.chosen.anywhere), tuple(on_networks))
    solved = None if record.solved is None else _solved_from(problem, record.solved, networks)
    return Case(record.source, settings, chosen, solved)


def _sweep_from(problem: Problem[Any, Any], record: SweepRecord, networks: list[Network]) -> Sweep:
    """Evaluating every point could take as long as the sweep did. One is, if it becomes an option."""
    where = f"the sweep of {problem.name}"
    points = (
        Point(
            each.at,
            settings_from(problem, each.settings, where),
            None if each.result is None else _result_from(problem, each.result, where),
            each.regret,
        )
        for each in record.points
    )
    first = _solved_from(problem, record.first, networks)
    return Sweep(first, record.spans, tuple(points), record.is_steps, record.unfinished)


def _result_from(problem: Problem[Any, Any], data: Mapping[str, Any], where: str) -> Result[Any]:
    result_type: Any = Result
    return validated(result_type[problem.decision_type], data, where)


def _typed_values(problem: Problem[Any, Any], where: str, values: Mapping[str, Any]) -> dict[str, Any]:
    """Checked as the same values would be among the settings."""
    declared, data = problem.declared, asdict(problem.implied.settings)
    for name, value in values.items():
        if name not in declared:
            raise UnknownError(f'{where}: there is no setting "{shorten(name)}".')
        reduce(getitem, declared[name].path[:-1], data)[name] = value
    settings = settings_from(problem, data, where)
    return {name: declared[name].of(settings) for name in values}


def _numbered(networks: list[Network], place: int) -> Network:
    if place >= len(networks):
        raise InputError(f"Network {place} is missing.")
    return networks[place]


def _frozen(value: Any) -> Any:
    return tuple(map(_frozen, value)) if isinstance(value, list) else value


def _solved_from(
    problem: Problem[Any, Any], record: SolvedRecord, networks: list[Network]
) -> Solved[Any, Any]:
    where, network = f"the result of {problem.name}", _numbered(networks, record.network)
    settings = settings_from(problem, record.settings, where)
    result = _result_from(problem, record.result, where)
    if result.status == "optimal" and not _bounds_prove(result):
        raise InputError(
            f"The result of {problem.name} is called optimal, but its bounds do not meet its value."
        )
    if result.value is not None:
        if result.decision is None:
            raise InputError(f"The result of {problem.name} has a value but no decision.")
        try:
            value = problem.rescore(network, settings, result.decision)
        except InputError:
            raise
        except (ArithmeticError, LookupError, TypeError, ValueError):
            raise InputError(f"The decision of {problem.name} does not fit its problem.") from None
        if not math.isclose(value, result.value, rel_tol=1e-6, abs_tol=1e-6):
            raise InputError(
                f"The result of {problem.name} claims {number(result.value, 6)}, but its decision is worth "
                f"{number(value, 6)}."
            )
    return Solved(network, settings, result)


def _bounds_prove(result: Result[Any]) -> bool:
    return result.value is not None and all(
        bound is not None
        and math.isclose(bound, result.value, rel_tol=_PROOF_TOLERANCE, abs_tol=_PROOF_TOLERANCE)
        for bound in (result.lower_bound, result.upper_bound)
    )
