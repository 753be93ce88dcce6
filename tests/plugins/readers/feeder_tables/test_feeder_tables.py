import csv
import io

import numpy as np
import pytest
from shared_files import shared_file

from evcs_core import InputError, load_network, power_flow

BUSES = "bus,p_kw,q_kvar,base_kv,source\nA,0,0,10,1\nB,400,300,10,0\nC,200,150,10,0\n"
BRANCHES = "from_bus,to_bus,r_ohm,x_ohm,in_service\nA,B,1,2,1\nB,C,3,4,1\nA,C,9,9,0\n"


@pytest.fixture
def read(tmp_path):
    def run(buses=BUSES, branches=BRANCHES, **options):
        (tmp_path / "buses.csv").write_text(buses, encoding="utf-8")
        (tmp_path / "branches.csv").write_text(branches, encoding="utf-8")
        return load_network(tmp_path, **options)

    return run


def assert_is_the_example(feeder):
    assert feeder.bus_ids.tolist() == ["A", "B", "C"]
    assert feeder.source_pu.tolist() == [1, 0, 0]
    np.testing.assert_allclose([feeder.p_kw, feeder.q_kvar], [[0, 400, 200], [0, 300, 150]])
    base_ohm = 1e3 * 10**2 / feeder.base_kva
    np.testing.assert_allclose([feeder.r_pu * base_ohm, feeder.x_pu * base_ohm], [[1, 3], [2, 4]])


@pytest.mark.parametrize(
    "given",
    [
        {},
        {"branches": BRANCHES.replace("B,C", "b,c")},
        {
            "buses": "Node;P (MW);Q [Mvar];Vn (V);Slack\nA;;;10000;yes\nB;0,4;0,3;10000;\nC;0,2;0,15;10000;no\n"
        },
        {"buses": "Bus No.,Type,Load (W),cos phi,kV\nA,slack,0,,10\nB,PQ,4e5,0.8,10\nC,PQ,2e5,0.8,10\n"},
        {"buses": "bus,p_kw,q_kvar\nA,0,0\nB,400,300\nC,200,150\n", "base_kv": 10, "source": "A"},
        {"buses": BUSES.replace("p_kw", "Wirklast"), "columns": {"p_kw": "Wirklast"}},
        {"branches": "From,To,R (Ω/km),X (ohm/km),Length (m)\nA,B,0.5,1,2000\nB,C,6,8,500\n"},
        {"branches": "fbus,tbus,r (p.u.),x (p.u.)\nA,B,0.1,0.2\nB,C,0.3,0.4\n", "base_mva": 10},
        {"branches": "Sending end,Receiving end,R,X,Status\nA,B,1,2,closed\nB,C,3,4,\nC,A,,,open\n"},
        {"branches": "from_bus,to_bus,r_ohm,x_ohm\nA,B,2,4\nB,C,3,4\nB,A,2,4\n"},
    ],
)
def test_other_spellings_and_units_give_the_same_feeder(read, given):
    assert_is_the_example(read(**given))


def test_a_workbook_one_of_two_files_and_a_single_table_are_read(read, tmp_path):
    import openpyxl

    book = openpyxl.Workbook()
    for name, text in (("Lines", BRANCHES), ("Generators", "unit,MW\nCHP,2"), ("Nodes", BUSES)):
        sheet = book.create_sheet(name)
        for row in csv.reader(io.StringIO(text)):
            sheet.append([int(cell) if cell.isdigit() else cell for cell in row])
    book.save(tmp_path / "grid.xlsx")
    assert_is_the_example(feeder := load_network(tmp_path / "grid.xlsx"))
    assert "Not read: Generators" in feeder.notes[0]
    read()
    assert_is_the_example(load_network(tmp_path / "branches.csv"))
    (tmp_path / "one.csv").write_text("from,to,r_ohm,x_ohm,p_kw,q_kvar\nA,B,1,2,400,300\nB,C,3,4,200,150\n")
    assert_is_the_example(load_network(tmp_path / "one.csv", base_kv=10, source="A"))


def test_optional_columns_are_kept_and_others_are_named(read):
    feeder = read(
        "bus,p_kw,q_kvar,base_kv,source,v_pu,lat,lon,Customers\n7,0,0,20,1,1.03,48,8,0\n9,50,0,0.4,0,,48.1,8.2,4\n",
        "from_bus,to_bus,r_ohm,x_ohm,Imax (kA),Rating (MVA),length_km\n9,7,0.016,0.032,0.5,0.4,0.1\n",
    )
    assert (feeder.bus_ids.tolist(), feeder.source_pu[0], feeder.x.tolist()) == ([7, 9], 1.03, [8, 8.2])
    assert feeder.r_pu[0] == pytest.approx(0.016 / (1e3 * 0.4**2 / feeder.base_kva))
    assert [feeder.rating_a[0], feeder.rating_kva[0], feeder.length_km[0]] == pytest.approx([10, 400, 0.1])
    assert "'Customers'" in feeder.notes[0]
    assert "transformer" in feeder.notes[1]


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (
            {"branches": BRANCHES.replace("9,0", "9,1")},
            "(?s)branches.csv, row 4: branch A–C closes a loop.*meshed",
        ),
        ({"branches": BRANCHES.replace("B,C,3", "B,D,3")}, "row 3: the branch ends at bus D"),
        ({"branches": BRANCHES.replace("3,4", ",4")}, "row 3: .*'r_ohm' gives no value"),
        ({"branches": BRANCHES.replace("3,4", "-3,4")}, "row 3: .* is negative"),
        ({"branches": BRANCHES.replace("4,1", "4,2")}, "row 3: .* is neither yes nor no"),
        ({"branches": BRANCHES.replace("r_ohm", "r_pu")}, r"(?s)is in p\.u\..*network\.base_mva"),
        ({"branches": BRANCHES.replace("r_ohm", "r (ohm/km)")}, "is per length"),
        ({"branches": "from,to,r,x,phases\nA,B,1,2,ABC\nB,C,3,4,A\n"}, "row 3: .*unbalanced"),
        ({"buses": "bus,Pa (kW),Pb (kW),Pc (kW)\nA,0,0,0\nB,1,2,3\n"}, "unbalanced"),
        ({"buses": BUSES.replace(",10,", ",10000,")}, "(?s)row 2: base_kv is 10000.*volts"),
        ({"buses": BUSES.replace("C,", "B,")}, "row 4: duplicate bus id B"),
        ({"buses": BUSES.replace("q_kvar", "Blind")}, r"\+network\.columns\.q_kvar"),
        ({"buses": BUSES.replace("10,1", "10,0")}, "network.source=A"),
        ({"source": "Z"}, "source Z is not in the bus table"),
    ],
)
def test_a_fault_is_refused_with_its_place_and_a_remedy(read, given, message):
    with pytest.raises(InputError, match=message) as caught:
        read(**given)
    assert caught.value.remedy


def test_a_published_workbook_reads_with_the_options_that_its_message_asks_for():
    path = shared_file("data/feeders/69bus.xls")
    with pytest.raises(InputError, match=r"network\.base_kv=KV .*network\.source=1"):
        load_network(path)
    feeder = load_network(path, base_kv=12.66, source="1")
    flow = power_flow(feeder)
    assert (flow.loss_kw[0], flow.vm_pu.min()) == (
        pytest.approx(224.895, abs=5e-4),
        pytest.approx(0.9092, abs=5e-6),
    )
    assert "Left out branch 0–1" in " ".join(feeder.notes)


BY_POSITION = {
    name: f"#{at}" for at, name in enumerate(["from_bus", "to_bus", "r_ohm", "x_ohm", "p_kw", "q_kvar"], 1)
}
BARE = "1,2,0.9,0.4,400,100\n2,3,0.9,0.4,400,100\n3,4,0.9,0.4,400,100\n"


@pytest.mark.parametrize(
    "text",
    [
        BARE,
        "Feeder 7\n\n" + BARE,
        BARE.replace(",", ";").replace(".", ","),
        BARE.replace("1,2,", "1,Mill,").replace("2,3,", "Mill,open,").replace("3,4,", "open,4,"),
        BARE.replace("0.9", "0.9 Ω").replace("400", "0.4 MW"),
        "de,vers,r,x,p,q\n" + BARE,
        "0,1,2,3,4,5\n" + BARE,
    ],
)
def test_columns_by_position_keep_the_first_branch_whether_or_not_there_is_a_header(tmp_path, text):
    (tmp_path / "feeder.csv").write_text(text, encoding="utf-8")
    flow = power_flow(load_network(tmp_path / "feeder.csv", base_kv=11, source="1", columns=BY_POSITION))
    # From pandapower.
    assert (flow.loss_kw[0], flow.vm_pu.min()) == pytest.approx((18.3139, 0.97981), rel=1e-5)


def test_a_table_without_a_header_asks_for_positions(tmp_path):
    (tmp_path / "feeder.csv").write_text(BARE)
    with pytest.raises(InputError) as caught:
        load_network(tmp_path / "feeder.csv")
    assert (
        caught.value.remedy
        == "Add a header, or name each column by position: \"+network.columns.from_bus='#1'\"."
    )


def test_a_spreadsheets_error_is_not_taken_for_no_load(read):
    with pytest.raises(InputError, match="row 3: '#REF!'"):
        read(BUSES.replace("400", "#REF!"))
