"""Tables as people keep them: read one, compute its rows as arrays, and write it with results."""

from cylcap.tables.evaluation import Compute, evaluate, flatten
from cylcap.tables.frames import add_columns, is_frame
from cylcap.tables.options import option_fields
from cylcap.tables.reading.files import read_table
from cylcap.tables.table import Table
from cylcap.tables.writing.files import check_destination, write_table
from cylcap.tables.writing.objects import json_text, records

__all__ = [
    "Compute",
    "Table",
    "add_columns",
    "check_destination",
    "evaluate",
    "flatten",
    "is_frame",
    "json_text",
    "option_fields",
    "read_table",
    "records",
    "write_table",
]
