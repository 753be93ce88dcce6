"""Trip files of the US National Household Travel Survey. Its codes are the same in 2017 and 2022."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar

import numpy as np

from evcs_core.arrays import Bools, Floats, Ints, Labels
from evcs_core.demand.vehicle_days import DAY_START_HOUR, VehicleDays
from evcs_core.errors import InputError
from evcs_core.inputs.reading import Reading
from evcs_core.tables import Column, Table, TableOptions, read_table
from evcs_core.tables.sheet import MISSING
from evcs_core.tables.sifting import sift

KM_PER_MILE = 1.609344
LONGEST_TRIP_MILES = 25_000  # round the Earth; the longest driven in 2017 is 5,441
_IN_MILES = {
    **dict.fromkeys(("mi", "mile", "miles"), 1.0),
    **dict.fromkeys(("km", "kilometres", "kilometers"), 1 / KM_PER_MILE),
}
COLUMNS = {
    "houseid": Column(),
    "vehid": Column(),
    "vehtype": Column(),
    "drvr_flg": Column(),
    "vmt_mile": Column(aliases=("trpmiles",), units=_IN_MILES, measured=True),
    "endtime": Column(measured=True),
    "wttrdfin": Column(measured=True),
    # Not TDWKND, which turns to "weekend" in the course of a Friday.
    "travday": Column(required=False),
}
_SUNDAY, _SATURDAY = 1, 7
_NEGATIVE_CODE = re.compile(r"[-−]0*[1-9]([.,]0*)?")


@dataclass(frozen=True, kw_only=True)
class Nhts(TableOptions):
    """The trip file of the NHTS 2017 or 2022, alone or in the published zip."""

    reads: ClassVar[str] = "travel"
    fallback: ClassVar[bool] = True

    @staticmethod
    def recognises(path: Path) -> bool:
        """Any file: reading it says which column is missing, and knows the user's own names."""
        return True

    def read(self, path: Path) -> VehicleDays:
        table = read_table(path, COLUMNS, options=self, group="fleet")
        if not len(table):
            raise InputError("there are no trips under the header.", table.source, "Check fleet.path.")
        household, named = _households(table)
        vehicle, kind = _codes(table, "vehid"), _codes(table, "vehtype")
        miles, end_hour, weight = _miles(table), _end_hours(table), table.numbers("wttrdfin")
        rows, dropped = _usable(
            table,
            {
                "not the driver's record": _codes(table, "drvr_flg") == 1,
                "not a household's vehicle": (vehicle >= 1) & (vehicle <= 96) & named,
                "not a car, van, SUV or pickup": (kind >= 1) & (kind <= 4),
                "no distance": miles > 0,
                "no end time": ~np.isnan(end_hour),
                "no weight": weight > 0,
            },
        )
        rows = rows[np.lexsort((vehicle[rows], household[rows]))]
        household, vehicle, kind, weekend = household[rows], vehicle[rows], kind[rows], _weekend(table)[rows]
        begins = np.r_[True, (household[1:] != household[:-1]) | (vehicle[1:] != vehicle[:-1])]
        first = np.flatnonzero(begins)
        trips = np.diff(first, append=rows.size)
        end_hour = end_hour[rows] + 24 * (end_hour[rows] < DAY_START_HOUR)

        warnings = list(table.notes)
        if (changes := ~begins[1:] & ((np.diff(kind) != 0) | (np.diff(weekend) != 0))).any():
            warnings.append(
                f"Trips that differ in vehicle type or day from the vehicle's trip before: {changes.sum():,}. "
                "All trips of one HOUSEID and VEHID count as one day, of the first trip's type."
            )
        return VehicleDays(
            Reading(first.size, dropped, _facts(table, rows.size), tuple(warnings)),
            household=household[first],
            vehicle=vehicle[first].astype(np.int64),
            trips=trips,
            distance_km=np.add.reduceat(miles[rows], first) * KM_PER_MILE,
            arrival_hour=np.maximum.reduceat(end_hour, first),
            weight=np.add.reduceat(weight[rows], first) / trips,
            vehicle_class=kind[first].astype(np.int64) - 1,
            weekend=weekend[first],
        )


def _usable(table: Table, tests: dict[str, Bools]) -> tuple[Ints, dict[str, int]]:
    """The rows that pass every test, and the others counted by the first that they fail."""
    remedy = "A trip needs DRVR_FLG 1, VEHID 1 to 96, VEHTYPE 1 to 4, a distance, an end time and a weight."
    kept, dropped, _ = sift(table, {reason: ~passes for reason, passes in tests.items()}, "trip", remedy)
    return np.flatnonzero(kept), dropped


def _households(table: Table) -> tuple[Labels, Bools]:
    """The ids, and which rows have one. The survey's own are numbers, which sort far faster than text."""
    numbers = table.numbers("houseid", strict=False)
    if not ((numbers == np.floor(numbers)) & (np.abs(numbers) < 2**53)).all():
        texts = table.texts("houseid")
        if np.isnan(numbers[texts != ""]).any() or np.nanmax(np.abs(numbers), initial=0) >= 2**53:
            return texts, texts != ""
        table.refuse("houseid", numbers % 1 > 0, "is not a whole number", "Give the ids as published.")
    if (round_ids := (numbers >= 1e6) & (np.rint(numbers / 100) * 100 == numbers)).mean() > 0.5:
        rounded = round_ids & (np.char.find(np.char.upper(table.texts("houseid")), "E+") > 0)
        remedy = "A spreadsheet has rounded the ids, which joins households. Use the file as published."
        table.refuse("houseid", rounded, "has lost digits", remedy)
    return np.nan_to_num(numbers).astype(np.int64), numbers >= 0


def _codes(table: Table, name: str) -> Floats:
    codes = table.numbers(name)
    table.refuse(name, codes > np.floor(codes), "is not a code", "Give the codebook's whole numbers.")
    return codes


def _miles(table: Table) -> Floats:
    miles = table.numbers("vmt_mile")
    remedy = "Check the column's unit, and fleet.decimal."
    table.refuse("vmt_mile", miles > LONGEST_TRIP_MILES, "is too far for one trip", remedy)
    return miles


def _end_hours(table: Table) -> Floats:
    """NaN for an empty cell, or a negative code such as -9, "not ascertained"."""
    hours = table.hours("endtime", strict=False)
    if (unread := np.isnan(hours)).any():
        texts, index = np.unique(table.texts("endtime")[unread], return_inverse=True)
        no_answer = [text.lower() in MISSING or bool(_NEGATIVE_CODE.fullmatch(text)) for text in texts]
        unread[unread.copy()] = ~np.array(no_answer)[index]
        table.refuse(
            "endtime", unread, "is not a time of day", "Write it as in 1430 or 14:30, or -9 for none."
        )
    return hours


def _weekend(table: Table) -> Ints:
    if not table.has("travday"):
        return np.full(len(table), -1)
    day = _codes(table, "travday")
    remedy = "The codes run from 1 for Sunday to 7 for Saturday."
    table.refuse("travday", (day == 0) | (day > _SATURDAY), "is not a day of the week", remedy)
    return np.where(day > 0, (day == _SUNDAY) | (day == _SATURDAY), -1)


def _facts(table: Table, trips: int) -> dict[str, str]:
    in_km = COLUMNS["vmt_mile"].factor(table.unit("vmt_mile")) not in (None, 1.0)
    return {
        "format": "NHTS trips",
        "columns": ", ".join(table.header(name) for name in COLUMNS if table.has(name)),
        "units": "km" if in_km else "miles, converted to km",
        "time zone": "each household's own clock",
        "period": "one day for each vehicle, from 04:00 to 04:00",
        "trips": f"{trips:,} of {len(table):,} rows",
    }
