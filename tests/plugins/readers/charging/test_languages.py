"""Logs in other languages, and with dates and units as other programs write them."""

import numpy as np
import pandas as pd
import pytest

from evcs_core import InputError
from evcs_core.demand.charging_log import ChargingLogSource

STARTS = pd.date_range("2025-01-13 09:00", periods=6, freq="D")
ENDS = STARTS + pd.Timedelta(minutes=90)
STAMPS = [STARTS, ENDS]
APART = [STARTS.date, STARTS.time, ENDS.date, ENDS.time]


@pytest.fixture
def read(tmp_path):
    def read(headers, *columns, **options):
        table = pd.DataFrame(dict(zip(headers.split(";"), columns, strict=True)))
        table.to_csv(tmp_path / "log.csv", index=False, header=options.pop("header", True))
        source = ChargingLogSource(path=str(tmp_path / "log.csv"), **options)
        events = source.load()
        return events, source.describe(events)

    return read


def assert_is_the_log(events, figures, hour=9):
    assert (figures["records"], figures["kwh_per_day"], figures["peak_hour"]) == (
        6,
        pytest.approx(12.5),
        hour,
    )
    assert (events.start_s % 86_400 == 3600 * hour).all()
    np.testing.assert_allclose(events.stay_h, 1.5)


@pytest.mark.parametrize(
    ("headers", "times"),
    [
        ("Date de début;Date de fin;Énergie (Wh)", STAMPS),
        ("Debut de la session;Fin de la session;Energie delivree (Wh)", STAMPS),
        ("Date de début;Heure de début;Date de fin;Heure de fin;Consommation (Wh)", APART),
        ("Date;Heure de début de charge;Heure de fin de charge;Énergie [Wh]", [*APART[:2], APART[3]]),
        ("Startzeitpunkt;Endzeitpunkt;Geladene Energie in Wh", STAMPS),
        ("Beginn des Ladevorgangs;Dauer (Std);Lademenge (Wh)", [STARTS, 1.5]),
        ("Datum;Uhrzeit;Ladezeit;Verbrauch (Wh)", [*APART[:2], "1 Std. 30 Min."]),
        ("Fecha y hora de inicio;Fecha y hora de fin;Energía suministrada (Wh)", STAMPS),
        ("Fecha inicio;Hora inicio;Duración (minutos);Consumo (Wh)", [*APART[:2], 90]),
        ("Data inizio;Ora inizio;Data fine;Ora fine;Energia erogata (Wh)", APART),
        ("Inizio ricarica;Durata;Energia (Wh)", [STARTS, "1h30"]),
        ("Data de início;Data de fim;Energia consumida (Wh)", STAMPS),
        ("Início da sessão;Duração;Energia (Wh)", [STARTS, "1,5 h"]),
        ("Starttijd;Eindtijd;Verbruik (Wh)", STAMPS),
        ("Begindatum;Begintijd;Einddatum;Eindtijd;Geladen (Wh)", APART),
    ],
)
def test_headers_are_known_in_the_languages_of_the_months(read, headers, times):
    events, figures = read(headers, *times, 12_500)
    assert_is_the_log(events, figures)
    assert "not used" not in " ".join(events.reading.warnings)


def test_a_price_or_a_meters_reading_is_not_the_energy_in_any_language(read):
    with pytest.raises(InputError, match="no column for energy"):
        read("Beginn;Ende;Preis je kWh;Zählerstand (kWh)", *STAMPS, 0.4, 900)


@pytest.mark.parametrize(
    "spelling",
    [
        "%a %b %d %Y %H:%M:%S GMT+0100 (CET)",
        "%a %b %d %Y %H:%M:%S GMT+0100 (heure normale d’Europe centrale)",
        "%a %b %d %Y %H:%M:%S GMT-0800 (Pacific Standard Time)",
        "%a %b %d %Y %H:%M:%S GMT+0530 (India Standard Time)",
        "%a %b %d %H:%M:%S CET %Y",
        "%Y-%m-%dT%H:%M+01:00[Europe/Paris]",
        "lun. %d janv. %Y à %H:%M",
        "Montag, %d. Januar %Y um %H:%M Uhr",
        "%d de enero de %Y, %H:%M",
    ],
)
def test_dates_are_read_as_javascript_and_other_languages_write_them(read, spelling):
    times = (each.strftime(spelling) for each in STAMPS)
    assert_is_the_log(*read("Date de début;Date de fin;Énergie (Wh)", *times, 12_500))


@pytest.mark.parametrize(
    "zone", ["GMT+0200 (CEST)", "GMT-0400 (Eastern Daylight Time)", "GMT+0200 (Mitteleuropäische Sommerzeit)"]
)
def test_stamps_that_name_summer_time_are_an_hour_ahead_of_standard_time(read, zone):
    times = (each.strftime(f"%a Jul %d %Y %H:%M:%S {zone}") for each in STAMPS)
    assert_is_the_log(*read("Start;End;kWh", *times, 12.5), hour=8)


@pytest.mark.parametrize(
    ("header", "energy"),
    [
        ("Energy", "12.5 kWh"),
        ("Energie", "12,5kWh"),
        ("Energy", "12500\xa0Wh"),
        ("Energy", ["12.5 kWh", "12500 Wh", "0.0125 MWh"] * 2),
        ("Energy (kWh)", ["12.5", "12500 Wh"] * 3),
    ],
)
def test_a_unit_may_stand_in_each_cell(read, header, energy):
    assert_is_the_log(*read(f"Start;End;{header}", *STAMPS, energy))


def test_a_unit_may_stand_in_a_column_which_a_chargers_name_is_not_taken_for(read):
    assert_is_the_log(*read("Start;End;Energy;Unit", *STAMPS, [12.5, 12_500] * 3, ["kWh", "Wh"] * 3))
    events, figures = read("Start;End;kWh;Unit", *STAMPS, 12.5, "Car park 2")
    assert_is_the_log(events, figures)
    assert events.reading.warnings[-1] == "Columns that are not used: 'Unit'."


@pytest.mark.parametrize(
    ("energy", "message"),
    [("12.5 kW", "row 2: '12.5 kW'"), (["12.5 kWh", "12500 Wh", "12.5"] * 2, "row 4: .* has no unit")],
)
def test_a_cell_whose_unit_is_wrong_or_in_doubt_is_refused(read, energy, message):
    with pytest.raises(InputError, match=message):
        read("Start;End;Energy", *STAMPS, energy)


def test_a_log_without_a_header_keeps_its_first_event(read):
    columns = {"start": "#2", "end": "#3", "energy": "#4"}
    assert_is_the_log(*read("a;b;c;d", "Depot", *STAMPS, "12.5 kWh", header=False, columns=columns))
