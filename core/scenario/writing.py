"""A scenario as the bytes of its file."""

import json
from dataclasses import asdict
from typing import Any

from core.network import Network
from core.network.layout import MOST_LAID_OUT, given_positions, positions_of
from core.scenario.contents import OWN, Scenario
from core.scenario.schema import FORMAT, VERSION
from core.solving import Solved
from core.solving.result import json_ready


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

    contents = {
        "format": FORMAT,
        "version": VERSION,
        "page": scenario.page,
        "network": None if scenario.network is None else number_of(scenario.network),
        "samples": {key: number_of(scenario.sample(key)) for key in scenario.sources.values() if key != OWN},
        "pages": {
            name: {
                "source": scenario.sources.get(name),
                "settings": asdict(settings),
                "solved": record_of(scenario.solved.get(name)),
                "pinned": record_of(scenario.pinned.get(name)),
            }
            for name, settings in scenario.settings.items()
        },
        "choices": scenario.choices,
    }
    contents["networks"] = [_network_record(network) for network in networks]
    return json.dumps(json_ready(contents), separators=(",", ":"), allow_nan=False).encode()


def _network_record(network: Network) -> dict[str, Any]:
    # A computed layout is stored too, so that the picture is the same on any machine and release.
    computed = given_positions(network) is None and 0 < network.node_count <= MOST_LAID_OUT
    return {
        "name": network.name,
        "directed": network.directed,
        "ids": network.ids,
        "labels": () if network.labels == network.ids else network.labels,
        "sources": network.sources,
        "targets": network.targets,
        "link_values": network.link_values,
        "node_values": network.node_values,
        "positions": positions_of(network) if computed else network.positions,
        "notes": network.notes,
    }
