"""A problem's flags, from the declarations of its settings."""

import argparse
from collections.abc import Callable, Mapping
from typing import Any

from countermove.errors import InputError
from countermove.network import Network
from countermove.solving import Problem
from countermove.solving.problem import Settings
from countermove.solving.settings import Setting
from countermove.text import id_list, number_list


def _numbers(text: str) -> tuple[float, ...]:
    try:
        return number_list(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f'"{text}" is not numbers separated by commas') from None


_READING: dict[Any, dict[str, Any]] = {
    bool: {"action": "store_true"},
    int: {"type": int, "metavar": "N"},
    float: {"type": float, "metavar": "X"},
    str: {"metavar": "TEXT"},
    tuple[str, ...]: {"type": id_list, "metavar": "a,b,c"},
    tuple[float, ...]: {"type": _numbers, "metavar": "X,Y,..."},
    tuple[tuple[float, ...], ...]: {"type": _numbers, "metavar": "X,Y", "action": "append"},
}


def add_settings(
    parser: argparse.ArgumentParser,
    problem: Problem[Any, Any],
    special: Mapping[str, Mapping[str, Any]] | None = None,
) -> None:
    """`special` overrides a flag's options, by setting. A `type` there may return a dict of settings."""
    declared = problem.declared
    alternatives = {
        each.instead_of: parser.add_mutually_exclusive_group(required=declared[each.instead_of].required)
        for each in declared.values()
        if each.instead_of
    }
    for name, each in declared.items():
        if each.flag:
            group = alternatives.get(each.instead_of or name)
            options = {"choices": list(each.choices)} if each.choices else dict(_READING[each.kind])
            options |= {"help": _help(each), "required": each.required and group is None}
            add: Callable[..., object] = (group or parser).add_argument
            add(
                each.flag,
                dest=f"setting.{name}",
                default=argparse.SUPPRESS,
                **options | dict((special or {}).get(name, {})),
            )


def _help(setting: Setting) -> str:
    shown = setting.blank.lower() if setting.default is None else setting.default
    if isinstance(shown, tuple | float):
        shown = ",".join(f"{each:g}" for each in (shown if isinstance(shown, tuple) else (shown,)))
    default = "" if setting.required or shown is False or shown == "" else f"Default: {shown}."
    words, needs = setting.help[:1].upper() + setting.help[1:], setting.needs and f"Needs {setting.needs}."
    return " ".join(filter(None, (f"{setting.label}.", words, needs, default))).replace("%", "%%")


def settings_of(arguments: argparse.Namespace, problem: Problem[Settings, Any], network: Network) -> Settings:
    """A flag that would have no effect is refused: it means that another question was intended."""
    declared, settings = problem.declared, problem.settings_type()
    given: dict[str, Any] = {}
    for name in declared:
        value = getattr(arguments, f"setting.{name}", {})
        given |= (
            value if isinstance(value, dict) else {name: tuple(value) if isinstance(value, list) else value}
        )
    for name, value in given.items():
        settings = declared[name].put(settings, value)
    for each in (declared[name] for name in given):
        if each.needs and not each.when(network, settings):
            raise InputError(f"{each.flag} has no effect here. Add {each.needs}, or drop it.")
    return settings
