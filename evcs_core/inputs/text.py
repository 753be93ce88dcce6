"""The one place that decodes a user's text file."""

import codecs
import re
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import chain
from pathlib import Path

from ..errors import InputError

MOST_BYTES = 1 << 30
BLOCK_BYTES = 1 << 19

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
# Which of every four bytes are zero in mostly Latin text.
_ZERO_BYTES: dict[tuple[bool, ...], str] = {
    (False, True, True, True): "utf-32-le",
    (True, True, True, False): "utf-32-be",
    (False, True, False, True): "utf-16-le",
    (True, False, True, False): "utf-16-be",
}
# Python keeps a byte that is no UTF-8 as a lone surrogate.
_WINDOWS_1252 = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")
_SAMPLE = 4096
_REMEDY = "Save it as plain text in UTF-8."


def read_text(path: Path, most_bytes: int = MOST_BYTES) -> str:
    """The text of a file in UTF-8, UTF-16, UTF-32 or else Windows-1252, with every line ending a newline."""
    return "".join(Decoder(str(path)).decode(_blocks(path, most_bytes)))


def is_encoding(name: str) -> bool:
    try:
        "a".encode(name).decode(name, "replace")
    except (LookupError, ValueError):
        return False
    return True


class Decoder:
    """Decodes a file block by block. A byte-order mark wins over `encoding`, and that over detection."""

    def __init__(self, place: str, encoding: str | None = None) -> None:
        self.place, self.encoding = place, encoding
        self.guessed = False
        """Whether any bytes so far were taken for Windows-1252, which nothing in a file can confirm."""

    def decode(self, blocks: Iterable[bytes]) -> Iterator[str]:
        held = ""
        for index, block in enumerate(self._characters(iter(blocks))):
            if "\0" in block or (index == 0 and _CONTROL.search(block, 0, _SAMPLE)):
                raise InputError("this is a binary file, not text.", self.place, _REMEDY)
            # Files joined end to end keep their marks, and DOS editors close a file with Ctrl-Z.
            text = held + block.replace("\ufeff", "").rstrip("\x1a")
            # A line's ending may straddle two blocks.
            cut = len(text) - text.endswith("\r") - text.endswith("\r\r")
            text, held = text[:cut], text[cut:]
            yield _with_newlines(text)
        yield _with_newlines(held)

    def _characters(self, blocks: Iterator[bytes]) -> Iterator[str]:
        first = next(blocks, b"")
        marked = next((encoding for mark, encoding in _MARKS if first.startswith(mark)), None)
        encoding = marked or self.encoding or _unmarked_encoding(first[:_SAMPLE])
        decoder = codecs.getincrementaldecoder(encoding)()
        for block in chain([first], blocks, [b""]):
            try:
                yield decoder.decode(block, final=not block)
            except UnicodeError as error:
                if encoding != "utf-8" or self.encoding:
                    cause = f"the file is damaged, or is not {encoding.upper()} text."
                    raise InputError(cause, self.place, _REMEDY) from error
                self.guessed, decoder.errors = True, "surrogateescape"
                yield decoder.decode(block, final=not block).translate(_WINDOWS_1252)
                decoder.errors = "strict"


def _blocks(path: Path, most_bytes: int) -> Iterator[bytes]:
    size, read = path.stat().st_size, 0  # a pipe has no size
    with path.open("rb") as file:
        for block in iter(partial(file.read, BLOCK_BYTES), b""):
            read += len(block)
            if max(size, read) > most_bytes:
                cause = f"the file is larger than the {most_bytes / 2**20:g} MB that can be read."
                raise InputError(cause, str(path), "Check that it is the right file, or cut it down.")
            yield block


def _with_newlines(text: str) -> str:
    if "\r" not in text:
        return text
    # Splitting is much faster than replacing, and does for files from Windows.
    parts = text.split("\r")
    if all(part[:1] == "\n" for part in parts[1:]):
        return "".join(parts)
    return re.sub(r"\r\r\n|\r\n?", "\n", text)


def _unmarked_encoding(head: bytes) -> str:
    quarters = [head[offset::4] for offset in range(4)]
    return _ZERO_BYTES.get(tuple(2 * quarter.count(0) > len(quarter) for quarter in quarters), "utf-8")
