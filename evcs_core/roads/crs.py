"""Positions in a coordinate reference system that a file names."""

import re

import numpy as np

from ..arrays import Floats
from .positions import Positions

_MOST_STRETCH = 0.01


def in_crs(x: Floats, y: Floats, name: str) -> tuple[Positions, str] | None:
    """Degrees, or km on the system's plane, and how to say so; None if PROJ knows no such system.

    `x` is the easting or longitude, whatever the order of the system's own axes.
    """
    from pyproj import CRS, Proj, Transformer
    from pyproj.exceptions import ProjError

    # Older files have "+init=epsg:4326" or "{'init': 'epsg:4326'}".
    code = re.search(r"\binit\W+(\w+:\d+)", name, re.IGNORECASE)
    try:
        crs = CRS.from_user_input(code[1] if code else name.strip()).to_2d()
        if crs.is_geocentric or len(crs.axis_info) != 2:
            return None
        title, axis = crs.name.replace("unknown", "the file's crs"), crs.axis_info[0]
        if not crs.is_geographic and not crs.is_projected:
            degrees = np.full((2, x.size), np.nan)
        elif crs.is_geographic and "degree" in axis.unit_name.lower() and not crs.prime_meridian.longitude:  # type: ignore[union-attr]
            return Positions(x, y, True), f"longitude and latitude, by {title}"
        else:
            degrees = np.array(Transformer.from_crs(crs, "EPSG:4326", always_xy=True).transform(x, y))
        placed, stretch = np.isfinite(degrees).all(axis=0), 0.0
        if crs.is_projected and placed.any():
            factors = Proj(crs).get_factors(*degrees[:, placed][:, :1].ravel())
            stretch = max(abs(factors.meridional_scale - 1), abs(factors.parallel_scale - 1))
    except ProjError:
        return None
    if crs.is_geographic or _MOST_STRETCH < stretch < np.inf:
        east, north = np.where(placed, degrees, np.nan)
        return Positions(east, north, True), f"longitude and latitude, converted from {title}"
    per_km = 1000 / axis.unit_conversion_factor
    return Positions(x / per_km, y / per_km, False), f"{axis.unit_name} on a plane, by {title}"
