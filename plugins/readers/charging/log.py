"""Any table of charging events, one to a row: start, end or duration, and energy."""

import re
from dataclasses import dataclass, replace
from pathlib import Path
from typing import ClassVar

import numpy as np

from evcs_core.arrays import Bools, Floats
from evcs_core.demand.charging_events import LONGEST_STAY_H, ChargingEvents
from evcs_core.errors import InputError
from evcs_core.inputs.reading import Reading
from evcs_core.tables import Table, TableOptions, read_table
from evcs_core.tables.sifting import sift

from .columns import COLUMNS, KWH_PER_UNIT
from .moments import Moments, moment_columns, read_moments

MOST_KWH = 5_000  # several times a lorry's battery
MOST_KW = 3_750  # the Megawatt Charging System's limit
_UNIT = re.compile(r"kwh|(?<![a-z])m?wh(?![a-z])", re.IGNORECASE)
_NAME_THE_UNIT = f"Add +fleet.units.energy=UNIT, with one of: {', '.join(KWH_PER_UNIT)}."
_ENDS = ("end", "end_date", "duration", "charging_time", "charging_end", "charging_end_date")


@dataclass(frozen=True, kw_only=True)
class ChargingLog(TableOptions):
    """A table of charging events: start, end or duration, and energy."""

    reads: ClassVar[str] = "charging"
    fallback: ClassVar[bool] = True

    swapped_dates: bool | None = None

    @staticmethod
    def recognises(path: Path) -> bool:
        """Any file: reading it says which column is missing, and knows the user's own names."""
        return True

    def read(self, path: Path) -> ChargingEvents:
        table = self._table(path)
        energy_kwh, unit = self._energy_kwh(table)
        moments = read_moments(table, self, self.swapped_dates)
        stays, chargings, notes = _lengths(table, moments)
        starts = moment_columns(table, "start")
        faults = {
            "no start": np.any([table.empty(name) for name in starts], axis=0),
            "unreadable start": np.isnat(moments.start),
            "no end or duration": np.isnan(stays + chargings).all(axis=0),
            "no energy": table.empty("energy"),
            "unreadable energy": np.isnan(energy_kwh),
            "zero energy": energy_kwh == 0,
            "negative energy": energy_kwh < 0,
            f"over {MOST_KWH:,} kWh": energy_kwh > MOST_KWH,
        }
        kept, dropped, doubts = _sifted(table, faults, ~table.empty("energy") & (energy_kwh != 0))
        stay_h, charging_h, estimated = _settled(table, kept, energy_kwh, stays, chargings)
        facts = {
            "format": "charging log",
            "columns": ", ".join(f"{name} = {table.header(name)}" for name in COLUMNS if table.has(name)),
            "units": unit if KWH_PER_UNIT[unit] == 1 else f"{unit}, converted to kWh",
            "time zone": moments.zone,
        }
        warnings = (*table.notes, *moments.notes, *notes, *doubts, *estimated, *table.unused())
        return ChargingEvents(
            Reading(int(kept.sum()), dropped, facts, warnings),
            start_s=moments.start[kept].astype(np.int64),
            stay_h=stay_h[kept],
            charging_h=charging_h[kept],
            energy_kwh=energy_kwh[kept],
        )

    def _table(self, path: Path) -> Table:
        table = read_table(path, COLUMNS, options=self, group="fleet", skip_ragged=True)
        for names in (("start", "start_date"), _ENDS):
            if not any(map(table.has, names)):
                # Any one of several columns will do, so none is required until all are known to be absent.
                needed = COLUMNS | {names[0]: replace(COLUMNS[names[0]], required=True)}
                try:
                    table = read_table(path, needed, options=self, group="fleet", skip_ragged=True)
                except InputError as absence:
                    also = "\nA column of lengths will do too: +fleet.columns.duration=HEADER."
                    raise InputError(
                        absence.cause, absence.place, absence.remedy + also * (names is _ENDS)
                    ) from None
        if len(table.ragged) > len(table):
            read_table(path, COLUMNS, options=self, group="fleet")  # says what is wrong with the first
        if not moment_columns(table, "start"):
            raise InputError(
                "there are no events with a start under the header.", table.source, "Check fleet.path."
            )
        return table

    def _energy_kwh(self, table: Table) -> tuple[Floats, str]:
        """The energies, and the unit that the file has them in."""
        if table.has("energy_unit") and _UNIT.fullmatch(max(table.texts("energy_unit")[:100].tolist())):
            table.take_units("energy", "energy_unit")
        else:  # it may name the charging unit
            table.set_aside(["energy_unit"])
        energy, header = table.numbers("energy", strict=False), table.header("energy")
        filled = ~table.empty("energy")
        if 2 * (filled & np.isnan(energy)).sum() > filled.sum():
            table.numbers("energy")
        # The table has converted a unit at the header's end. One inside it, as in kWhDelivered, is left.
        inside = _UNIT.search(header)
        factor = COLUMNS["energy"].factor(table.unit("energy") or (inside[0] if inside else ""))
        if factor is None:
            raise InputError(f"column {header!r} does not state its unit.", table.source, _NAME_THE_UNIT)
        energy = energy if table.unit("energy") else energy * factor
        unit = next(name for name, kwh in KWH_PER_UNIT.items() if kwh == factor)
        if (energy > 0).any() and "energy" not in self.units:
            usual_kwh = np.median(energy[energy > 0])
            if not 0.1 <= usual_kwh <= 1_000:
                cause = f"if column {header!r} is in {unit}, a usual event takes {usual_kwh:,.6g} kWh."
                raise InputError(cause, table.source, f"Check fleet.decimal, or the unit. {_NAME_THE_UNIT}")
        return energy, unit


def _lengths(table: Table, moments: Moments) -> tuple[list[Floats], list[Floats], list[str]]:
    """Each figure that the log has for the hours connected and for the hours charging, best first."""
    found, notes = dict(moments.hours_until), []
    for name in filter(table.has, ("duration", "charging_time")):
        try:
            found[name] = table.durations(name, strict=False)
        except InputError as doubt:
            if not found:
                raise
            table.set_aside([name])
            if name == "charging_time" or "end" not in found:
                notes.append(f"A column was not used, as {doubt.cause} {doubt.remedy}")
    nothing = np.full(len(table), np.nan)
    stays = [found.get(name, nothing) for name in ("end", "duration")]
    stays = stays[::-1] if "end" in moments.undated else stays
    return stays, [found.get(name, nothing) for name in ("charging_time", "charging_end")], notes


def _sifted(
    table: Table, faults: dict[str, Bools], metered: Bools
) -> tuple[Bools, dict[str, int], list[str]]:
    """The rows with no fault, the others counted by their first, and warnings of `metered` ones among those."""
    remedy = "An event needs a start, an end or a duration, and an energy above 0."
    kept, dropped, firsts = sift(table, faults, "event", remedy)
    ragged = table.ragged
    doubts = (
        [f"Rows left out for too many or too few cells: {len(ragged):,}, from row {ragged[0]}."]
        if ragged
        else []
    )
    doubts += [
        f"Rows left out ({reason}): {dropped[reason]:,}, {_from(table, rows)}."
        for reason, rows in firsts.items()
        if (rows & metered).any()
    ]
    return kept, dropped, doubts


def _settled(
    table: Table, kept: Bools, energy_kwh: Floats, stays: list[Floats], chargings: list[Floats]
) -> tuple[Floats, Floats, list[str]]:
    """Hours connected and hours charging. The meter is trusted where the clock cannot be right."""

    def first_possible(figures: list[Floats]) -> Floats:
        hours = np.array(figures)
        hours[~((hours > 0) & (hours >= energy_kwh / MOST_KW) & (hours <= LONGEST_STAY_H))] = np.nan
        return np.asarray(hours[np.isnan(hours).argmin(axis=0), np.arange(len(table))])

    stay_h = first_possible(stays + chargings)
    charging_h = np.minimum(first_possible(chargings + stays), stay_h)
    timed, untimed = kept & ~np.isnan(stay_h), kept & np.isnan(stay_h)
    if not untimed.any():
        return stay_h, charging_h, []
    fault = f"end as they start or before, or last over {LONGEST_STAY_H // 24} days, or exceed {MOST_KW:,} kW"
    if untimed.sum() > timed.sum():
        remedy = "Check the columns and their units (fleet.columns, fleet.units), and fleet.day_first."
        cause = f"{untimed.sum():,} of {kept.sum():,} events {fault}."
        raise InputError(cause, table.place(int(untimed.argmax())), remedy)
    usual_kw = np.median(energy_kwh[timed] / charging_h[timed])
    stay_h[untimed] = charging_h[untimed] = np.minimum(energy_kwh[untimed] / usual_kw, LONGEST_STAY_H)
    note = (
        f"Events that {fault}: {untimed.sum():,}, {_from(table, untimed)}. Their "
        f"{energy_kwh[untimed].sum():,.1f} kWh are drawn from their starts at the log's median {usual_kw:,.1f} kW."
    )
    return stay_h, charging_h, [note]


def _from(table: Table, marked: Bools) -> str:
    return "from " + table.place(int(marked.argmax())).rpartition(", ")[2]
