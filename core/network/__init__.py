"""The Network type, and the ways to get, place and measure one."""

from core.network.model import LINK_COLUMNS, NODE_COLUMNS, Arcs, Network

__all__ = ["LINK_COLUMNS", "NODE_COLUMNS", "Arcs", "Network"]
