import json
import sys

import numpy as np
import pytest

from evcs_core import InputError, load_network


def frame(index=None, **columns):
    rows = [list(row) for row in zip(*columns.values(), strict=True)]
    table = {"columns": list(columns), "index": index or list(range(len(rows))), "data": rows}
    return {
        "_module": "pandas.core.frame",
        "_class": "DataFrame",
        "_object": json.dumps(table),
        "orient": "split",
    }


LINE = {"from_bus": [0], "to_bus": [1], "length_km": [2.0], "r_ohm_per_km": [0.5], "x_ohm_per_km": [0.25]}
TABLES = {
    "bus": frame(vn_kv=[10, 10]),
    "ext_grid": frame(bus=[0], vm_pu=[1.0]),
    "load": frame(bus=[1], p_mw=[0.5], q_mvar=[0.1]),
    "line": frame(**LINE),
}


@pytest.fixture
def read(tmp_path):
    def run(text=None, encoding="utf-8", **tables):
        net = {"_module": "pandapower.auxiliary", "_class": "pandapowerNet", "_object": TABLES | tables}
        (tmp_path / "grid.json").write_text(text or json.dumps(net), encoding=encoding)
        return load_network(tmp_path / "grid.json")

    return run


def test_no_class_that_a_file_names_is_imported_or_called(read, tmp_path, monkeypatch):
    (tmp_path / "planted.py").write_text("class Thing: pass")
    monkeypatch.syspath_prepend(tmp_path)
    made = tmp_path / "made"
    calls = [
        {"_module": "planted", "_class": "Thing", "_object": "{}"},
        {"_module": "os", "_class": "mkdir", "_object": str(made)},
    ]
    bus = frame(vn_kv=[10, 10], name=calls) | {"_module": "planted"}
    feeder = read(bus=bus, name=calls[0], extra=calls[1], controller=frame(object=calls))
    assert feeder.p_kw.tolist() == [0, 500]
    assert "planted" not in sys.modules
    assert not made.exists()


def test_a_table_that_names_another_file_is_not_followed(read, tmp_path):
    (tmp_path / "other.json").write_text(TABLES["load"]["_object"])
    with pytest.raises(InputError, match="the table load is damaged"):
        read(load=TABLES["load"] | {"_object": str(tmp_path / "other.json")})


def test_a_pickle_is_refused(tmp_path):
    (tmp_path / "grid.p").write_bytes(b"\x80\x02}.")
    with pytest.raises(InputError, match="can run code"):
        load_network(tmp_path / "grid.p")


def test_older_layouts_and_windows_encodings_read_the_same(read):
    by_column = {"bus": {"0": 1}, "p_mw": {"0": 0.5}, "q_mvar": {"0": 0.1}}
    load = {"_class": "DataFrame", "orient": "columns", "_object": json.dumps(by_column)}
    nested = json.dumps({"_class": "pandapowerNet", "_object": json.dumps(TABLES)})
    for feeder in (read(load=load), read(nested), read(json.dumps(TABLES)), read(encoding="utf-16")):
        assert (feeder.p_kw.tolist(), feeder.r_pu.tolist()) == ([0, 500], [0.01])


@pytest.mark.parametrize(
    ("x", "y", "expected_x", "geographic"),
    [
        ([8.0, 8.02], [48.0, 48.0], [8.0, 8.02], True),
        ([500_000, 501_800], [5e6, 5e6], [500, 501.8], False),
        ([0, 40], [3, 3], [np.nan, np.nan], False),
    ],
)
def test_coordinates_take_the_unit_that_fits_the_lengths_of_lines(read, x, y, expected_x, geographic):
    points = [json.dumps({"type": "Point", "coordinates": at}) for at in zip(x, y, strict=True)]
    for feeder in (read(bus_geodata=frame(x=x, y=y)), read(bus=frame(vn_kv=[10, 10], geo=points))):
        np.testing.assert_allclose(feeder.x, expected_x)
        assert feeder.geographic == geographic


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"text": '{"bus": \n[1,'}, "grid.json, line 2: this is no JSON"),
        ({"text": "[" * 100_000}, "this is no JSON"),
        ({"text": '{"type": "FeatureCollection"}'}, "holds no pandapower network"),
        ({"bus": frame(vn_kv=[])}, "there is no bus 0"),
        ({"bus": frame(vn_kv=[10, 0])}, "bus of index 1: vn_kv is not positive"),
        ({"bus": frame(["a", "b"], vn_kv=[10, 10])}, "the index is no whole number"),
        ({"load": frame(bus=[1], p_kw=[500], q_kvar=[100])}, "load has no column p_mw"),
        ({"load": frame(bus=[9], p_mw=[1], q_mvar=[0])}, "load of index 0: there is no bus 9"),
        ({"load": frame(bus=[1], p_mw=[None], q_mvar=[0])}, "p_mw has no value"),
        ({"line": frame(**LINE | {"length_km": [[2]]})}, "length_km is no finite number"),
        ({"line": 5}, "the table line is damaged"),
        ({"ext_grid": frame(bus=[0], vm_pu=[1.0], in_service=[False])}, "no source"),
        ({"sn_mva": "much"}, "sn_mva is no positive number"),
    ],
)
def test_a_fault_is_refused_with_its_place_and_a_remedy(read, given, message):
    with pytest.raises(InputError, match=message) as caught:
        read(**given)
    assert caught.value.remedy
