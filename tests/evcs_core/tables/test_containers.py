import gzip
import io
import zipfile
from datetime import datetime, time, timedelta

import numpy as np
import openpyxl
import pytest
from shared_files import shared_file

from evcs_core import InputError
from evcs_core.tables import Column, limits, read_table


def workbook(**sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


def archive(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as packed:
        for name, content in members.items():
            packed.writestr(name, content)
    return file.getvalue()


def test_a_workbook_gives_its_cells_as_they_look(read):
    rows = [["Sites"], [], ["bus", "kw", "at", "from", "stay"]]
    rows += [[12.0, 1.234, datetime(2024, 2, 29, 1), time(6, 30), timedelta(hours=26)], ["007", "2,5"]]
    table = read(workbook(Notes=[["About"]], Data=rows), "bus kw at from stay")
    assert table.texts("bus").tolist() == ["12", "007"]
    assert table.numbers("kw").tolist() == [1.234, 2.5]
    assert table.times("at")[0] == np.datetime64("2024-02-29T01")
    assert (table.hours("from")[0], table.durations("stay")[0]) == (6.5, 26)
    assert table.place(1).endswith("sheet 'Data', row 5")


def test_a_formula_without_a_result_is_not_an_empty_cell(read):
    with pytest.raises(InputError, match="=A2"):
        read(workbook(Data=[["bus", "kw"], [1, "=A2*2"]]), "kw").numbers("kw")


def test_an_old_workbook_is_read_from_the_sheet_with_the_headers():
    table = read_table(shared_file("data/feeders/69bus.xls"), {"from_bus": Column(), "r_ohm": Column()})
    assert table.labels("from_bus").dtype == np.int64
    assert len(table) == 69


@pytest.mark.parametrize(
    "content", [workbook(a=[["bus"], [1]], b=[["bus"], [2]]), archive({"a": "bus\n1", "in/b": "bus\n2"})]
)
def test_two_fitting_tables_need_the_sheet_option(read, content):
    with pytest.raises(InputError, match=r"sites\.sheet"):
        read(content, "bus")
    assert read(content, "bus", sheet="B").texts("bus") == ["2"]


@pytest.mark.parametrize(
    "content",
    [
        gzip.compress(b"bus,kw\n1,2\n"),
        archive({"manual.pdf": bytes(range(256)), "buses.csv": "bus\n9", "loads.csv": "bus,kw\n1,2"}),
        archive({"loads.xlsx": workbook(a=[["bus", "kw"], [1, 2]])}),
    ],
    ids=["gzip", "zip", "zipped workbook"],
)
def test_a_packed_table_is_found_by_its_headers_unless_cut_short(read, content):
    assert read(content, "bus kw").numbers("kw").tolist() == [2]
    with pytest.raises(InputError, match="damaged"):
        read(content[:-9], "bus kw")


@pytest.mark.parametrize(
    "pack",
    [gzip.compress, lambda text: archive({"a": text}), lambda text: archive({"[Content_Types].xml": text})],
    ids=["gzip", "zip", "workbook"],
)
def test_a_bomb_is_refused(read, monkeypatch, pack):
    monkeypatch.setattr(limits, "PACKING_FROM", 1 << 20)
    with pytest.raises(InputError, match="unpacks to more than"):
        read(pack(b"bus,kw\n" + b"1,2\n" * (4 << 20)), "bus")


@pytest.mark.parametrize(
    ("content", "limit"),
    [
        ("bus\n" + "1" * (3 << 20), "in a line"),
        ("bus" + "," * 20_000, "columns"),
        ("bus\n" + "1\n" * 99, "rows"),
    ],
    ids=["line", "columns", "rows"],
)
def test_a_table_past_a_limit_is_refused(read, monkeypatch, content, limit):
    monkeypatch.setattr(limits, "ROWS", 50)
    with pytest.raises(InputError, match=f"{limit} that can be read"):
        read(content, "bus")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
def test_a_file_of_many_blocks_reads_like_a_small_one(read, monkeypatch, encoding):
    monkeypatch.setattr("evcs_core.tables.containers.BLOCK_BYTES", 1_001)
    rng = np.random.default_rng(0)
    sites = {"é": "é", '"a, b"': "a, b", '"x\r\ny"': "x\ny", ' "q"': "q", "": ""}
    asides = ["", ",,", "# note", "bus,kw,site"]
    lines, expected, ragged = ["bus,kw,site"], [], []
    for bus in range(8_000):
        site = str(rng.choice(list(sites), p=[0.9, 0.03, 0.005, 0.005, 0.06]))
        lines.append(f"{bus},{bus / 8},{site}")
        expected.append((bus / 8, sites[site], len(lines)))
        if rng.random() < 0.004:
            lines.append(str(rng.choice(asides)))
        if rng.random() < 0.002:
            lines.append("1,2,3,4")
            ragged.append(len(lines))
    content = "\r\n".join([*lines, "", "The end"]).encode(encoding)
    table = read(content, "kw site", skip_ragged=True)
    rows = [int(table.place(row).split()[-1]) for row in range(len(table))]
    assert list(zip(table.numbers("kw"), table.texts("site"), rows, strict=True)) == expected
    assert (table.ragged, table.footer) == (ragged, [["The end"]])
