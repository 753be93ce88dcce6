"""Finds the sheets in a file, going by its first bytes and never by its name."""

import gzip
import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO

from ..errors import InputError
from ..inputs.text import BLOCK_BYTES, Decoder
from . import formats, limits
from .delimited import Blocks, text_sheets
from .geojson import feature_sheet
from .options import TableOptions
from .sheet import Sheet
from .workbooks import xls_sheets, xlsx_sheets

_ZIP, _GZIP, _XLS = (b"PK\x03\x04", b"PK\x05\x06"), b"\x1f\x8b", b"\xd0\xcf\x11\xe0"


def sheets_of(path: Path, options: TableOptions) -> Iterator[Sheet]:
    place = str(path)
    if path.exists() and not path.is_file():
        raise InputError("this is a folder or a device, not a file.", place, "Name the table's own file.")
    limits.at_most(limits.BYTES, path.stat().st_size, "bytes", place)
    with path.open("rb") as file:
        magic = file.read(4)
    if magic.startswith(_ZIP):
        members = _members(path, place)
        if not _is_workbook(members):
            return _archived_sheets(path, members, options)
    blocks = _gzip_blocks if magic.startswith(_GZIP) else _file_blocks
    return iter(_sheets("", place, partial(blocks, path), options))


def _sheets(name: str, place: str, blocks: Blocks, options: TableOptions) -> list[Sheet]:
    start = next(blocks(), b"")
    if not start.startswith((*_ZIP, _XLS)):
        return _plain_sheets(name, place, blocks, start, options)
    file = _in_memory(blocks, place)
    if start.startswith(_XLS):
        return list(xls_sheets(file.getvalue(), place))
    members = _members(file, place)
    if not _is_workbook(members):
        raise InputError("this is an archive inside an archive.", place, "Unpack it first.")
    if any(member.filename.startswith(("word/", "ppt/")) for member in members):
        raise formats.unread("a Word or PowerPoint document", place, takes_geojson=options.takes_geojson)
    unpacked = sum(member.file_size for member in members)
    limits.check_unpacked(unpacked, len(file.getvalue()), limits.WORKBOOK_BYTES, place)
    return list(xlsx_sheets(file.getvalue(), place))


def _plain_sheets(name: str, place: str, blocks: Blocks, start: bytes, options: TableOptions) -> list[Sheet]:
    decoder = Decoder(place, options.encoding)
    format = formats.binary_format(start) or formats.text_format(next(decoder.decode([start]), ""))
    if format is None:
        return list(text_sheets(name, place, blocks, options))
    if options.takes_geojson and format in (formats.GEOJSON, formats.JSON):
        text = "".join(decoder.decode([_in_memory(blocks, place).getvalue()]))
        return [feature_sheet(name, place, text, options)]
    raise formats.unread(format, place, takes_geojson=options.takes_geojson)


def _in_memory(blocks: Blocks, place: str) -> io.BytesIO:
    file = io.BytesIO()
    for block in blocks():
        file.write(block)
        limits.at_most(limits.WORKBOOK_BYTES, file.tell(), "bytes", place)
    return file


def _archived_sheets(path: Path, members: list[zipfile.ZipInfo], options: TableOptions) -> Iterator[Sheet]:
    # zipfile never unpacks more than the size that a member declares.
    unpacked = sum(member.file_size for member in members)
    limits.check_unpacked(unpacked, path.stat().st_size, limits.BYTES, str(path))
    faults, found = [], False
    for member in members:
        name = member.filename
        if member.is_dir() or PurePosixPath(name).name.startswith((".", "~$")):
            continue
        if formats.is_part_of_shapefile(name):
            continue
        try:
            sheets = _sheets(name, f"{path}, {name}", partial(_member_blocks, path, member), options)
        except InputError as fault:  # tables are published with their manuals
            faults.append(fault)
            continue
        found = True
        yield from sheets
    if not found and (format := formats.archived_format(member.filename for member in members)):
        raise formats.unread(format, str(path), takes_geojson=options.takes_geojson)
    if faults and not found:
        raise faults[0]


def _members(file: Path | IO[bytes], place: str) -> list[zipfile.ZipInfo]:
    with _unpacking(place), zipfile.ZipFile(file) as archive:
        members = archive.infolist()
    if {"mimetype", "xl/workbook.bin"} & {member.filename for member in members}:
        raise formats.unread("an OpenDocument or .xlsb file", place)
    # A workbook has several parts for each sheet.
    limits.at_most(limits.SHEETS * (10 if _is_workbook(members) else 1), len(members), "files", place)
    for member in members:
        # Python unpacks other methods without bounding the memory that one block takes.
        if member.flag_bits & 1 or member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            cause = "the archive has a password, or is packed by an unusual method."
            raise InputError(cause, place, "Unpack it first.")
    return members


def _is_workbook(members: list[zipfile.ZipInfo]) -> bool:
    return any(member.filename == "[Content_Types].xml" for member in members)


def _file_blocks(path: Path) -> Iterator[bytes]:
    with path.open("rb") as file:
        yield from iter(partial(file.read, BLOCK_BYTES), b"")


def _member_blocks(path: Path, member: zipfile.ZipInfo) -> Iterator[bytes]:
    with _unpacking(str(path)), zipfile.ZipFile(path) as archive, archive.open(member) as file:
        yield from iter(partial(file.read, BLOCK_BYTES), b"")


def _gzip_blocks(path: Path) -> Iterator[bytes]:
    with _unpacking(str(path)), path.open("rb") as packed, gzip.open(packed) as file:
        for block in iter(partial(file.read, BLOCK_BYTES), b""):
            limits.check_unpacked(file.tell(), packed.tell(), limits.BYTES, str(path))
            yield block


@contextmanager
def _unpacking(place: str) -> Iterator[None]:
    try:
        yield
    except (
        zipfile.BadZipFile,
        gzip.BadGzipFile,
        zlib.error,
        EOFError,
        NotImplementedError,
        UnicodeError,
    ) as error:
        raise InputError("the file is damaged or cut short.", place, "Download or save it again.") from error
