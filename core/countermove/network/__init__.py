"""The Network type, and the ways to get, place and measure one."""

from countermove.network.model import Arcs, Network
from countermove.network.roles import LINK_COLUMNS, NODE_COLUMNS

__all__ = ["LINK_COLUMNS", "NODE_COLUMNS", "Arcs", "Network"]
