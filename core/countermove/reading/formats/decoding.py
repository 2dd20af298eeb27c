"""Bytes to text: byte-order marks, UTF-8 and UTF-16, and a guess among the legacy code pages."""

import codecs
import re
import unicodedata
from contextlib import suppress

from countermove.errors import InputError
from countermove.notes import Note
from countermove.reading.formats.uploads import Upload
from countermove.text import shorten

CODE_PAGES = {
    "cp1252": "Western European (Windows-1252)",
    "cp1254": "Turkish (Windows-1254)",
    "cp1250": "Central European (Windows-1250)",
    "cp1251": "Cyrillic (Windows-1251)",
    "cp1256": "Arabic and Persian (Windows-1256)",
    "cp1253": "Greek (Windows-1253)",
    "cp1255": "Hebrew (Windows-1255)",
    "cp1257": "Baltic (Windows-1257)",
    "mac_roman": "Western European (Mac)",
    "cp850": "Western European (DOS)",
    "cp932": "Japanese (Shift JIS)",
    "cp949": "Korean (EUC-KR)",
    "gbk": "Chinese (GBK)",
}
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN = ("äöüßé", "àâçéèêëîïôùûœü", "áéíóúñüçãõâêôà", "àèéìòù", "åäöæøé")
# The accented letters that one language uses together.
_LATIN = {
    "cp1252": _WESTERN,
    "cp1254": ("çğıİöşüâî",),
    "cp1250": ("ąćęłńóśźż", "áčďéěíňóřšťúůýžľôä", "áéíóöőúüű", "ăâîşţ", "čćđšž"),
    "cp1257": ("ąčęėįšųūž", "āčēģīķļņšūž"),
    "mac_roman": _WESTERN,
    "cp850": _WESTERN,
}
# Other scripts: their commonest letters, then the rest.
_SCRIPTS = {
    "cp1251": ("оеаинтсрвлкмдпу", "[а-яёіїєґў]"),
    "cp1256": ("اليمونرتبهدسشك", "[\u0621-\u06d2]"),
    "cp1253": ("αοιετσνηρπκμλςάίό", "[ά-ώ]"),
    "cp1255": ("יוהלארתבמשנ", "[א-ת]"),
}
# Two-byte scripts: the first bytes of their everyday characters.
_FIRST_BYTES = {"cp932": range(0x82, 0x99), "cp949": range(0xB0, 0xC9), "gbk": range(0xB0, 0xD8)}
_FOREIGN_WORD = re.compile(rb"[A-Za-z]{0,30}[\x80-\xff][\x40-\x7a\x80-\xff]{0,60}")


def decode(file: Upload, code_page: str | None = None) -> tuple[str, tuple[Note, ...]]:
    """The text, with plain line ends, and a note if the code page was guessed."""
    content = file.content
    notes: tuple[Note, ...] = ()
    encoding = _wide_encoding(content)
    if encoding is None:
        content = content.removeprefix(codecs.BOM_UTF8)
        with suppress(UnicodeDecodeError):
            return _tidied(file.name, content.decode()), ()
        encoding = code_page or _declared_encoding(content)
    if encoding is None:
        encoding, notes = guessed_encoding(file.name, content)
    try:
        return _tidied(file.name, content.decode(encoding)), notes
    except UnicodeDecodeError as error:
        before = _tidied(file.name, content[: error.start].decode(encoding, "replace"))
        line = before.count("\n") + 1
        raise InputError(
            f"{file.name}, line {line}: this is not valid {CODE_PAGES.get(encoding, encoding.upper())} "
            "text. Correct the line, or save the file as UTF-8."
        ) from None


def guessed_encoding(file: str, content: bytes) -> tuple[str, tuple[Note, ...]]:
    """UTF-8, or with a note the code page in which the words look most like one language."""
    words = list(dict.fromkeys(_foreign_words(content)))
    if not words or _is_mostly_utf8(words):
        return "utf-8", ()
    encoding = max(CODE_PAGES, key=lambda page: _fit(words, page))
    example = shorten(max(words[:5], key=len).decode(encoding, "replace"))
    note = Note.of(
        "code-page",
        f'{file} is not UTF-8, so it was read as {CODE_PAGES[encoding]}, giving "{example}". '
        "If that looks wrong, save the file as UTF-8, or choose the code page where it is offered.",
        file=file,
        code_page=encoding,
    )
    return encoding, (note,)


def _wide_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows as a zero beside each digit, separator and Latin letter.
    even, odd = content[0:2000:2].count(0), content[1:2000:2].count(0)
    if max(even, odd) > max(4 * min(even, odd), min(len(content), 2000) // 20):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _declared_encoding(content: bytes) -> str | None:
    if declared := re.match(rb"\s*<\?xml[^>]*encoding=[\"']([\w-]+)", content):
        with suppress(LookupError, UnicodeError):
            name = declared[1].decode()
            if b"<".decode(name) == "<" and codecs.lookup(name).name != "utf-8":
                return name
    return None


def _foreign_words(content: bytes) -> list[bytes]:
    first = re.search(rb"[\x80-\xff]", content)
    start = max(0, first.start() - 30) if first else 0
    return _FOREIGN_WORD.findall(content[start : start + 100_000])[:500]


def _is_mostly_utf8(words: list[bytes]) -> bool:
    return 2 * sum("\ufffd" not in word.decode(errors="replace") for word in words) > len(words)


def _fit(words: list[bytes], page: str) -> float:
    """From 0 to 1: how much the words look like one language when read in this code page."""
    try:
        texts = [word.decode(page) for word in words]
    except UnicodeDecodeError:
        return -1
    letters = [(letter, text) for text in texts for letter in text if not letter.isascii()]
    if page in _LATIN:
        fit: float = max(sum(_is_accent(*each, alphabet) for each in letters) for alphabet in _LATIN[page])
    elif page in _SCRIPTS:
        common, rest = _SCRIPTS[page]
        fit = sum(
            1 if letter.lower() in common else 0.5 * bool(re.match(rest, letter.lower()))
            for letter, text in letters
            if not re.search("[A-Za-z]", text) and _is_well_cased(text)
        )
    else:
        codes = [letter.encode(page, "replace") for letter, text in letters if not re.match("[A-Za-z]", text)]
        fit = 0.88 * sum(len(code) == 2 and code[0] in _FIRST_BYTES[page] for code in codes)
    return fit / max(1, len(letters))


def _is_accent(letter: str, word: str, alphabet: str) -> bool:
    if letter in "\N{NO-BREAK SPACE}–—‘’“”€£°":
        return not re.search(rf"\w{letter}\w", word) or letter in "\N{NO-BREAK SPACE}’–"
    is_latin = len(word) == 1 or re.search("[A-Za-z]", word) is not None
    return is_latin and (letter in alphabet or letter.lower() in alphabet) and _is_well_cased(word)


def _is_well_cased(word: str) -> bool:
    return word.isupper() or not any(letter.isupper() and not letter.isascii() for letter in word[1:])


def _tidied(name: str, text: str) -> str:
    # DOS ended a file with Ctrl-Z, and some programs pad one with zeros.
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    if "\x00" in text:
        line = text.count("\n", 0, text.index("\x00")) + 1
        raise InputError(
            f"{name}, line {line}: a zero byte, so this is not text or a known format. "
            "Save it as plain text, such as CSV."
        )
    # A Mac may store an accent apart from its letter.
    text = unicodedata.normalize("NFC", text)
    return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text
