"""Files to networks: `open_files` finds the sheets in any format, and `assemble` builds the network."""

from core.network.readers.assembly import assemble
from core.network.readers.contents import Hints
from core.network.readers.files import open_files, read_network, read_path
from core.network.readers.uploads import Upload
from core.network.source import Contents, Sheet

__all__ = ["Contents", "Hints", "Sheet", "Upload", "assemble", "open_files", "read_network", "read_path"]
