"""Models as typed text, JSON and MPS + AUX."""

from core.bilevel.formats.files import read_files, read_path
from core.bilevel.formats.json_form import from_json, to_json
from core.bilevel.formats.parser import parse
from core.bilevel.formats.printer import to_text
from core.bilevel.formats.tokens import TypingError

__all__ = ["TypingError", "from_json", "parse", "read_files", "read_path", "to_json", "to_text"]
