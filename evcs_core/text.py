"""The one place that decodes a user's text file."""

import codecs
import re
from pathlib import Path

from .errors import InputError

MOST_BYTES = 1 << 30

# UTF-32's little-endian mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
# Which of every four bytes are zero in mostly Latin text.
_ZERO_BYTES: dict[tuple[bool, ...], str] = {
    (False, True, True, True): "utf-32-le",
    (True, True, True, False): "utf-32-be",
    (False, True, False, True): "utf-16-le",
    (True, False, True, False): "utf-16-be",
}
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")
_SAMPLE = 4096
_REMEDY = "Save it as plain text in UTF-8."


def read_text(path: Path, most_bytes: int = MOST_BYTES) -> str:
    """The text of a file in UTF-8, UTF-16, UTF-32 or else Windows-1252, with every line ending a newline."""
    too_large = path.stat().st_size > most_bytes
    if not too_large:
        with path.open("rb") as file:
            raw = file.read(most_bytes + 1)  # a pipe has no size
    if too_large or len(raw) > most_bytes:
        raise InputError(
            f"the file is larger than the {most_bytes / 2**20:g} MB that can be read.",
            str(path),
            "Check that it is the right file, or cut it down.",
        )
    text = _decode(raw, path)
    if "\0" in text or _CONTROL.search(text, 0, _SAMPLE):
        raise InputError("this is a binary file, not text.", str(path), _REMEDY)
    # Files joined end to end keep their marks, and DOS editors close a file with Ctrl-Z.
    text = text.replace("\ufeff", "").rstrip("\x1a")
    return re.sub(r"\r\r\n|\r\n?", "\n", text) if "\r" in text else text


def _decode(raw: bytes, path: Path) -> str:
    if encoding := _wide_encoding(raw[:_SAMPLE]):
        try:
            return raw.decode(encoding)
        except UnicodeDecodeError as error:
            cause = f"the file starts as {encoding.upper()} text, but is damaged at byte {error.start}."
            raise InputError(cause, str(path), _REMEDY) from error
    raw = raw.removeprefix(codecs.BOM_UTF8)
    try:
        return raw.decode("utf-8")
    except UnicodeDecodeError:
        return raw.decode("cp1252", errors="replace")


def _wide_encoding(head: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    quarters = [head[offset::4] for offset in range(4)]
    return _ZERO_BYTES.get(tuple(2 * quarter.count(0) > len(quarter) for quarter in quarters))
