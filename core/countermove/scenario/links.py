"""Settings as the parameters of a page's address."""

import json
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from countermove.scenario.schema import settings_from
from countermove.solving import Problem
from countermove.solving.problem import Settings
from countermove.solving.result import json_ready


def parameters_of(settings: Any) -> dict[str, str]:
    """Every setting is named, so that a link keeps its meaning if a default changes."""
    return {
        name: value
        if isinstance(value, str) and _read(value) == value
        else json.dumps(value, separators=(",", ":"))
        for name, value in json_ready(asdict(settings)).items()
    }


def settings_in(problem: Problem[Settings, Any], parameters: Mapping[str, str]) -> Settings:
    return settings_from(problem, values_in(parameters), "settings")


def values_in(parameters: Mapping[str, str]) -> dict[str, Any]:
    return {name: _read(text) for name, text in parameters.items()}


def _read(text: str) -> Any:
    try:
        return json.loads(text)
    except (ValueError, RecursionError):
        return text
