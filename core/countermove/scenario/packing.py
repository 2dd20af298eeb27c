"""Long columns, compressed and stored once however many networks share them."""

import base64
import hashlib
import json
import zlib
from collections.abc import Sequence
from typing import Any

import numpy as np

from countermove.arrays import Floats, Ints
from countermove.errors import InputError
from countermove.scenario.schema import Packed

LONGEST_PLAIN = 20_000
MOST_UNPACKED_BYTES = 2**31
_INT, _FLOAT = np.dtype("<i4"), np.dtype("<f8")


class Packer:
    def __init__(self) -> None:
        self.packs: list[str] = []
        # What opening will unpack, a shared column counting each time.
        self.size = 0
        self._places: dict[bytes, int] = {}

    def ints(self, column: Ints) -> Any:
        return self._numbers(column.astype(_INT).ravel())

    def floats(self, column: Floats) -> Any:
        return self._numbers(column.astype(_FLOAT).ravel())

    def texts(self, column: Sequence[str]) -> Any:
        return (
            list(column) if len(column) <= LONGEST_PLAIN else self._packed(json.dumps(list(column)).encode())
        )

    def _numbers(self, column: Any) -> Any:
        if len(column) <= LONGEST_PLAIN:
            return column
        # Like bytes side by side compress far better.
        return self._packed(column.view(np.uint8).reshape(len(column), -1).T.tobytes())

    def _packed(self, content: bytes) -> dict[str, int]:
        place = self._places.setdefault(hashlib.sha256(content).digest(), len(self.packs))
        if place == len(self.packs):
            self.packs.append(base64.b64encode(zlib.compress(content, 1)).decode())
        self.size += len(content)
        return {"pack": place}


class Unpacker:
    def __init__(self, packs: Sequence[str]) -> None:
        self._packs, self._room = packs, MOST_UNPACKED_BYTES

    def ints(self, column: Sequence[int] | Packed) -> Ints:
        return self._numbers(column, _INT)

    def floats(self, column: Sequence[Any] | Packed) -> Floats:
        return self._numbers(column, _FLOAT)

    def texts(self, column: list[str] | Packed) -> list[str]:
        if not isinstance(column, Packed):
            return column
        try:
            texts = json.loads(self._content(column))
        except (ValueError, RecursionError):
            texts = None
        if not isinstance(texts, list) or set(map(type, texts)) - {str}:
            raise InputError(f"Pack {column.pack} is not a list of texts.")
        return texts

    def _numbers(self, column: Sequence[Any] | Packed, kind: np.dtype[Any]) -> Any:
        if not isinstance(column, Packed):
            return np.array(column, kind).ravel()
        content = np.frombuffer(self._content(column), np.uint8)
        if len(content) % kind.itemsize:
            raise InputError(f"Pack {column.pack} is not a list of numbers.")
        return content.reshape(kind.itemsize, len(content) // kind.itemsize).T.copy().view(kind).ravel()

    def _content(self, column: Packed) -> bytes:
        stream = zlib.decompressobj()
        try:
            content = stream.decompress(base64.b64decode(self._packs[column.pack]), self._room + 1)
        except (IndexError, ValueError, zlib.error):
            raise InputError(f"Pack {column.pack} is missing or unreadable.") from None
        self._room -= len(content)
        if not stream.eof or self._room < 0:
            raise InputError(f"Pack {column.pack} is cut short, or larger than any that is saved.")
        return content
