"""Files to networks."""

from core.network.readers.files import Upload, read_network, read_path

__all__ = ["Upload", "read_network", "read_path"]
