"""Recognises files that are no tables, so that they are refused by name and not parsed as text."""

import re
from collections.abc import Iterable
from pathlib import PurePosixPath

from ..errors import InputError

GEOJSON, JSON, SHAPEFILE = "a GeoJSON file", "a JSON file", "a shapefile"

_BY_FIRST_BYTES = {
    rb"%PDF-": "a PDF file",
    rb"\x00\x00\x27\x0a": SHAPEFILE,
    rb"SQLite format 3\x00.{52}GP": "a GeoPackage",
    rb"SQLite format 3\x00": "an SQLite database",
    rb"[\x03\x83\x8b].[\x01-\x0c][\x01-\x1f].{3}\x00": "a dBASE table",
    rb"fgb\x03": "a FlatGeobuf file",
    rb".{6}OSMHeader": "an OpenStreetMap PBF file",
    rb"PAR1\x15": "a Parquet file",
    rb"CDF[\x01\x02\x05]|\x89HDF": "a netCDF or HDF5 file",
    rb"GRIB.{3}[\x01\x02]": "a GRIB file",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*": "an image",
    rb"\{\\rtf": "a text document",
    rb"7z\xbc\xaf|Rar!\x1a|BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd": "an archive other than zip or gzip",
}
# Headers such as <DATE>,<TIME> and [time],[kW] are neither markup nor JSON.
_MARKUP = r"<[?!]|<[\w:]+\s+[\w:]+=|<([\w:]+)>.*</\1>|<[\w:]+>\s*<"
_BY_FIRST_TEXT = {
    r"(?=<).*<(\w+:)?kml\b": "a KML file",
    r"(?=<).*<(html|table)\b": "a web page",
    _MARKUP: "an XML file",
    r'(?=\{\s*").*"type"\s*:\s*"(Feature|FeatureCollection|(Multi)?(Point|Polygon|LineString))"': GEOJSON,
    r'\{\s*("[^"\n]*"\s*:|\}\s*$)|\[\s*([\[{]|\]\s*$|("[^"\n]*"|[-\d.]+)\s*,)': JSON,
}
_BY_MEMBER = {".shp": SHAPEFILE, ".kml": "a KML file", ".gdbtable": "a geodatabase"}
_SHAPEFILE_PARTS = (".shx", ".dbf", ".prj", ".cpg", ".qpj")
_SAMPLE = 8192


def binary_format(start: bytes) -> str | None:
    return next((name for mark, name in _BY_FIRST_BYTES.items() if re.match(mark, start, re.DOTALL)), None)


def text_format(start: str) -> str | None:
    start = start[:_SAMPLE].lstrip()
    return next((name for mark, name in _BY_FIRST_TEXT.items() if re.match(mark, start, re.DOTALL)), None)


def archived_format(names: Iterable[str]) -> str | None:
    """What an archive is, if it holds no table."""
    suffixes = {PurePosixPath(name).suffix.lower() for name in names}
    return next((name for suffix, name in _BY_MEMBER.items() if suffix in suffixes), None)


def is_part_of_shapefile(name: str) -> bool:
    return name.lower().endswith(_SHAPEFILE_PARTS)


class UnreadFormat(InputError):
    """A file that no option can make readable."""

    format = ""


def unread(format: str, place: str, *, takes_geojson: bool = False) -> UnreadFormat:
    instead = "CSV, .xlsx or GeoJSON" if takes_geojson else "CSV or .xlsx"
    error = UnreadFormat(f"this is {format}, which is not read here; save the data as {instead}.", place)
    error.format = format
    return error
