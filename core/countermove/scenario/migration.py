"""What the files of an earlier format version meant, in today's terms."""

import re
from contextlib import suppress
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from countermove.network import Network
from countermove.network.distances import placing_pair
from countermove.network.events import DAYS_IN_A_YEAR
from countermove.network.model import CUSTOMER, SITE
from countermove.network.names import is_yearly
from countermove.notes import Note
from countermove.scenario.links import values_in

# Up to version 2 a note was text, with any flags in brackets. These are the kinds that code looked for in it.
_KINDS = {
    "credit": r"Credit: ",
    "direction-guessed": r"No direction is stated\.",
    "no-header": r"No header was|.* has no header, so",
}
_FLAGS = re.compile(r" \(--\w.*?\)(?=[.,; ]|$)")
_CUSTOMER_SUFFIX = " (customer)"


def migrated_file(data: Any) -> Any:
    """A file's JSON, not yet checked, in today's shape. Whatever is amiss is left for the check."""
    if not isinstance(version := data.get("version"), int):
        return data
    if version < 3:
        _to_version_3(data)
    if version < 4:
        _pins_to_options(data)
    return data


def _pins_to_options(data: Any) -> None:
    for page in _records_in(data.get("pages")):
        if (pinned := page.pop("pinned", None)) is not None:
            page["options"] = [{"name": "Pinned", "solved": pinned}]


def _to_version_3(data: Any) -> None:
    networks = _records_in(data.get("networks"))
    pages = _records_in(data.get("pages"))
    results = [
        each.get("result") for page in pages for each in _records_in([page.get("solved"), page.get("pinned")])
    ]
    for record in _records_in([*networks, *(each.get("source") for each in networks), *results]):
        notes, warnings = record.get("notes"), record.pop("cautions", None)
        if isinstance(notes, list) and all(isinstance(note, str) for note in notes):
            warnings = warnings if isinstance(warnings, list) else []
            record["notes"] = [asdict(_note_from(note, at in warnings)) for at, note in enumerate(notes)]
    _move_own_cases(data)
    _keep_yearly_chances(data)


def _move_own_cases(data: Any) -> None:
    """The one case to go back to was among the choices, as its source and the parameters of a link."""
    with suppress(AttributeError, KeyError):
        for name, page in data["pages"].items():
            with suppress(TypeError, ValueError):
                source, parameters = data["choices"].pop(f"{name}.own_case", ())
                page["set_aside"] = [{"source": source, "settings": values_in(dict(parameters))}]


def _keep_yearly_chances(data: Any) -> None:
    """A chance in a year was read as a share of the time, which is as if each outage lasted the year."""
    with suppress(AttributeError, LookupError, TypeError):
        sources = _records_in([network.get("source") for network in data["networks"]])
        tables = (table for source in sources for table in source["tables"] if "failure" in table["roles"])
        if any(is_yearly(table["header"][table["roles"]["failure"]]) for table in tables):
            page = data["pages"]["fortification"]
            for record in _records_in([page, page.get("solved"), page.get("pinned")]):
                if record["settings"].get("threat") == "chance" or record["settings"].get("compare_threats"):
                    record["settings"]["outage_days"] = DAYS_IN_A_YEAR


def _records_in(value: Any) -> list[dict[str, Any]]:
    items = value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
    return [each for each in items if isinstance(each, dict)]


def _note_from(text: str, is_warning: bool) -> Note:
    kind = next((kind for kind, start in _KINDS.items() if re.match(start, text)), "earlier")
    return Note(kind, (_FLAGS.sub("", text),), is_warning=is_warning)


def migrated(network: Network, version: int) -> Network:
    network = _with_unit_blanks(network) if version < 2 else network
    return _with_given_ids(network) if version < 3 else network


def _with_given_ids(network: Network) -> Network:
    """Up to version 2, only a suffix told that a customer had been given the id of a site."""
    if network.kinds is None:
        return network
    sites = set(network.ids_of(np.flatnonzero(network.kinds & SITE)))
    customers = network.ids_of(np.flatnonzero(network.kinds == CUSTOMER))
    given = {node: node.removesuffix(_CUSTOMER_SUFFIX) for node in customers}
    return replace(network, given_ids={node: given[node] for node in customers if given[node] in sites})


def _with_unit_blanks(network: Network) -> Network:
    """In version 1 a link with no length counted as 1. Since then it is the straight line, or refused."""
    lengths = network.link_values.get("length", network.link_values.get("weight"))
    differs = placing_pair(network) is not None if lengths is None else np.isnan(lengths).any()
    if not (network.link_count and differs):
        return network
    return replace(network, travel=replace(network.travel, blank_length=1.0))
