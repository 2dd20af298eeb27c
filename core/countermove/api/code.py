"""Python that asks a page's question again, for Copy as Python."""

from collections.abc import Mapping
from pathlib import PurePath
from typing import Any

from countermove.api.wording import literal
from countermove.network import Network
from countermove.network.source import Reading
from countermove.reading.inference.choices import choices_in
from countermove.solving import Problem, Solved
from countermove.solving.keywords import keywords_of

# What the code reads if the user's own files would not give the network.
SAVED_NETWORK = "network.graphml"
_LONGEST_LINE = 79
# Of the fields of `Reading`, those that `read` has a keyword for.
_READING_KEYWORDS = (
    "sheet",
    "directed",
    "reverse",
    "merge",
    "distances",
    "one_way",
    "decimal_mark",
    "skip_bad_rows",
)


def python_for(problem: Problem[Any, Any], solved: Solved[Any, Any], sample: str | None = None) -> str:
    """`sample` is the key of the network, if that is a sample as it ships."""
    if not problem.samples:
        name, source = "model", _lines_literal(solved.settings.text)
    elif sample is not None:
        name, source = "network", f"cm.read(sample={literal(sample)})"
    else:
        file, keywords = reading_call(solved.network) or (SAVED_NETWORK, {})
        name, source = "network", _call("cm.read", literal(file), keywords, "network = ")
    function = "fortify" if problem.name == "fortification" else problem.name
    question = _call(f"cm.{function}", name, keywords_of(problem, solved), "answer = ")
    return f"import countermove as cm\n\n{name} = {source}\nanswer = {question}\nanswer\n"


def reading_call(network: Network) -> tuple[str, dict[str, Any]] | None:
    """The file and the keywords that give this network. None if it was drawn, pasted or edited."""
    source = network.source
    if source is None or source.stamp != network.stamp or "main" not in source.contents.files:
        return None
    contents = source.contents
    choices = {
        name: value for name, value in vars(source.reading).items() if value != getattr(Reading(), name)
    }
    choices.pop("confirmed", None)
    header = choices.pop("has_header", None)
    names = contents.files.values()
    if choices.keys() - set(_READING_KEYWORDS) or not all(PurePath(name).suffix for name in names):
        return None
    keywords: dict[str, Any] = {}
    for keyword in ("nodes", "sites"):
        given = tuple(name for slot, name in contents.files.items() if slot.startswith(keyword))
        keywords[keyword] = given[0] if len(given) == 1 else given
    keywords["table"] = contents.uses.get("") if [*contents.uses] == [""] else contents.uses
    keywords["column"] = choices_in(contents)
    keywords["first_row"] = None if header is None else "header" if header else "data"
    return contents.files["main"], {name: value for name, value in keywords.items() if value} | choices


def _call(function: str, first: str, keywords: Mapping[str, Any], before: str) -> str:
    arguments = [first, *(f"{keyword}={literal(value)}" for keyword, value in keywords.items())]
    line = f"{function}({', '.join(arguments)})"
    if len(before + line) <= _LONGEST_LINE:
        return line
    return f"{function}(\n" + "".join(f"    {each},\n" for each in arguments) + ")"


def _lines_literal(text: str) -> str:
    """It has a line break, by which `bilevel` tells a model from a path."""
    text = text.rstrip("\n") + "\n"
    is_plain = '"""' not in text and "\\" not in text and text.replace("\n", "").isprintable()
    return f'"""\\\n{text}"""' if is_plain else repr(text)
