"""The Network type, and the ways to get, place and measure one."""

from core.network.model import Arcs, Network
from core.network.roles import LINK_COLUMNS, NODE_COLUMNS

__all__ = ["LINK_COLUMNS", "NODE_COLUMNS", "Arcs", "Network"]
