"""A comma-separated file as people and spreadsheets save it again."""

import csv
import re
from collections.abc import Callable
from pathlib import Path

from openpyxl import Workbook

_NUMBER = re.compile(r"-?\d+(\.\d+)?")


def _cells(text: str) -> list[list[str]]:
    return list(csv.reader(text.splitlines()))


def _german(text: str) -> bytes:
    rows = _cells(text)
    width = max(map(len, rows))
    rows = [[cell.replace(".", ",") if _NUMBER.fullmatch(cell) else cell for cell in row] for row in rows]
    return "".join(";".join(row + [""] * (width - len(row))) + "\r\n" for row in rows).encode("cp1252")


def _workbook(text: str, path: Path) -> None:
    book = Workbook()
    for row in _cells(text):
        book.active.append([float(cell) if _NUMBER.fullmatch(cell) else cell for cell in row])
    book.save(path)


_TEXTS: dict[str, Callable[[str], bytes]] = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf16_tabs": lambda text: "".join("\t".join(row) + "\r\n" for row in _cells(text)).encode("utf-16"),
    "semicolons": _german,
    "blank_rows": lambda text: ("\n" + text.replace("\n", "\n\n")).encode(),
    "title": lambda text: f"Exported for the study\n\n{text}".encode(),
    "upper_case": lambda text: text.upper().encode(),
    "spaces": lambda text: text.replace(",", " , ").encode(),
}
WAYS = (*_TEXTS, "workbook")


def resaved(text: str, way: str, folder: Path) -> Path:
    path = folder / f"{way}.{'xlsx' if way == 'workbook' else 'csv'}"
    if way == "workbook":
        _workbook(text, path)
    else:
        path.write_bytes(_TEXTS[way](text))
    return path
