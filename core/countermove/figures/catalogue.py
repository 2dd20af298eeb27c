"""The problems, in order. Each brings its solver's libraries, so it is loaded only when asked for."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from countermove.figures.story import View
from countermove.solving import Problem


@dataclass(frozen=True)
class Entry:
    """The name is the problem's address, its page's script and its key in files."""

    name: str
    load: Callable[[], View[Any, Any]]
    title: str
    question: str
    use: str

    @property
    def script(self) -> str:
        return f"pages/{self.name}.py"


def _competitive() -> View[Any, Any]:
    from countermove.figures.competitive import VIEW

    return VIEW


def _influence() -> View[Any, Any]:
    from countermove.figures.influence import VIEW

    return VIEW


def _fortification() -> View[Any, Any]:
    from countermove.figures.fortification import VIEW

    return VIEW


def _backup() -> View[Any, Any]:
    from countermove.figures.backup import VIEW

    return VIEW


def _bilevel() -> View[Any, Any]:
    from countermove.figures.bilevel import VIEW

    return VIEW


_ALL = (
    Entry(
        "competitive",
        _competitive,
        "Competitive influence",
        "Whom do I win over first, if a rival then answers?",
        "Launch a product or a campaign that a competitor will answer.",
    ),
    Entry(
        "influence",
        _influence,
        "Influence maximisation",
        "Which few people spread a message furthest?",
        "Choose ambassadors when word of mouth is chancy.",
    ),
    Entry(
        "fortification",
        _fortification,
        "Fortification",
        "Which facilities do I protect against the worst attack?",
        "Harden depots, hospitals or substations on a limited budget.",
    ),
    Entry(
        "backup",
        _backup,
        "Backup facilities",
        "Where do facilities that may fail belong?",
        "Site depots or stations that cover for each other.",
    ),
    Entry(
        "bilevel",
        _bilevel,
        "Bilevel programs",
        "What does a leader do when a follower optimises next?",
        "Set quotas for someone with aims of their own.",
    ),
)
ENTRIES = {entry.name: entry for entry in _ALL}


def view_of(name: str) -> View[Any, Any]:
    return ENTRIES[name].load()


def problem_named(name: str) -> Problem[Any, Any] | None:
    return view_of(name).problem if name in ENTRIES else None
