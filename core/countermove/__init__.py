"""Proved best moves on networks, against a rival, an attacker or chance.

>>> import countermove as cm
>>> answer = cm.fortify(cm.read(sample="us-cities"), open=10, protect=3, attack=3)
>>> answer.status, len(answer.decision["protected"])
('optimal', 3)

There is one function for each command, whose keywords are its flags; docs/python.md describes them.
The names in `__all__` are public. Everything else in the package may change in any release.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from countermove.api.functions import backup, bilevel, competitive, fortify, influence, inspect, read, run
    from countermove.errors import InputError

__all__ = ["InputError", "backup", "bilevel", "competitive", "fortify", "influence", "inspect", "read", "run"]


def _load(name: str) -> Any:
    """Loaded on first use: the command sets up NumPy's threads before NumPy is imported."""
    if name not in __all__:
        raise AttributeError(f"module 'countermove' has no attribute {name!r}")
    return getattr(
        import_module("countermove.errors" if name == "InputError" else "countermove.api.functions"), name
    )


if not TYPE_CHECKING:
    # Hidden from type checkers, so that they catch a misspelt name.
    __getattr__ = _load


def __dir__() -> list[str]:
    return __all__
