"""Splits delimited text into rows, a block at a time."""

import csv
import re
from collections import Counter, deque
from collections.abc import Callable, Iterator
from itertools import islice

from ..errors import InputError
from ..inputs.text import Decoder
from . import limits
from .options import DELIMITERS, TableOptions
from .sheet import Row, Run, Shortcut

LONGEST_LINE = 1 << 20

Blocks = Callable[[], Iterator[bytes]]

# Where several fit equally well, the one least likely to be part of a cell wins.
_CANDIDATES = "\t;|,"
_DECLARATION = re.compile(r'"?sep=(.)"?[,;\t ]*\n', re.IGNORECASE)


class TextSheet:
    hidden = False

    def __init__(self, name: str, place: str, blocks: Blocks, decoder: Decoder, start: str, delimiter: str):
        self.name, self.place, self.delimiter = name, place, delimiter
        self._blocks, self._decoder = blocks, decoder
        self.head: list[list[str]] = []
        lines = (line + "\n" for line in start.split("\n", 4 * limits.HEAD_ROWS)[:-1])
        try:
            for cells in islice(self._reader(lines), limits.HEAD_ROWS):
                self.head.append([cell.strip() for cell in cells[: limits.COLUMNS + 1]])
        except csv.Error:
            pass  # either the delimiter is wrong, or `rows` meets the fault again and reports it

    @property
    def guessed_encoding(self) -> bool:
        return self._decoder.guessed

    def rows(self, shortcut: Shortcut) -> Iterator[Row | Run]:
        """Every row. Blocks that can hold neither header nor footer are first offered to `shortcut`."""
        texts = _whole_lines(self._decoder.decode(self._blocks()), self.place)
        ahead = deque(islice(texts, 3))
        lines: deque[str] = deque()
        record: list[str] = []
        number = 1

        def take() -> str:
            ahead.extend(islice(texts, 1))
            return ahead.popleft()

        def feed() -> Iterator[str]:
            while lines or ahead:
                if not lines:  # a quoted cell runs on into the next block
                    lines.extend(take().split("\n")[:-1])
                record.append(lines.popleft() + "\n")
                yield record[-1]
            raise csv.Error  # a further line is asked for only from inside quotes

        reader = self._reader(feed())
        while ahead:
            text = take()
            if number > limits.HEAD_ROWS and len(ahead) > 1 and (run := shortcut(text, number)):
                number += len(run.columns[0])
                yield run
                continue
            lines.extend(text.split("\n")[:-1])
            limits.at_most(limits.ROWS, number + len(lines) - 1, "rows", self.place)
            while lines:
                record.clear()
                try:
                    cells = next(reader)
                except csv.Error as error:
                    raise self._open_quote(number) from error
                if len(record) > 1 and self._swallows_rows(record, cells):
                    raise self._open_quote(number)
                yield Row(number, cells)
                number += 1

    def _reader(self, lines: Iterator[str]) -> Iterator[list[str]]:
        return csv.reader(lines, delimiter=self.delimiter, skipinitialspace=True)

    def _swallows_rows(self, record: list[str], cells: list[str]) -> bool:
        """Whether a row of several lines is in truth several rows, joined by two stray quotes."""
        try:
            next(csv.reader(record, delimiter=self.delimiter, skipinitialspace=True, strict=True))
        except csv.Error:
            return True
        later_lines = (line for cell in cells for line in cell.split("\n")[1:])
        return len(cells) > 2 and any(line.count(self.delimiter) >= len(cells) - 1 for line in later_lines)

    def _open_quote(self, number: int) -> InputError:
        cause = f"a quotation mark is not closed, or a cell has over {csv.field_size_limit():,} characters."
        return InputError(cause, f"{self.place}, row {number}", "Close the quotation, or remove the mark.")


def text_sheets(name: str, place: str, blocks: Blocks, options: TableOptions) -> list[TextSheet]:
    """One text as each possible delimiter splits it, likeliest first."""
    decoder = Decoder(place, options.encoding)
    start = next(_whole_lines(decoder.decode(blocks()), place), "")
    if options.delimiter:
        delimiters = DELIMITERS.get(options.delimiter, options.delimiter)
    elif declared := _DECLARATION.match(start):
        delimiters = declared[1]
    else:
        # One that does not occur leaves each line whole, as a single column of decimal commas needs.
        absent = [mark for mark in _CANDIDATES if mark not in start]
        delimiters = "".join([mark for mark in _CANDIDATES if mark not in absent] + absent[-1:])
    sheets = [TextSheet(name, place, blocks, decoder, start, delimiter) for delimiter in delimiters]
    return sorted(sheets, key=_regular_rows, reverse=True)


def _regular_rows(sheet: TextSheet) -> int:
    return max(Counter(len(cells) for cells in sheet.head if len(cells) > 1).values(), default=0)


def _whole_lines(texts: Iterator[str], place: str) -> Iterator[str]:
    """The same text in blocks that end with a line's end. The last block takes in an unended line."""
    ready = rest = ""
    for text in texts:
        cut = text.rfind("\n") + 1
        line = len(rest) + (text.find("\n") if cut else len(text))
        limits.at_most(LONGEST_LINE, line, "characters in a line", place)
        if cut:
            if ready:
                yield ready
            ready, rest = rest + text[:cut], ""
        rest += text[cut:]
    if ready or rest:
        yield ready + (rest and rest + "\n")
