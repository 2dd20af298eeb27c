"""A scenario from its file. Nothing in the file is trusted: every stored answer is evaluated again."""

import json
import math
from collections.abc import Callable
from typing import Any

from countermove.errors import InputError
from countermove.network import Network
from countermove.scenario.contents import OWN, Scenario
from countermove.scenario.migration import migrated, migrated_file
from countermove.scenario.networks import network_of
from countermove.scenario.packing import Unpacker
from countermove.scenario.schema import (
    FORMAT,
    MOST_BYTES,
    VERSION,
    FileRecord,
    SolvedRecord,
    UnknownError,
    settings_from,
    validated,
)
from countermove.solving import Problem, Result, Solved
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
        scenario.settings[name] = settings_from(problem, page.settings, f"pages.{name}.settings")
        if page.source is not None:
            if page.source not in scenario.samples and (page.source != OWN or scenario.network is None):
                raise InputError(f"The network of the page {name} is missing.")
            scenario.sources[name] = page.source
        for record, results in ((page.solved, scenario.solved), (page.pinned, scenario.pinned)):
            if record is not None:
                results[name] = _solved_from(problem, record, _numbered(networks, record.network))
    return scenario


def _numbered(networks: list[Network], place: int) -> Network:
    if place >= len(networks):
        raise InputError(f"Network {place} is missing.")
    return networks[place]


def _frozen(value: Any) -> Any:
    return tuple(map(_frozen, value)) if isinstance(value, list) else value


def _solved_from(problem: Problem[Any, Any], record: SolvedRecord, network: Network) -> Solved[Any, Any]:
    where = f"the result of {problem.name}"
    settings = settings_from(problem, record.settings, where)
    result_type: Any = Result
    result = validated(result_type[problem.decision_type], record.result, where)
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
