import gzip

import pytest

from evcs_core import InputError
from evcs_core.inputs.text import read_text

TEXT = "bus,name\n1,Malmö – 5 €\n"


@pytest.fixture
def read(tmp_path):
    def read(raw, **options):
        (tmp_path / "table.csv").write_bytes(raw)
        return read_text(tmp_path / "table.csv", **options)

    return read


@pytest.mark.parametrize("mark", ["", "\ufeff"], ids=["unmarked", "marked"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_unicode_is_read_with_or_without_a_byte_order_mark(read, encoding, mark):
    assert read((mark + TEXT).encode(encoding)) == TEXT


def test_what_is_not_utf8_is_read_as_windows_1252(read):
    assert read(TEXT.encode("cp1252")) == TEXT


@pytest.mark.parametrize("ending", ["\r\n", "\r", "\r\r\n"])
def test_every_line_ending_becomes_a_newline(read, ending):
    assert read(TEXT.replace("\n", ending).encode()) == TEXT


def test_a_closing_ctrl_z_is_dropped(read):
    assert read(TEXT.encode() + b"\x1a") == TEXT


def test_an_empty_file_is_empty_text(read):
    assert read(b"") == ""


@pytest.mark.parametrize(
    "raw",
    [gzip.compress(TEXT.encode()), b"PK\x03\x04abc", bytes(64), b"a" * 9999 + b"\0"],
    ids=["gzip", "zip", "zeros", "late zero"],
)
def test_a_binary_file_is_refused_by_name(read, raw):
    with pytest.raises(InputError, match=r"table\.csv: this is a binary file"):
        read(raw)


def test_utf16_cut_within_a_character_is_refused(read):
    with pytest.raises(InputError, match="damaged, or is not UTF-16-LE"):
        read(TEXT.encode("utf-16-le")[:-1])


def test_a_file_over_the_limit_is_refused(read):
    with pytest.raises(InputError, match="larger than the 1 MB"):
        read(b"a" * (2**20 + 1), most_bytes=2**20)
