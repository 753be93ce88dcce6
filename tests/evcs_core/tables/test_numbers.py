import numpy as np
import pytest

from evcs_core import InputError
from evcs_core.tables import MISSING, Column


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("1,5", 1.5),
        ("0,125", 0.125),
        ("1.234,5", 1234.5),
        ("1,234.5", 1234.5),
        ("1\xa0234,5", 1234.5),
        ("1'234.5", 1234.5),
        ("12,34,567", 1234567),
        ("1.234.567", 1234567),
        ("−2", -2),
        ("+2", 2),
        ("１２", 12),
        ("1,5E-3", 0.0015),
        ("50 %", 0.5),
    ],
)
def test_a_number_is_read_in_any_clear_spelling(read, cell, value):
    assert read(f"bus;kw\n1;{cell}\n", "kw").numbers("kw").tolist() == [value]


@pytest.mark.parametrize(("content", "point"), [("a;kw\n1;1.234\n", 1.234), ('a,kw\n1,"1,234"\n', 1234)])
def test_a_mark_that_may_be_either_names_the_option(read, content, point):
    with pytest.raises(InputError, match=r"sites\.decimal"):
        read(content, "kw").numbers("kw", strict=False)
    assert read(content, "kw", decimal="point").numbers("kw").tolist() == [point]


@pytest.mark.parametrize(("row", "value"), [("2,5;1.234", 1234), ("2.5;1.234", 1.234), ("2,1.234", 1.234)])
def test_the_rest_of_the_file_settles_the_mark(read, row, value):
    header = "a;kw" if ";" in row else "a,kw"
    assert read(f"{header}\n{row}\n", "kw").numbers("kw").tolist() == [value]


@pytest.mark.parametrize("cell", ["about 5", "inf", "1e999", "#DIV/0!", "10²", "2,5", "1 2", "0x10", "1_0"])
def test_a_cell_that_is_no_number_is_named_or_else_nan(read, cell):
    table = read(f"bus;kw\n1;1.5\n2;{cell}\n3;2.5\n", "kw")
    with pytest.raises(InputError, match=f"row 3: '{cell}' in column 'kw'"):
        table.numbers("kw")
    np.testing.assert_equal(table.numbers("kw", strict=False), [1.5, np.nan, 2.5])


def test_marks_for_no_value_are_nan_but_stay_text(read):
    table = read("bus,kw\n1,NA\n2,\n3,-\n4,-999\n5,#N/A\n", {"kw": Column(missing=(-999,))})
    assert np.isnan(table.numbers("kw")).all()
    assert table.texts("kw").tolist() == ["NA", "", "-", "-999", "#N/A"]


def test_flags_are_words_or_digits(read):
    table = read("bus,on\n1,TRUE\n2,0\n3,\n4,no\n", "on")
    assert table.flags("on", default=True).tolist() == [True, False, True, False]


def test_a_reader_refuses_a_cell_by_its_row_in_the_file(read):
    table = read("Sites\n\nbus,KW\n1,5\n2,-7\n3,-8\n", "bus kw")
    table.refuse("kw", table.numbers("kw") > 9, "is too much", "Lower it.")
    with pytest.raises(InputError, match=r"row 5: '-7' in column 'KW' is negative\. So it is in 1 more row"):
        table.refuse("kw", table.numbers("kw") < 0, "is negative", "Give a rating.")


def test_the_words_for_no_value_are_empty_cells(read):
    cells = [*MISSING, "N/A", "0", "unknown"]
    table = read("bus,kw\n" + "".join(f"1,{cell}\n" for cell in cells), "bus kw")
    assert table.empty("kw").tolist() == [True] * (len(cells) - 2) + [False, False]


@pytest.mark.parametrize(
    "rows", ["1;$52,000.00\n2;$31000.5\n", "1;52.000,00 €\n2;31000,5\xa0€\n", "-;CHF\n1;52000\n2;31000.5\n"]
)
def test_a_cost_may_carry_its_currency(read, rows):
    table = read("bus;cost\n" + rows, {"cost": Column(money=True)})
    assert table.numbers("cost").tolist() == [52_000, 31_000.5]


def test_costs_in_two_currencies_are_refused(read):
    with pytest.raises(InputError, match=r"row 3: .* another currency than \$"):
        read("bus,cost\n1,$5\n2,€6\n", {"cost": Column(money=True)}).numbers("cost")
