"""Settings from what a user has named, and back. A keyword is a flag without its hyphens."""

from collections.abc import Iterable, Mapping
from numbers import Integral, Real
from typing import Any, get_args, get_origin

from countermove.errors import InputError
from countermove.network import Network
from countermove.network.events import Event
from countermove.notes import ASK, remedy
from countermove.solving.problem import Problem, Settings, Solved
from countermove.solving.settings import Setting
from countermove.text import id_list, shorten

_EVENTS = tuple[Event, ...]
_WANTED = {bool: "True or False", int: "a whole number", float: "a number", _EVENTS: "a path or a DataFrame"}


def settings_from_keywords(
    problem: Problem[Settings, Any], network: Network, keywords: Mapping[str, Any]
) -> Settings:
    """A keyword that would have no effect is refused: it means that another question was intended."""
    given = [each for each in problem.declared.values() if keywords.get(each.keyword or "") is not None]
    _require_one_of_each(problem, given)
    settings = problem.settings_type()
    for each in given:
        for name, value in meaning_of(each, keywords[each.keyword or ""]).items():
            settings = problem.declared[name].put(settings, value)
    for each in given:
        if each.needs and not each.when(network, settings):
            words = (each.mention(), " has no effect here. Add ", *each.needs, ", or drop it.")
            raise InputError(*words, kind="no-effect", setting=each.name)
    return problem.complete(network, settings, {each.name for each in given})


def keywords_of(problem: Problem[Any, Any], solved: Solved[Any, Any]) -> dict[str, Any]:
    """The keywords that ask the same question again."""
    declared, network = problem.declared, solved.network
    settings = problem.as_solved(solved.settings, solved.result.decision)

    def holds(values: Mapping[str, Any]) -> bool:
        return bool(values) and all(declared[name].of(settings) == value for name, value in values.items())

    keywords = {}
    for each in (each for each in declared.values() if each.keyword):
        value, word = each.of(settings), next((word for word in each.words if holds(each.words[word])), None)
        is_in_sight = not each.fold and each.kind is not bool
        is_said = each.required or is_in_sight or value != each.default or holds(each.implies)
        share = declared[each.per_cent_setting].of(settings) if each.per_cent_setting else None
        word = word if share is None else f"{100 * share:.12g}%"
        if word is not None:
            keywords[each.keyword or ""] = word
        elif is_said and value is not None and each.when(network, settings):
            keywords[each.keyword or ""] = value
    return keywords


def _require_one_of_each(problem: Problem[Any, Any], given: list[Setting]) -> None:
    for setting in problem.declared.values():
        group = [setting, *(each for each in problem.declared.values() if each.instead_of == setting.name)]
        named = [each.mention() for each in group if each in given]
        if len(named) > 1:
            raise InputError(named[0], " and ", named[1], " exclude each other. Drop one.", kind="conflict")
        if setting.required and not named:
            others = (part for each in group[1:] for part in (", or ", each.mention()))
            raise InputError(
                f'"{setting.label}" is required. Add ', setting.mention(), *others, ".", kind="missing"
            )


def meaning_of(setting: Setting, value: Any) -> Mapping[str, Any]:
    """The fields that a keyword's value sets."""
    if isinstance(value, str) and value in setting.words:
        return setting.words[value]
    try:
        if setting.takes_per_cent and isinstance(value, str) and value.rstrip().endswith("%"):
            return {**setting.implies, setting.per_cent_setting or setting.name: _as_share(value)}
        return {**setting.implies, setting.name: _as_kind(value, setting.kind)}
    except TypeError:
        wanted = _WANTED.get(setting.kind, "a list" if get_origin(setting.kind) is tuple else "text")
        others = "".join(f', or "{word}"' for word in setting.words)
        others += ', or a share such as "40%"' * setting.takes_per_cent
        raise InputError(
            remedy(**{setting.keyword or "": ASK}),
            f" is {shorten(repr(value))}. Use {wanted}{others}.",
            kind="bad-value",
            setting=setting.name,
        ) from None


def _as_share(text: str) -> float:
    try:
        return float(f"{float(text.rstrip()[:-1]) / 100:.15g}")
    except ValueError:
        raise TypeError from None


def _as_kind(value: Any, kind: Any) -> Any:
    """NumPy's numbers become Python's, lists become tuples, and ids become text."""
    if kind == _EVENTS:
        from countermove.reading.events import events_from

        return events_from(value)
    value = value.tolist() if hasattr(value, "tolist") else value
    if kind == tuple[str, ...]:
        return id_list(value) if isinstance(value, str) else tuple(map(_as_id, _items(value)))
    if get_origin(kind) is tuple:
        return tuple(_as_kind(each, get_args(kind)[0]) for each in _items(value))
    if kind in (int, float):
        is_number = isinstance(value, Real) and not isinstance(value, bool)
        if is_number and (kind is float or isinstance(value, Integral) or float(value).is_integer()):
            return kind(value)
    elif isinstance(value, bool if kind is bool else str):
        return value
    raise TypeError


def _items(value: Any) -> Iterable[Any]:
    if isinstance(value, str) or not isinstance(value, Iterable):
        raise TypeError
    return value


def _as_id(value: Any) -> str:
    """A column of ids with a blank in it holds 7.0, which a table's reader takes as 7."""
    return str(int(value) if isinstance(value, float) and value.is_integer() else value)
