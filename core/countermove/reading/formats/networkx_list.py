"""The link list that NetworkX writes by default: `a b {'weight': 2}`."""

import re

from countermove.errors import InputError
from countermove.network.source import Contents
from countermove.reading import limits
from countermove.reading.formats.cells import lines_of
from countermove.reading.formats.records import Records, skipped_comments

_LINK = re.compile(r"([^\s,]+)[\s,]+([^\s,]+)[\s,]+\{(.*)\}")
_VALUE = re.compile(r"'([^']*)': (?:np\.\w+\()?'?([^,')]*)")


def read_networkx_list(file: str, text: str) -> Contents:
    limits.require_within(file, text.count("\n"), limits.MOST_LINKS, "rows")
    links, skipped = Records(file, "links"), 0
    for line, content in enumerate(map(str.strip, lines_of(text)), 1):
        link = _LINK.fullmatch(content)
        # A name may be a hashtag.
        if not content or (content.startswith("#") and (link is None or link[1] == "#")):
            skipped += bool(content and len(links))
            continue
        if link is None:
            raise InputError(
                f"{file}, line {line}: expected two names without spaces, then values in braces. "
                "Correct it, or save the network as GraphML."
            )
        links.add(line, dict(_VALUE.findall(link[3])) | {"source": link[1], "target": link[2]})
    return Contents(file, "NetworkX link list", links.sheet(), notes=skipped_comments(skipped))
