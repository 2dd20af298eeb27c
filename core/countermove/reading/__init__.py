"""Files to networks: `formats` finds the tables, `inference` what they mean, and `assemble` builds it.

`revised` reads a network's own tables another way, also after it has been edited or saved.
"""

from countermove.network.source import Contents, Reading, Sheet
from countermove.reading.assembly import assemble
from countermove.reading.files import Files, read_network, read_path
from countermove.reading.formats.uploads import Upload
from countermove.reading.revising import answered, contents_of, reading_of, revised

__all__ = [
    "Contents",
    "Files",
    "Reading",
    "Sheet",
    "Upload",
    "answered",
    "assemble",
    "contents_of",
    "read_network",
    "read_path",
    "reading_of",
    "revised",
]
