"""The problems that the product knows. Each is loaded only when it is asked for."""

from importlib import import_module
from typing import Any

from core.solving import Problem

NAMES = ("competitive", "influence", "fortification", "backup", "bilevel")


def problem_named(name: str) -> Problem[Any, Any]:
    if name not in NAMES:
        raise KeyError(name)
    return import_module(f"core.{name}").PROBLEM
