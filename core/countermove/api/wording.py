"""Remedies as a Python caller would type them."""

import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from countermove.errors import InputError
from countermove.network.events import Event, event_rows
from countermove.notes import ASK, Remedy


def keyword_spelling(remedy: Remedy) -> str:
    """
    >>> from countermove.notes import column_remedy
    >>> print(keyword_spelling(column_remedy("choose them", {"x": "none", "demand": ASK})))
    column={"x": "none", "demand": ...}
    """
    keywords: dict[str, Any] = {}
    for name, value in remedy.keywords.items():
        keyword, _, role = name.partition(".")
        typed = ... if value is ASK else value
        keywords[keyword] = {**keywords.get(keyword, {}), role: typed} if role else typed
    return ", ".join(f"{keyword}={literal(value)}" for keyword, value in keywords.items())


def literal(value: Any) -> str:
    """Python source for a setting's value. Any text stays text."""
    if isinstance(value, str):
        # JSON's escapes are Python's too, except for characters that it would split in two.
        return json.dumps(value, ensure_ascii=False) if value.isprintable() else repr(value)
    if isinstance(value, Mapping):
        return f"{{{', '.join(f'{literal(key)}: {literal(each)}' for key, each in value.items())}}}"
    if isinstance(value, tuple):
        value = event_rows(value) if value and isinstance(value[0], Event) else value
        return f"[{', '.join(map(literal, value))}]"
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return str(int(value))
    return "..." if value is ... else repr(value)


@contextmanager
def worded_for_python() -> Iterator[None]:
    """A refusal then names keywords, and its traceback ends at the caller's own call."""
    try:
        yield
    except InputError as error:
        worded = InputError(error.note)
        worded.args = (error.note.worded(keyword_spelling),)
        raise worded from None
