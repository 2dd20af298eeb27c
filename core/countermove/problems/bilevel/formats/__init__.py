"""Models as typed text, JSON and MPS or LP with AUX."""

from countermove.problems.bilevel.formats.files import read_files, read_path
from countermove.problems.bilevel.formats.json_form import from_json, to_json
from countermove.problems.bilevel.formats.parser import parse
from countermove.problems.bilevel.formats.printer import to_text
from countermove.problems.bilevel.formats.tokens import TypingError

__all__ = ["TypingError", "from_json", "parse", "read_files", "read_path", "to_json", "to_text"]
