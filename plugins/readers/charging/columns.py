"""The headers under which operators and their back ends export charging events."""

from evcs_core.tables import DURATION_UNITS, Column
from evcs_core.tables.columns import Spellings

from . import languages

KWH_PER_UNIT = {"kWh": 1.0, "Wh": 1e-3, "MWh": 1e3}

_STARTS = (
    "start, session start, transaction start, plug in, plugin event, plugged in, connect, connection, "
    "connection start, arrival, started, begin, charge start, charging start, start charge, "
    "start charging, start plugin, beginn, startzeit, ladebeginn, début, inicio"
)
_ENDS = (
    "end, session end, transaction end, transaction stop, plug out, unplug, unplugged, disconnect, "
    "disconnection, connection end, disconnected, departure, stop, session stop, ended, stopped, finish, "
    "finished, end plugout, ende, endzeit, ladeende, fin"
)
_CHARGING_ENDS = "charging end, charge end, done charging, end charge, end charging, charge stop"


def _names(text: str, *endings: str) -> tuple[str, ...]:
    return tuple(f"{name} {ending}".strip() for name in text.split(", ") for ending in endings or ("",))


def _stamp(stems: str, others: str, spellings: Spellings) -> Column:
    names = _names(stems, "", "date time", "date and time", "timestamp", "time", "at", "on")
    return Column(aliases=names + _names(others), spellings=spellings, required=False)


def _optional(*aliases: str, spellings: Spellings = ()) -> Column:
    return Column(aliases=aliases, spellings=spellings, required=False)


def _length(names: str, spellings: Spellings) -> Column:
    # With a unit run on, as in chargeTimeHrs.
    aliases = _names(names, "", "hrs", "hours", "min", "minutes", "sec", "seconds")
    return Column(aliases=aliases, spellings=spellings, required=False, units=DURATION_UNITS)


COLUMNS = {
    "start": _stamp(
        _STARTS,
        "connected at, utc transaction start, time start, from, created, date time, timestamp, time, van",
        languages.START,
    ),
    "start_date": _optional(
        *_names(_STARTS, "date"), "date start", "startdatum", "date", "datum", spellings=languages.START_DATE
    ),
    "end": _stamp(_ENDS, "utc transaction stop, time end, to", languages.END),
    "end_date": _optional(*_names(_ENDS, "date"), "date end", "enddatum", spellings=languages.END_DATE),
    "charging_end": _stamp(_CHARGING_ENDS, "fully charged at", languages.CHARGING_END),
    "charging_end_date": _optional(*_names(_CHARGING_ENDS, "date"), spellings=languages.CHARGING_END_DATE),
    "duration": _length(
        "total duration, duration, session duration, plugin duration, connection duration, connected time, "
        "time connected, session length, session time, stay, dwell time, parking time, dauer, durée",
        languages.DURATION,
    ),
    "charging_time": _length(
        "charging time, charge time, charging duration, charge duration, active charging time, ladedauer, "
        "ladezeit, laadtijd, oplaadtijd",
        languages.CHARGING_TIME,
    ),
    "energy": Column(
        aliases=_names(
            "energy delivered, delivered energy, total energy, energy consumed, energy charged, charged energy, "
            "session energy, energy added, energy used, energy consumption, energy provided, energy kwh, "
            "consumption, consumed, usage, energie, énergie, energía, verbrauch"
        ),
        spellings=languages.ENERGY,
        units=KWH_PER_UNIT,
        # Any other header with a unit of energy, unless it is a price, a size, a wish or a meter's reading.
        pattern=r"^(?!.*(price|cost|fee|tarif|rate|per|/|capacity|battery|request|meter|soc|start|end|stop"
        rf"|{languages.NO_ENERGY}))"
        r".*(kwh|(?<![a-z])m?wh(?![a-z]))",
    ),
    "energy_unit": _optional(
        "unit", "unit of measure", "uom", "einheit", "unité", "unidad", "unità", "unidade", "eenheid"
    ),
    "start_zone": _optional(
        "start time zone",
        "time zone",
        "tz",
        "zeitzone",
        "fuseau horaire",
        "zona horaria",
        "fuso orario",
        "fuso horário",
        "tijdzone",
    ),
    "end_zone": _optional("end time zone"),
}
