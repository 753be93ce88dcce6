"""GeoJSON as a table: a row for each feature, with its properties, longitude and latitude."""

import json
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..arrays import Floats
from ..errors import InputError
from . import limits
from .columns import key
from .formats import JSON, unread
from .options import TableOptions
from .sheet import Row, Sheet, Shortcut, Stored

_AXES = ("longitude", "latitude")
_EXPORT_AGAIN = "Export it again in WGS 84 (EPSG:4326)."


class FeatureSheet:
    delimiter = ""
    hidden = False
    guessed_encoding = False

    def __init__(
        self, name: str, place: str, rows: list[list[str]], areas: int, plane_km: Floats | None
    ) -> None:
        self.name, self.place, self._rows = name, place, rows
        self.plane_km = plane_km
        self.head = rows[: limits.HEAD_ROWS]
        self.notes = [f"Polygons that were taken for their centroids: {areas:,}."] * bool(areas)

    def rows(self, shortcut: Shortcut | None = None) -> Iterator[Row]:
        return (Row(number, cells) for number, cells in enumerate(self._rows, 1))


def row_place(sheet: Sheet, number: int) -> str:
    """Where a user finds a row of any sheet."""
    if not isinstance(sheet, FeatureSheet):
        return f"{sheet.place}, row {number}"
    return f"{sheet.place}, feature {number - 1}" if number > 1 else sheet.place


def feature_sheet(name: str, place: str, text: str, options: TableOptions) -> FeatureSheet:
    document = _parsed(text, place)
    features = _features(document, place)
    points = np.array([_point(each, f"{place}, feature {at}") for at, each in enumerate(features, 1)])
    degrees, plane_km = _located(points.reshape(-1, 2), document.get("crs"), place)
    records = []
    for feature, position in zip(features, degrees.tolist(), strict=True):
        record = {_axis(header): value for header, value in (feature.get("properties") or {}).items()}
        # Programs number the features as they write them, so that id means nothing unless it is asked for.
        if "id" in options.columns.values():
            record.setdefault("id", feature.get("id"))
        records.append(record if np.isnan(position[0]) else record | dict(zip(_AXES, position, strict=True)))
    headers = list(dict.fromkeys([*(header for record in records for header in record), *_AXES]))
    limits.at_most(limits.WORKBOOK_CELLS, len(headers) * len(records), "cells", place)
    rows = [[_text(record.get(header)) for header in headers] for record in records]
    areas = sum("Polygon" in feature["geometry"]["type"] for feature in features if feature.get("geometry"))
    return FeatureSheet(name, place, [headers, *rows], areas, plane_km)


def _parsed(text: str, place: str) -> Any:
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        if error.msg == "Extra data":  # one object in each line
            raise unread("a sequence of JSON objects", place, takes_geojson=True) from None
        cause = "the JSON is damaged or cut short."
        raise InputError(cause, f"{place}, line {error.lineno}", "Export it again.") from None
    except (RecursionError, ValueError):
        raise unread(JSON, place, takes_geojson=True) from None


def _features(document: Any, place: str) -> list[dict[str, Any]]:
    match document:
        case {"type": "FeatureCollection", "features": list(features)}:
            pass
        case {"type": "Feature"}:
            features = [document]
        case {"type": "MultiPoint", "coordinates": list(points)}:
            features = [{"geometry": {"type": "Point", "coordinates": point}} for point in points]
        case {"type": str(), "coordinates": list()}:
            features = [{"geometry": document}]
        case _:
            raise unread(f"{JSON} other than GeoJSON", place, takes_geojson=True)
    for at, feature in enumerate(features, 1):
        if not isinstance(feature, dict) or not isinstance(feature.get("properties") or {}, dict):
            raise InputError(
                "this is no feature with properties.", f"{place}, feature {at}", "Export it again."
            )
    return features


def _point(feature: dict[str, Any], place: str) -> Floats:
    """NaN if the feature has no geometry."""
    try:
        match feature.get("geometry") or None:
            case None | {"type": str(), "coordinates": []}:
                return np.full(2, np.nan)
            case {"type": "Point", "coordinates": [x, y, *_]}:
                return np.array([float(x), float(y)])
            case {"type": "MultiPoint", "coordinates": [[x, y, *_]]}:
                return np.array([float(x), float(y)])
            case {"type": "Polygon", "coordinates": rings}:
                return _centroid([rings])
            case {"type": "MultiPolygon", "coordinates": polygons}:
                return _centroid(polygons)
            case {"type": "LineString" | "MultiLineString" | "MultiPoint" | "GeometryCollection" as kind}:
                raise InputError(f"a {kind} is not read; give one point or polygon for each place.", place)
    except InputError:
        raise
    except (TypeError, ValueError, IndexError, KeyError, OverflowError):
        pass
    raise InputError("the geometry is no point or polygon.", place, "Give numbers, as in [8.54, 47.37].")


def _centroid(polygons: list[list[list[list[float]]]]) -> Floats:
    """By the shoelace formula. Each polygon's first ring is its outline, and the others are holes."""
    origin = np.array(polygons[0][0][0][:2], dtype=float)
    area, moment = 0.0, np.zeros(2)
    for rings in polygons:
        for at, ring in enumerate(rings):
            here = np.array([corner[:2] for corner in ring], dtype=float) - origin
            after = np.roll(here, -1, axis=0)
            cross = here[:, 0] * after[:, 1] - after[:, 0] * here[:, 1]
            cross *= np.sign(cross.sum()) * (-1 if at else 1)
            area, moment = area + cross.sum(), moment + cross @ (here + after) / 3
    return origin + moment / area if area else origin


def _located(points: Floats, crs: Any, place: str) -> tuple[Floats, Floats | None]:
    """In degrees, and in km on the file's plane if it has one.

    GeoJSON is in WGS 84, unless it has the member `crs` of its first edition. East comes first in either.
    """
    known, plane_km = ~np.isnan(points[:, 0]), None
    if crs:
        points, plane_km = _transformed(points, crs, place)
        points[~known] = np.nan
    for at in np.flatnonzero(known & ~(np.abs(points) <= (180, 90)).all(axis=1))[:1]:
        cause = "the coordinates are no longitude and latitude, in this order, and no crs says what they are."
        cause = "the coordinates lie outside the file's crs." if crs else cause
        raise InputError(cause, f"{place}, feature {at + 1}", _EXPORT_AGAIN)
    return points, plane_km


def _transformed(points: Floats, crs: Any, place: str) -> tuple[Floats, Floats | None]:
    from pyproj import CRS, Transformer
    from pyproj.exceptions import ProjError

    match crs:
        case {"properties": {"name": str(name)}} | str(name):
            pass
        case {"type": str(authority), "properties": {"code": code}}:
            name = f"{authority}:{code}"
        case _:
            raise InputError("the crs does not name a coordinate system.", place, _EXPORT_AGAIN)
    try:
        system = CRS.from_user_input(name)
        transformer = Transformer.from_crs(system, "EPSG:4326", always_xy=True)
    except ProjError:
        raise InputError(f"the crs {name!r} is not known.", place, _EXPORT_AGAIN) from None
    plane_km = points * system.axis_info[0].unit_conversion_factor / 1000 if system.is_projected else None
    return np.column_stack(transformer.transform(*points.T.tolist())), plane_km


def _axis(header: str) -> str:
    """A property that repeats the position is the geometry's own column."""
    return next((axis for axis in _AXES if key(header) == axis), header.strip())


def _text(value: Any) -> str:
    match value:
        case None:
            return ""
        case str():
            return value.strip().encode(errors="replace").decode()
        case int() | float() if not isinstance(value, bool):
            return Stored(repr(value).removesuffix(".0"))
    return json.dumps(value)
