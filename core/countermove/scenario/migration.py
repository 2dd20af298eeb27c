"""What the networks of an earlier format version meant, in today's terms."""

from dataclasses import replace

import numpy as np

from countermove.network import Network
from countermove.network.distances import placing_pair


def migrated(network: Network, version: int) -> Network:
    return _with_unit_blanks(network) if version < 2 else network


def _with_unit_blanks(network: Network) -> Network:
    """In version 1 a link with no length counted as 1. Since then it is the straight line, or refused."""
    lengths = network.link_values.get("length", network.link_values.get("weight"))
    differs = placing_pair(network) is not None if lengths is None else np.isnan(lengths).any()
    if not (network.link_count and differs):
        return network
    return replace(network, travel=replace(network.travel, blank_length=1.0))
