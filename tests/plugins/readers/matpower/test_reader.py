import subprocess
import sys
import time

import numpy as np
import pytest
from scipy.io import savemat

from evcs_core import InputError, load_network

# The source is on the second row, one branch points upstream, and the last is an open tie.
GRID = """function mpc = grid
mpc.baseMVA = 10;
mpc.bus = [
  70 1 0.4 0.2 0    0   1 1    0 20 1 1.1 0.9;
  5  3 0   0   0    0   1 1.01 0 20 1 1.1 0.9;
  12 1 0.3 0.1 0.01 0.2 1 1    0 10 1 1.1 0.9;
];
mpc.gen = [5 9 9 10 -10 1.03 100 1 10 0];
mpc.branch = [
  70 5  0.01 0.02 0.003 4 0 0 0    0  1 -360 360;
  70 12 0.03 0.04 0     0 0 0 0.98 30 1 -360 360;
  12 5  0.05 0.06 0     0 0 0 0    0  0 -360 360;
];
"""
TABLES = {
    "baseMVA": 10,
    "bus": [[7, 3, 0, 0, 0, 0, 1, 1, 0, 20, 1, 2, 0], [4, 1, 2, 1, 0, 0, 1, 1, 0, 20, 1, 2, 0]],
    "gen": [[7, 0, 0, 9, -9, 1.02, 100, 1, 9, 0]],
    "branch": [[7, 4, 0.01, 0.02, 0, 0, 0, 0, 0, 0, 1, -360, 360]],
}


@pytest.fixture
def read(tmp_path):
    def read(text, name="grid.m", encoding="utf-8", **options):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return load_network(tmp_path / name, **options)

    return read


def test_columns_become_kw_kvar_and_kva_in_the_files_order(read):
    feeder = read(GRID)
    assert (feeder.name, feeder.base_kva, feeder.notes) == ("grid.m", 10_000, ())
    expected = {
        "bus_ids": [70, 5, 12], "p_kw": [400, 0, 300], "q_kvar": [200, 0, 100], "shunt_kw": [0, 0, 10],
        "shunt_kvar": [0, 0, 200], "base_kv": [20, 20, 10], "source_pu": [0, 1.03, 0], "gen_kw": [0, 0, 0],
        "from_bus": [0, 0], "to_bus": [1, 2], "r_pu": [0.01, 0.03], "x_pu": [0.02, 0.04], "b_pu": [0.003, 0],
        "tap": [1, 0.98], "rating_kva": [4000, 0], "rating_a": [0, 0],
    }  # fmt: skip
    assert {column: getattr(feeder, column).tolist() for column in expected} == expected


@pytest.mark.parametrize(
    "text",
    [
        GRID.replace("mpc", "net"),
        GRID.replace("function mpc = grid", "").replace("mpc", "net"),
        GRID.replace("mpc =", "[baseMVA, bus, gen, branch] =").replace("mpc.", ""),
        GRID.replace("function mpc = grid", "").replace("mpc.", ""),
        GRID.replace("mpc = grid", "[mpc] = grid()") + "end\n",
        GRID.replace(";\n", "\r\n"),
        GRID + "mpc.bus_name = {'A; 1'; 'B % 2'; 'C]'};\nmpc.bus_name{2} = 'D';",
        GRID + "mpc.gencost = costs(3);\nfor k = 1:3\n mpc.gencost(k, 1) = 2;\nend\nresults = runpf(mpc);",
        GRID + "other = mpc; other.bus(:, 3) = 0;",
    ],
)
def test_other_ways_of_writing_a_case_give_the_same_feeder(read, text):
    assert read(text).p_kw.tolist() == [400, 0, 300]


@pytest.mark.parametrize(("name", "encoding"), [("GRID.M", "utf-16"), ("grid.m.txt", "cp1252")])
def test_a_case_saved_on_windows_is_read(read, name, encoding):
    assert read("% Malmö\n" + GRID, name, encoding).p_kw.sum() == 700


def test_conversions_after_the_tables_are_applied(read):
    feeder = read(
        GRID
        + """define_constants;
        z = (mpc.bus(1, BASE_KV) * 1e3)^2 / (mpc.baseMVA * 1e6);
        mpc.branch(:, [BR_R BR_X]) = mpc.branch(:, [BR_R, BR_X]) / z;
        mpc.bus(:, QD) = mpc.bus(:, PD) * sin(acos(0.8));"""
    )
    assert feeder.r_pu == pytest.approx([0.01 / 40, 0.03 / 40])
    assert feeder.q_kvar == pytest.approx([240, 0, 180])


def test_index_functions_return_their_columns_by_position(read):
    feeder = read(
        GRID + "[~, ~, ~, ~, ~, ~, P] = idx_bus; [~, ~, R] = idx_brch(); mpc.bus(1, [P R + 1]) = 1;"
    )
    assert (feeder.p_kw[0], feeder.q_kvar[0]) == (1000, 1000)


@pytest.mark.parametrize("change", ["mpc.gen(1, 8) = 0;", "mpc.gen = [];"])
def test_a_source_without_a_generator_holds_its_bus_voltage(read, change):
    feeder = read(GRID + change)
    assert feeder.source_pu.tolist() == [0, 1.01, 0]
    assert "Source 5 has no generator" in feeder.notes[0]


def test_the_last_generator_in_service_sets_a_sources_voltage(read):
    more = "mpc.gen = [mpc.gen; 5 0 0 0 0 1.04 100 1 0 0; 5 0 0 0 0 1.05 100 0 0 0];"
    assert read(GRID + more).source_pu.max() == 1.04


def test_generators_in_service_at_load_buses_are_fixed_and_add_up(read):
    rows = "12 0.1 0.05 0 0 1 100 1 0 0; 12 0.2 0 0 0 1 100 1 0 0; 70 5 5 0 0 1 100 0 0 0"
    feeder = read(GRID + f"mpc.gen = [mpc.gen; {rows}]; mpc.bus(1, 2) = 2;")
    assert feeder.gen_kw == pytest.approx([0, 0, 300])
    assert feeder.gen_kvar == pytest.approx([0, 0, 50])


def test_an_isolated_bus_is_left_out_with_a_note(read):
    feeder = read(GRID + "mpc.bus(3, 2) = 4; mpc.gen(2, :) = [12 1 1 0 0 1 100 1 0 0];")
    assert (feeder.bus_ids.tolist(), feeder.r_pu.size, feeder.gen_kw.sum()) == ([70, 5], 1, 0)
    assert feeder.notes == ("Left out isolated (type 4) bus 12, with 300 kW of load.",)


RATED = "mpc.branch(:, 14) = 0.5;"


def test_column_14_is_a_rated_current_where_a_comment_says_so(read):
    text = GRID + RATED + " % rated current in p.u."
    assert read(text).rating_a == pytest.approx([144.3376, 288.6751])  # 5 MVA at 20 and at 10 kV
    assert read(text, per_phase=True).rating_a == pytest.approx([250, 500])


@pytest.mark.parametrize(
    ("change", "noted"),
    [
        (RATED, True),
        (RATED + " % rated current in A", True),
        (RATED + "mpc.bus(:, 10) = 0; % ratedCurr (pu)", True),
        ("mpc.branch(:, 14:17) = 0.5; % rated current in p.u.", False),
    ],
)
def test_column_14_is_otherwise_ignored(read, change, noted):
    feeder = read(GRID + change)
    assert not feeder.rating_a.any()
    assert bool(feeder.notes) == noted


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ("mpc = scale_load(2, mpc);", "line 14: cannot work out mpc: scale_load is neither"),
        (
            "for k = 1:3\n mpc.bus(k, 3) = 0;\nend",
            "line 15: cannot work out mpc.bus: .* 'for' block of line 14",
        ),
        ("k = rand;\nj = k;\nmpc.bus(:, 3) = j;", "line 16: .* it needs j, and so line 14, where rand"),
        ("mpc.bus(:, PD) = 0;", "line 14: .* PD is neither"),
        ("mpc.('bus')(1, 3) = 0;", "line 14: cannot work out mpc"),
        ("eval('mpc.baseMVA = 1');", "line 14: eval runs code"),
        ("\nconvert_units", "line 15: 'convert_units' is not understood"),
        ("mpc.branch(3, 11) = 1;", "line 12: branch 12–5 closes a loop"),
        ("mpc.branch(2, 11) = 0;", "line 6: no source reaches bus 12"),
        ("mpc.branch(2, 11) = NaN;", "line 11: BR_STATUS .* is NaN"),
        ("mpc.branch(2, 2) = 13;", "line 11: the branch ends at bus 13"),
        ("mpc.branch(2, 3) = NaN;", "line 11: r_pu is NaN"),
        ("mpc.branch = mpc.branch(:, 1:4);", "line 10: the branch table has 4 columns"),
        ("mpc.bus(2, 2) = 1;", "the feeder has no source"),
        ("mpc.bus(3, 1) = 70;", "line 6: duplicate bus id 70; it is also at grid.m, line 4"),
        ("mpc.bus(3, 1:2) = [70 4];", "line 6: duplicate bus id 70"),
        ("mpc.bus(3, 1) = 1.5;", "line 6: BUS_I .* is 1.5"),
        ("mpc.bus(3, 2) = 0;", "line 6: BUS_TYPE .* is 0"),
        ("mpc.bus(1, 3) = NaN;", "line 4: p_kw is NaN"),
        ("mpc.bus = [];", "the bus table is empty"),
        ("mpc.bus = 'none';", "mpc.bus does not hold real numbers"),
        ("mpc.baseMVA = 0;", "line 14: mpc.baseMVA is not one positive number"),
        ("mpc.gen(1, 1) = 6;", "line 8: GEN_BUS .* is 6"),
        ("mpc.gen(1, 6) = 20;", "line 8: VG .* is 20"),
        ("mpc.gen(2, [1 2 8]) = [12 NaN 1];", "line 14: PG .* is NaN"),
        ("mpc.gen(2, [1 8]) = [12 1]; mpc.bus(3, 2) = 2;", "line 6: bus 12 is voltage-controlled"),
    ],
)
def test_a_fault_is_refused_with_its_line_and_a_remedy(read, change, message):
    with pytest.raises(InputError, match=rf"^grid\.m[,:] {message}") as caught:
        read(GRID + change)
    assert caught.value.remedy


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "there is no case in it"),
        (GRID.replace("0.4 0.2", "0,4 0,2"), "line 4: .* 15 values where others have 13"),
        (GRID.replace("0.3 0.1", "0.3 O.1"), "line 6: .* O is neither"),
        (GRID[:-20], "line 9: the '\\[' is never closed"),
        (GRID.partition("mpc.branch")[0], "there is no mpc.branch"),
        (GRID.replace("mpc = grid", "net = grid"), "returns net, which holds no case"),
        ("net = loadcase('other');", "line 1: .* loadcase is neither"),
    ],
)
def test_a_damaged_file_is_refused(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize("compressed", [False, True])
@pytest.mark.parametrize(
    "variables",
    [{"mpc": TABLES}, {"net": {**TABLES, "version": "2", "order": {"a": 1}}, "note": "x"}, TABLES],
    ids=["mpc", "any name", "loose"],
)
def test_a_mat_file_is_read(tmp_path, variables, compressed):
    savemat(tmp_path / "grid.mat", variables, do_compression=compressed)
    feeder = load_network(tmp_path / "grid.mat")
    assert (feeder.bus_ids.tolist(), feeder.p_kw.tolist()) == ([7, 4], [0, 2000])
    assert (feeder.source_pu.tolist(), feeder.x_pu.tolist()) == ([1.02, 0], [0.02])


@pytest.mark.parametrize(
    ("variables", "message"),
    [
        ({"a": TABLES, "b": TABLES}, "several cases: a, b"),
        ({"x": 1}, "no case in it"),
        ({"mpc": {**TABLES, "bus": np.array(TABLES["bus"]) * 1j}}, "mpc.bus is neither"),
        ({"mpc": {**TABLES, "bus": TABLES["bus"] * 2}}, "grid.mat, bus row 3: duplicate bus id"),
    ],
)
def test_a_mat_file_without_one_good_case_is_refused(tmp_path, variables, message):
    savemat(tmp_path / "grid.mat", variables)
    with pytest.raises(InputError, match=message):
        load_network(tmp_path / "grid.mat")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("MATLAB 7.3 MAT-file".ljust(512), "version 7.3"),
        ("# Created by Octave", "no MAT-file"),
        ("", "no MAT-file"),
    ],
)
def test_an_unreadable_mat_file_is_refused_with_the_command_that_saves_a_good_one(read, content, message):
    with pytest.raises(InputError, match=message) as caught:
        read(content, "grid.mat")
    assert "'-v7'" in caught.value.remedy


def test_twelve_thousand_buses_take_a_few_seconds_at_most(read):
    buses = "".join(
        f"{k} {3 if k == 1 else 1} 1 0 0 0 1 1 0 12/sqrt(3) 1 1.1 0.9;\n" for k in range(1, 12_001)
    )
    branches = "".join(f"{k // 2} {k} 0.01 0.02 0 0 0 0 0 0 1 -360 360;\n" for k in range(2, 12_001))
    start = time.process_time()
    feeder = read(f"mpc.baseMVA = 1;\nmpc.bus = [{buses}];\nmpc.branch = [{branches}];")
    assert time.process_time() - start < 10
    assert feeder.bus_ids.size == 12_000


def test_importing_the_readers_does_not_import_scipy_io():
    code = "import sys, evcs_plugins.readers; sys.exit('scipy.io' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
