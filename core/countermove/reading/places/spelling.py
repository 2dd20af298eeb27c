"""Names reduced to what matters when they are compared, and the slips that people make in typing them."""

import re
import unicodedata
from collections.abc import Iterator
from string import ascii_lowercase

# Letters that Unicode does not take apart into a base and an accent, and Arabic letters that Persian retypes.
_LETTERS = str.maketrans(
    {"æ": "ae", "œ": "oe", "þ": "th"}
    | dict(zip("øłđðħıəيكى", "olddhieیکی", strict=True))
    | dict.fromkeys("'’‘ʻʼ`ʿʾ\N{ZERO WIDTH NON-JOINER}", "")
)
_SHORT = {"saint": "st", "sankt": "st", "sint": "st", "sainte": "ste", "fort": "ft", "mount": "mt"}
_WORD = re.compile(r"[^\W_]+")


def words_of(name: str) -> list[str]:
    """In lower case, with no accents or punctuation."""
    name = name.casefold()
    if not name.isascii():
        name = "".join(
            each for each in unicodedata.normalize("NFKD", name) if not unicodedata.combining(each)
        )
    return [_SHORT.get(word, word) for word in _WORD.findall(name.translate(_LETTERS))]


def key_of(name: str) -> str:
    """The same for "Saint-Étienne" and "st. etienne"."""
    return "".join(words_of(name))


def slips(key: str) -> Iterator[str]:
    """Every key that differs by one letter dropped, added or changed, or by two swapped."""
    for place in range(len(key) + 1):
        before, after = key[:place], key[place:]
        yield before + after[1:]
        yield before + after[1::-1] + after[2:]
        for letter in ascii_lowercase:
            yield before + letter + after
            yield before + letter + after[1:]
