"""Tables as people keep them: read one, compute its rows as arrays, and write it with results."""

from cylcap.tables.evaluation import Compute as Compute
from cylcap.tables.evaluation import evaluate as evaluate
from cylcap.tables.evaluation import flatten as flatten
from cylcap.tables.frames import add_columns as add_columns
from cylcap.tables.frames import is_frame as is_frame
from cylcap.tables.options import option_fields as option_fields
from cylcap.tables.reading.files import read_table as read_table
from cylcap.tables.table import Table as Table
from cylcap.tables.writing.files import check_destination as check_destination
from cylcap.tables.writing.files import write_table as write_table
from cylcap.tables.writing.objects import json_text as json_text
from cylcap.tables.writing.objects import records as records
