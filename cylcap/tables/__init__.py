"""Tables as people keep them: read one, compute its rows as arrays, and write it with results."""

from cylcap.tables.evaluation import Compute, evaluate, flatten
from cylcap.tables.frames import add_columns, is_frame
from cylcap.tables.reading import read_rows, read_table
from cylcap.tables.table import Table
from cylcap.tables.writing import check_destination, records, write_table

__all__ = [
    "Compute",
    "Table",
    "add_columns",
    "check_destination",
    "evaluate",
    "flatten",
    "is_frame",
    "read_rows",
    "read_table",
    "records",
    "write_table",
]
