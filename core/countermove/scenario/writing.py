"""A scenario as the bytes of its file."""

import json
from dataclasses import asdict, replace
from typing import Any

from countermove.errors import InputError
from countermove.network import Network
from countermove.scenario.contents import OWN, Case, Scenario
from countermove.scenario.networks import network_record
from countermove.scenario.packing import MOST_UNPACKED_BYTES, Packer
from countermove.scenario.schema import FORMAT, MOST_BYTES, VERSION
from countermove.solving import Solved
from countermove.solving.result import json_ready
from countermove.solving.sweeps import Sweep
from countermove.solving.variation import Variation


def save_scenario(scenario: Scenario) -> bytes:
    networks: list[Network] = []

    def number_of(network: Network) -> int:
        if network not in networks:
            networks.append(network)
        return networks.index(network)

    def record_of(solved: Solved[Any, Any] | None) -> dict[str, Any] | None:
        if solved is None:
            return None
        settings, result = asdict(solved.settings), asdict(solved.result)
        return {"network": number_of(solved.network), "settings": settings, "result": result}

    def case_record(case: Case) -> dict[str, Any]:
        # With no network, it was never on a page. What was chosen is then worked out on opening.
        chosen = asdict(case.chosen) if case.chosen.networks else None
        settings, solved = asdict(case.settings), record_of(case.solved)
        return {"source": case.source, "settings": settings, "chosen": chosen, "solved": solved}

    def study_record(study: Sweep | Variation | None) -> dict[str, Any] | None:
        """Without the course of each run."""
        if study is None:
            return None
        first = record_of(replace(study.first, result=study.first.result.bare))
        if isinstance(study, Sweep):
            points = (replace(each, result=each.result and each.result.bare) for each in study.points)
            study = replace(study, points=tuple(points))
        parts: dict[str, Any] = {"first": None}
        return asdict(replace(study, **parts)) | {"first": first}

    aside = (case.source for cases in scenario.set_aside.values() for case in cases)
    sources = (*scenario.sources.values(), *aside, *scenario.samples)
    contents = {
        "format": FORMAT,
        "version": VERSION,
        "page": scenario.page,
        "network": None if scenario.network is None else number_of(scenario.network),
        "samples": {key: number_of(scenario.sample(key)) for key in sources if key and key != OWN},
        "pages": {
            name: {
                **case_record(scenario.case_on(name)),
                "options": [
                    {"name": each.name, "solved": record_of(each.solved)}
                    for each in scenario.options.get(name, ())
                ],
                "sweep": study_record(scenario.sweeps.get(name)),
                "variation": study_record(scenario.variations.get(name)),
                "set_aside": list(map(case_record, scenario.set_aside.get(name, ()))),
            }
            for name in scenario.settings
        },
        "choices": scenario.choices,
    }
    packer = Packer()
    contents |= {"networks": [network_record(network, packer) for network in networks], "packs": packer.packs}
    content = json.dumps(json_ready(contents), separators=(",", ":"), allow_nan=False).encode()
    if len(content) > MOST_BYTES or packer.size > MOST_UNPACKED_BYTES:
        raise InputError(
            "This is too much for one scenario, which could not be opened again. Remove the options, "
            "and solve again any that are for an earlier state of the network; or save the network alone."
        )
    return content
