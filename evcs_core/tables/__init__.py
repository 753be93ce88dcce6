"""The one reader of users' tables: delimited text and workbooks, bare or packed, as people save them.

pyarrow, pandas and the workbook libraries are imported only when a table is read.
"""

from .columns import DURATION_UNITS, Column
from .options import TableOptions
from .reading import first_rows, headers_of, read_table
from .sheet import MISSING
from .table import Table
from .writing import write_table
from .zones import standard_offset_h

__all__ = [
    "DURATION_UNITS",
    "MISSING",
    "Column",
    "Table",
    "TableOptions",
    "first_rows",
    "headers_of",
    "read_table",
    "standard_offset_h",
    "write_table",
]
