"""What a column of time zones says: of the stamps beside it, and of the place."""

import re
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Texts
from ..errors import InputError
from .spellings import parse_offset
from .zones import Zone, find_zone

# The names of standard and of summer time, by the hours that standard time is ahead of UTC.
_PAIRS = {
    ("hst", "hdt"): -10,
    ("akst", "akdt"): -9,
    ("pst", "pdt"): -8,
    ("mst", "mdt"): -7,
    ("cst", "cdt"): -6,
    ("est", "edt"): -5,
    ("ast", "adt"): -4,
    ("gmt", "bst"): 0,
    ("wet", "west"): 0,
    ("cet", "cest"): 1,
    ("mez", "mesz"): 1,
    ("eet", "eest"): 2,
    ("awst", "awdt"): 8,
    ("acst", "acdt"): 9.5,
    ("aest", "aedt"): 10,
    ("nzst", "nzdt"): 12,
}
# Also China, Arabia, Bangladesh and plain UTC, so these count only beside the other name of their pair.
_SHARED = {"cst", "ast", "bst", "gmt"}
# A zone whose clocks show each pair.
_CLOCKS = {
    "pst": "America/Los_Angeles",
    "mst": "America/Denver",
    "cst": "America/Chicago",
    "est": "America/New_York",
    "ast": "America/Halifax",
    "akst": "America/Anchorage",
    "gmt": "Europe/London",
    "wet": "Europe/Lisbon",
    "cet": "Europe/Berlin",
    "mez": "Europe/Berlin",
    "eet": "Europe/Helsinki",
    "acst": "Australia/Adelaide",
    "aest": "Australia/Sydney",
    "nzst": "Pacific/Auckland",
}


class NamedZones(NamedTuple):
    offset_s: Floats
    """Of each row's clock; NaN where its name does not fix one."""
    places: list[Zone]
    """The different places named: zones such as Europe/Berlin, or the hours of their standard time."""


def named_zones(names: Texts) -> NamedZones:
    """From cells such as MDT, America/Denver or -06:00. UTC names a clock, and no place."""
    distinct, index = np.unique(names, return_inverse=True)
    offset_s = np.full(distinct.size, np.nan)
    present = {name.lower() for name in distinct.tolist()}
    places: dict[Zone, None] = {}
    for at, name in enumerate(distinct.tolist()):
        pair = next((pair for pair in _PAIRS if name.lower() in pair), None)
        if pair and (name.lower() not in _SHARED or present >= set(pair)):
            offset_s[at] = 3600 * (_PAIRS[pair] + pair.index(name.lower()))
            places[_PAIRS[pair]] = None
        elif (offset := parse_offset(name)) is not None:
            offset_s[at] = offset
        elif "/" in name and _is_zone(name):
            places[name] = None
    return NamedZones(offset_s[index], list(places))


def wall_clock(remark: str) -> str | None:
    """The zone with summer time that a header's "CET/CEST" or "Europe/Berlin" stands for."""
    names = set(remark.lower().replace(" ", "").split("/"))
    pair = next((pair for pair in _PAIRS if names == set(pair)), None)
    if pair:
        return _CLOCKS.get(pair[0])
    return remark if re.fullmatch(r"[A-Z][a-z]+/[A-Z][\w/-]+", remark) and _is_zone(remark) else None


def _is_zone(name: str) -> bool:
    try:
        find_zone(name, "")
    except InputError:
        return False
    return True
