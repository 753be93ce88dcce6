import subprocess
import sys

import numpy as np
import pytest

from evcs_core import InputError
from evcs_core.tables import Column, first_rows, headers_of, read_table, write_table

CLEAN = "site,bus,kw\nCafé,12,1234.5\n007,13,2.25\n"
SAVED = {
    "mark": CLEAN.encode("utf-8-sig"),
    "utf-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "windows": CLEAN.replace("\n", "\r\n").encode("cp1252"),
    "old mac": CLEAN.replace("\n", "\r"),
    "pipes": CLEAN.replace(",", "|").rstrip(),
    "declared": "sep=;\nsite;bus;kw\nCafé;12;1.234,5\n007;13;2,25\n",
    "quoted": 'site, bus, kw\n"Café", "12", "1,234.5"\n"007", "13", "2.25"\n',
    "title": "Sites, by bus\nbus,12\n\n" + CLEAN,
    "names": CLEAN.replace("site,bus,kw", " SITE ,Bus_, kW"),
    "units row": CLEAN.replace("kw\n", "kw\n,-,kW\n"),
    "groups": "Where,,Size\n" + CLEAN,
    "blanks": CLEAN.replace("5\n", "5\n\n  \n,,\n# a comment\n"),
    "empty columns": CLEAN.replace("\n", ",,\n"),
    "rows end in a comma": CLEAN.replace("5\n", "5,\n"),
    "header again": CLEAN.replace("007", "site,bus,kw\n007"),
    "footer": CLEAN + "\nkw is the rating\n\nSurvey (c) The Council, 2024\n",
    "total": CLEAN + "Total,,1236.75\n",
}
ENERGY = {"energy_kwh": Column(aliases=("consumption", "kwh"), units={"kWh": 1.0, "Wh": 1e-3})}


@pytest.mark.parametrize("content", SAVED.values(), ids=SAVED)
def test_a_file_as_people_save_it_reads_like_the_clean_one(read, content):
    table = read(content, "site bus kw")
    assert table.texts("site").tolist() == ["Café", "007"]
    assert table.labels("bus").tolist() == [12, 13]
    assert table.numbers("kw").tolist() == [1234.5, 2.25]


def test_places_count_rows_as_a_spreadsheet_does(read):
    table = read('Latitude,47.5\n\nsite,bus\n"two\nlines",1\n\nB,2\n', "site bus")
    assert table.place(1).endswith("sites.csv, row 6")
    assert table.preamble[0] == ["Latitude", "47.5"]


@pytest.mark.parametrize("last", ["Total,3,7", "Main Street Garage,,", "#1,3,7", "Source Park,,"])
def test_a_last_row_that_only_resembles_a_footer_is_kept(read, last):
    assert len(read(f"{CLEAN}{last}\n", "site bus kw")) == 3


@pytest.mark.parametrize("row", ["A,1", "A,1,2,5", "A,1,2,", '"A,1,2', 'A,1,"2', '"A,1,2\n"B,2,3', "A"])
def test_a_row_of_the_wrong_length_is_refused(read, row):
    with pytest.raises(InputError, match="row 4"):
        read(f"{CLEAN}{row}\n", "site bus kw")


def test_ragged_rows_can_be_counted_instead(read):
    table = read(CLEAN + "A,1\nB,2,3\n", "bus", skip_ragged=True)
    assert (table.texts("bus").tolist(), table.ragged) == (["12", "13", "2"], [4])


def test_another_script_in_a_code_page_needs_the_encoding(read):
    content = "site,bus\nВокзал,1\n".encode("cp1251")
    with pytest.raises(InputError, match=r"sites\.encoding"):
        read(content, "site").texts("site")
    assert read(content, "site", encoding="cp1251").texts("site").tolist() == ["Вокзал"]


def test_the_exact_name_wins_and_then_the_first_alias(read):
    columns = {"ghi": Column(aliases=("global", "sun"))}
    assert read("Clearsky GHI,Global,GHI\n1,2,3\n", columns).header("ghi") == "GHI"
    assert read("Clearsky GHI,Sun,Global\n1,2,3\n", columns).header("ghi") == "Global"


def test_brackets_that_belong_to_a_name_are_no_unit(read):
    assert read("G(h)\n5\n", {"g": Column(aliases=("G(h)",), units={"W/m2": 1.0})}).numbers("g") == [5]


def test_a_header_may_span_two_rows(read):
    table = read("Site,Start,,End,\n,Date,Time,Date,Time\nA,1,2,3,4\n", "site start_time end_date")
    assert [table.texts(name)[0] for name in ("site", "start_time", "end_date")] == ["A", "2", "3"]


@pytest.mark.parametrize(
    "header",
    ["Energy (Wh)", "ENERGY [wh]", "energy_wh", "Energy__Wh_", "Consumption in Wh", "Wh", "energy\nWh"],
)
def test_the_unit_in_a_header_is_converted(read, header):
    assert read(f"{header}\n2500\n", ENERGY).numbers("energy_kwh").tolist() == [2.5]


@pytest.mark.parametrize("header", ["Energy (MJ)", "energy_mj", "energy\ntherms"])
def test_an_unknown_unit_names_the_option_that_settles_it(read, header):
    with pytest.raises(InputError, match=r"sites\.units\.energy_kwh"):
        read(f"{header}\n2500\n", ENERGY).numbers("energy_kwh")
    assert read(f"{header}\n2500\n", ENERGY, units={"energy_kwh": "Wh"}).numbers("energy_kwh") == [2.5]


def test_a_missing_column_names_the_headers_and_the_mapping(read):
    with pytest.raises(InputError, match=r"(?s)'Name', 'Busbar'.*Did you mean.*sites\.columns\.bus=Busbar"):
        read("Name,Busbar\nA,1\n", "bus")
    assert read("Name,Busbar\nA,1\n", "bus", columns={"bus": "busbar"}).texts("bus") == ["1"]


def test_a_mapping_for_an_unknown_name_is_refused(read):
    with pytest.raises(InputError, match="Did you mean 'bus'"):
        read(CLEAN, "bus", columns={"buss": "bus"})


def test_duplicate_headers_are_settled_by_position(read):
    with pytest.raises(InputError, match=r"column 1.*column 2"):
        read("bus,Bus\n1,2\n", "bus")
    assert read("bus,Bus\n1,2\n", "bus", columns={"bus": "#2"}).texts("bus") == ["2"]


@pytest.mark.parametrize("content", ["0,5\n1,5\n", "load\n0,5\n1,5\n", "My shape\n0.5\n1.5"])
def test_a_single_column_needs_no_header(read, content):
    assert read(content, "load", headerless=["load"]).numbers("load").tolist() == [0.5, 1.5]


def test_looking_at_a_file_never_fails(tmp_path):
    (tmp_path / "a").write_text("A title\na;b\n1,5;2\n")
    (tmp_path / "b").write_bytes(bytes(range(256)))
    assert headers_of(tmp_path / "a", {"b": Column()}) == first_rows(tmp_path / "a")[1] == ["a", "b"]
    for path in (tmp_path / "b", tmp_path / "absent", tmp_path):
        assert headers_of(path, {"b": Column()}) == first_rows(path) == []


def test_what_is_written_reads_back_unchanged_and_is_no_formula(tmp_path):
    names = ["=1+1", "+x", "@x", "-x", "'=1", "'plain", "NA", "007", "-5", 'a,"b"\nc', "é;"]
    figures = np.random.default_rng(0).normal(size=len(names)) * 10.0 ** np.arange(-5, 6)
    rows = [{"site": name, "kw": kw, "bus": None} for name, kw in zip(names, figures, strict=True)]
    write_table(tmp_path / "plan.csv", rows, ["site", "kw", "bus"])
    table = read_table(tmp_path / "plan.csv", dict.fromkeys(rows[0], Column()))
    assert table.texts("site").tolist() == names
    assert table.numbers("kw").tolist() == figures.tolist()
    assert np.isnan(table.numbers("bus")).all()
    assert not any(line[0] in "=+@" for line in (tmp_path / "plan.csv").read_text("utf-8").splitlines())


def test_importing_the_reader_loads_no_table_library():
    code = "import sys, evcs_core.tables; assert not {'pandas', 'pyarrow', 'openpyxl'} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)


def test_dashes_under_the_header_are_a_row_of_units(read):
    assert read("bus,name,kw\n-,,[-]\n1,A,5\n", "bus kw").numbers("kw").tolist() == [5]
    assert len(read("kw\n-\n5\n", "kw")) == 2
