"""Places on a plane in km, or on the globe in degrees, and the straight distances between them."""

from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints
from ..errors import InputError
from ..tables import Column, Table

EARTH_RADIUS_KM = 6371.0088
KM = {
    **dict.fromkeys(("km", "kilometres", "kilometers"), 1.0),
    **dict.fromkeys(("m", "metres", "meters"), 1e-3),
    **dict.fromkeys(("mi", "mile", "miles"), 1.609344),
    **dict.fromkeys(("ft", "feet"), 0.0003048),
}
POSITION_COLUMNS = {
    "x": Column(aliases=("easting",), required=False, units=KM),
    "y": Column(aliases=("northing",), required=False, units=KM),
    "latitude": Column(aliases=("lat",), required=False),
    "longitude": Column(aliases=("lon", "lng", "long"), required=False),
}
_FAR_KM = 1000.0  # no place of one distribution study is this far from all the others


class Positions(NamedTuple):
    """With `geographic`, x is the longitude and y the latitude. NaN is unknown."""

    x: Floats
    y: Floats
    geographic: bool

    @classmethod
    def unknown(cls, count: int) -> "Positions":
        return cls(np.full(count, np.nan), np.full(count, np.nan), False)

    @property
    def known(self) -> Ints:
        return np.flatnonzero(~np.isnan(self.x + self.y))

    def at(self, rows: Ints) -> "Positions":
        return Positions(self.x[rows], self.y[rows], self.geographic)

    def in_space(self) -> Floats:
        """(places, 3) in km. Chords rank as great circles do."""
        if not self.geographic:
            return np.column_stack([self.x, self.y, 0 * self.x])
        east, north = np.radians([self.x, self.y])
        ring = np.cos(north)
        return np.asarray(EARTH_RADIUS_KM * np.c_[ring * np.cos(east), ring * np.sin(east), np.sin(north)])

    def along_surface(self, chord_km: Floats) -> Floats:
        if not self.geographic:
            return chord_km
        return np.asarray(2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(chord_km / (2 * EARTH_RADIUS_KM), 1)))


def straight_km(one: Positions, other: Positions) -> Floats:
    """(one, other): along the plane or the great circle."""
    from scipy.spatial.distance import cdist

    return one.along_surface(cdist(one.in_space(), other.in_space()))


def nearest(places: Positions, among: Positions) -> tuple[Ints, Floats]:
    """For each of the `places`, which are all known, the nearest known one `among` the others and its km."""
    from scipy.spatial import KDTree

    chord_km, index = KDTree(among.at(among.known).in_space()).query(places.in_space())
    return among.known[index], places.along_surface(chord_km)


def read_positions(table: Table) -> Positions:
    """From the `POSITION_COLUMNS` that a table has."""
    geographic = table.has("latitude") or table.has("longitude")
    names = ("longitude", "latitude") if geographic else ("x", "y")
    if not any(map(table.has, names)):
        return Positions.unknown(len(table))
    x, y = (table.numbers(name) if table.has(name) else np.full(len(table), np.nan) for name in names)
    for row in np.flatnonzero(np.isfinite(x) != np.isfinite(y))[:1]:
        raise InputError("half of a position is missing.", table.place(row), f"Give {' and '.join(names)}.")
    positions = Positions(x, y, geographic)
    if wrong := off_the_globe(positions):
        raise InputError(wrong[1], table.place(wrong[0]), wrong[2])
    if geographic and positions.known.size > 2:
        middle = Positions(np.nanmedian(x, keepdims=True), np.nanmedian(y, keepdims=True), True)
        check_near(positions, middle, table, "the other rows", only_swapped=True)
    return positions


def off_the_globe(positions: Positions) -> tuple[int, str, str] | None:
    """The first row that is out of range, the cause and the remedy."""
    x, y, geographic = positions
    for row in np.flatnonzero(geographic & ((np.abs(x) > 180) | (np.abs(y) > 90)))[:1]:
        swapped = abs(x[row]) <= 90 and abs(y[row]) <= 180
        remedy = "They look swapped." if swapped else "Give degrees; put projected positions under x and y."
        return int(row), f"latitude {y[row]:g} and longitude {x[row]:g} are out of range.", remedy
    return None


def check_near(
    positions: Positions, others: Positions, table: Table, what: str, *, only_swapped: bool = False
) -> None:
    """Refuse a table's positions if they cannot be in the same region as the `others`."""
    rows = positions.known
    if not (rows.size and others.known.size):
        return
    if positions.geographic != others.geographic:
        ours, theirs = ("degrees" if each.geographic else "km" for each in (positions, others))
        raise InputError(
            f"positions are in {ours}, but those of {what} in {theirs}.", table.source, "Use one kind."
        )
    known = positions.at(rows)
    km = nearest(known, others)[1]
    swapped = positions.geographic & (
        nearest(Positions(known.y, known.x, known.geographic), others)[1] < km / 10
    )
    far = (swapped & (km > _FAR_KM / 10)) | ((km > _FAR_KM) & (not only_swapped))
    for at in np.flatnonzero(far)[:1]:
        remedy = "Latitude and longitude look swapped." if swapped[at] else "Check the position and its unit."
        raise InputError(f"this position is {km[at]:,.0f} km from {what}.", table.place(rows[at]), remedy)
