"""Files to networks: `open_files` finds the sheets in any format, and `assemble` builds the network.

`revised` reads a network's own tables another way, also after it has been edited or saved.
"""

from core.network.readers.assembly import assemble
from core.network.readers.files import Files, open_files, read_network, read_path
from core.network.readers.revising import answered, contents_of, reading_of, revised
from core.network.readers.uploads import Upload
from core.network.source import Contents, Reading, Sheet

__all__ = [
    "Contents",
    "Files",
    "Reading",
    "Sheet",
    "Upload",
    "answered",
    "assemble",
    "contents_of",
    "open_files",
    "read_network",
    "read_path",
    "reading_of",
    "revised",
]
