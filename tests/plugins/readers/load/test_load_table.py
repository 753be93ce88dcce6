import numpy as np
import pandas as pd
import pytest
from resaved import WAYS, resaved
from shared_files import shared_file

from evcs_core import InputError
from evcs_core.demand.load_file import LoadFile

DAY = np.round(0.6 + 0.3 * np.sin(np.arange(24) / 4), 2)
SEASONS = np.round(np.outer([1, 0.6, 1.1, 0.7], DAY), 4)
TIMES = pd.date_range("2021-01-20", periods=72, freq="h")
LOAD = np.round(np.tile(DAY, 3) * np.repeat([100, 110, 90], 24), 1)


def rows(*columns):
    return "".join(",".join(map(str, row)) + "\n" for row in zip(*columns, strict=True))


def across(*lines):
    return "".join(",".join(map(str, line)) + "\n" for line in lines)


NAMED = ["summer", "autumn", "winter", "spring"]
ROLLED = np.roll(SEASONS, 2, axis=0)
CLOCK = [f"{hour:02}:00" for hour in range(24)]
LAYOUTS = {
    "bare": (rows(DAY), DAY),
    "headed": ("factor\n" + rows(DAY), DAY),
    "hours from 0": ("hour,load\n" + rows(range(24), DAY), DAY),
    "hours from 1, reversed": ("Hour,p.u.\n" + rows(range(24, 0, -1), DAY[::-1]), DAY),
    "hours under another name": ("t,value\n" + rows(range(24), DAY), DAY),
    "bare with hours": (rows(range(1, 25), DAY), DAY),
    "bare with times": (rows(CLOCK, DAY), DAY),
    "half hours": ("period,kW\n" + rows(range(1, 49), DAY.repeat(2)), DAY),
    "row": (across(DAY), DAY),
    "row under hours": (across(range(24), DAY), DAY),
    "row under times": (across(CLOCK, DAY), DAY),
    "season columns": (across(["hour", *NAMED]) + rows(range(24), *ROLLED), SEASONS),
    "bare season columns": (rows(*SEASONS), SEASONS),
    "season rows": (across(["season", *range(1, 25)]) + rows(NAMED, *ROLLED.T), SEASONS),
    "bare season rows": (across(*SEASONS), SEASONS),
    "seasons in turn": (
        "season,hour,load\n" + rows(np.repeat(NAMED, 24), [*range(24)] * 4, ROLLED.ravel()),
        SEASONS,
    ),
    "series": ("timestamp,Load (kW)\n" + rows(TIMES, LOAD), LOAD),
    "bare series": (rows(TIMES, LOAD), LOAD),
    "unnamed index": (",feeder 7\n" + rows(TIMES, LOAD), LOAD),
    "numbered series": (
        "Year,Month,Day,Period,1,2\n"
        + rows(TIMES.year, TIMES.month, TIMES.day, TIMES.hour + 1, LOAD, 2 * LOAD),
        LOAD,
    ),
    "a day in each row": (
        across(["date", *(f"H{hour}" for hour in range(1, 25))])
        + rows(TIMES.date[::24], *LOAD.reshape(3, 24).T),
        LOAD,
    ),
}


def read(folder, text, **options):
    (folder / "load.csv").write_text(text, encoding="utf-8")
    return LoadFile(path=str(folder / "load.csv"), **options).load()


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_its_values_over_the_highest_however_it_was_saved(tmp_path, layout, way):
    text, expected = LAYOUTS[layout]
    load = LoadFile(path=str(resaved(text, way, tmp_path))).load()
    np.testing.assert_allclose(load.factor, expected.reshape(-1, 24) / expected.max())
    assert load.typical == (expected is not LOAD)


OTHER = np.roll(LOAD, 1) / 2


@pytest.mark.parametrize(
    ("columns", "options", "expected"),
    [
        ({"North": LOAD, "South": OTHER}, {}, LOAD + OTHER),
        ({"North": LOAD, "South": OTHER}, {"series": "south"}, OTHER),
        ({"North": LOAD, "South": OTHER}, {"columns": {"load": "#2"}}, LOAD),
        ({"North": LOAD, "South": OTHER, "Utility": LOAD + OTHER}, {}, LOAD + OTHER),
        ({"A (kW)": LOAD, "B (MW)": OTHER / 1000}, {}, LOAD + OTHER),
        ({"Load forecast": OTHER, "Actual load": LOAD, "Temperature": OTHER, "Q (kvar)": OTHER}, {}, LOAD),
        ({"a": LOAD, "b": OTHER, "c": 7}, {"series": ("a", "c")}, LOAD + 7),
    ],
)
def test_parts_are_added_and_totals_forecasts_and_weather_are_not(tmp_path, columns, options, expected):
    text = pd.DataFrame({"time": TIMES} | columns).to_csv(index=False)
    np.testing.assert_allclose(read(tmp_path, text, nominal=1, **options).factor.ravel(), expected)


def test_a_sum_is_announced_and_has_a_gap_where_any_part_has(tmp_path):
    load = read(tmp_path, "time,1,2\n" + rows(TIMES, LOAD, ["", *OTHER[1:]]))
    assert "sum of the columns '1', '2'" in load.reading.warnings[0]
    assert np.argwhere(np.isnan(load.factor)).tolist() == [[0, 0]]


def test_a_year_of_bare_values_starts_on_the_first_of_january(tmp_path):
    load = read(tmp_path, rows(np.tile(DAY, 365)), nominal=1)
    np.testing.assert_allclose(load.factor, np.tile(DAY, (365, 1)))
    assert str(load.date.astype("datetime64[D]")[0]).endswith("-01-01")


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("", "empty"),
        ("time,load\n", "no rows"),
        (rows(DAY[:23]), "23 rows"),
        (rows(SEASONS.ravel()), "quarter hours"),
        ("hour,load\n" + rows([0, *range(23)], DAY), "given twice"),
        ("hour,load\n" + rows(range(24), ["", *DAY[1:]]), "row 2: a shape has no value"),
        ("time,load\n" + rows(TIMES, ["high", *LOAD[1:]]), "row 2: 'high'"),
        ("time,load\n" + rows(TIMES, 0 * LOAD), "never above 0"),
        ("time,kWh\n" + rows(TIMES, LOAD.cumsum()), "running total"),
        ("time,load (kg)\n" + rows(TIMES, LOAD), "load.units.load"),
        ("time,x,y\n" + rows(TIMES, LOAD, 200 - LOAD), "load.series=x"),
        ("time,kW,kWh\n" + rows(TIMES, LOAD, LOAD), "load.series"),
        ("date,load\n" + rows(pd.date_range("2021-01-01", periods=24), DAY), "a day apart"),
    ],
    ids=lambda value: value if len(value) < 30 else "",
)
def test_a_doubtful_file_is_refused_with_its_cause(tmp_path, text, said):
    with pytest.raises(InputError, match=said):
        read(tmp_path, text)


def test_the_three_regions_of_rts_gmlc_make_8784_hours():
    path = shared_file("data/load/rts_gmlc_regional_2020.csv")
    load, total = LoadFile(path=str(path)).load(), pd.read_csv(path)[["1", "2", "3"]].sum(axis=1).to_numpy()
    assert (load.reading.kept, load.reading.dropped) == (8784, {})
    np.testing.assert_allclose(load.factor, total.reshape(366, 24) / total.max())
    assert load.date.astype("datetime64[D]")[[0, -1]].astype(str).tolist() == ["2020-01-01", "2020-12-31"]
