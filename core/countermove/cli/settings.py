"""A problem's flags, from the declarations of its settings."""

import argparse
from collections.abc import Callable
from functools import partial
from typing import Any

from countermove.cli.wording import flag_of, flag_spelling
from countermove.network import Network
from countermove.network.events import Event
from countermove.notes import Note
from countermove.solving import Problem
from countermove.solving.keywords import settings_from_keywords
from countermove.solving.problem import Settings
from countermove.solving.settings import Setting
from countermove.text import capital, id_list, number_list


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
    tuple[Event, ...]: {"metavar": "FILE"},
    tuple[float, ...]: {"type": _numbers, "metavar": "X,Y,..."},
    tuple[tuple[float, ...], ...]: {"type": _numbers, "metavar": "X,Y", "action": "append"},
}


def add_settings(parser: argparse.ArgumentParser, problem: Problem[Any, Any]) -> None:
    declared = problem.declared
    alternatives = {
        name: parser.add_mutually_exclusive_group(required=setting.required)
        for name, setting in declared.items()
        if any(each.instead_of == name for each in declared.values())
    }
    for name, each in declared.items():
        if each.keyword:
            group = alternatives.get(each.instead_of or name)
            options = {"choices": list(each.choices)} if each.choices else dict(_READING[each.kind])
            options |= {"type": partial(_number_or_word, each)} if each.words or each.takes_per_cent else {}
            options |= {"help": _help(each), "required": each.required and group is None}
            add: Callable[..., object] = (group or parser).add_argument
            add(flag_of(each.keyword), dest=f"setting.{each.keyword}", default=None, **options)


def _number_or_word(setting: Setting, text: str) -> Any:
    try:
        is_share = setting.takes_per_cent and text.rstrip().endswith("%")
        return text if text in setting.words or is_share else setting.kind(text)
    except ValueError:
        words = ("one of " if len(setting.words) > 1 else "") + ", ".join(setting.words)
        raise argparse.ArgumentTypeError(
            f'"{text}" is not {"a whole" if setting.kind is int else "a"} number or '
            f"{words or 'a share such as 40%'}"
        ) from None


def _help(setting: Setting) -> str:
    shown = setting.blank.lower() if setting.default is None else setting.default
    if isinstance(shown, tuple | float):
        shown = ",".join(f"{each:g}" for each in (shown if isinstance(shown, tuple) else (shown,)))
    default = "" if setting.required or shown is False or shown == "" else f"Default: {shown}."
    words = capital(setting.help)
    needs = Note.of("help", "Needs ", *setting.needs, ".").worded(flag_spelling) if setting.needs else ""
    said = (f"{setting.label}.", words, needs, setting.about_words or default)
    return " ".join(filter(None, said)).replace("%", "%%")


def settings_of(arguments: argparse.Namespace, problem: Problem[Settings, Any], network: Network) -> Settings:
    keywords = {
        each.keyword: getattr(arguments, f"setting.{each.keyword}")
        for each in problem.declared.values()
        if each.keyword
    }
    return settings_from_keywords(problem, network, keywords)
