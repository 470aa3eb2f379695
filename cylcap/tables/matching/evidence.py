"""What a table's numbers show, to test a header against."""

import re
import shlex
from collections.abc import Mapping
from contextlib import suppress
from itertools import islice
from typing import Any

import numpy as np

from cylcap.tables.table import Table, is_blank
from surrogate.cylinder.units import Dimension
from surrogate.errors import InputError

INCH = 25.4
# Two columns give the same values if they differ by no more than a table's rounding.
ROUNDING = 0.006
_SAMPLE_ROWS = 500
_NUMBER = re.compile(r"""\s*['="]*[-+−]?[.,]?[\d¼-¾⅛-⅞]""")


class Evidence:
    """A table and its flags, with each column converted at most once."""

    def __init__(self, table: Table, flags: Mapping[str, Any]) -> None:
        self.table, self.flags = table, flags
        self._values: dict[tuple[int, Dimension], np.ndarray] = {}

    def sample(self, column: int, without: str = "nan") -> list[str]:
        """The first few hundred cells that are not blank, and do not match `without`."""
        cells = (cell for _, block in self.table.blocks(column) for cell in block)
        texts = (str(cell).strip() for cell in cells if not is_blank(cell))
        return list(islice((t for t in texts if not re.fullmatch(without, t)), _SAMPLE_ROWS))

    def has_numbers(self, column: int) -> bool:
        return any(map(_NUMBER.match, self.sample(column)))

    def values(self, column: int, dimension: Dimension = "length") -> np.ndarray:
        """In working units, with NaN for whatever is not such a quantity."""
        if (column, dimension) not in self._values:
            values = np.full(len(self.table), np.nan)
            if self.has_numbers(column):
                with suppress(InputError):
                    values = self.table.numbers(column, "", dimension, [])[0]
            self._values[column, dimension] = values
        return self._values[column, dimension]

    def bare_values(self, column: int) -> np.ndarray:
        """The numbers as they are written, whatever the header or a title says of their unit."""
        table = self.table
        bare = Table([""], [table.columns[column]], table.lines, table.delimiter)
        bare.decimal = table.decimal_mark(column)[0]
        return Evidence(bare, {}).values(0, "ratio")

    def quoted(self, column: int) -> str:
        return repr(self.table.label(column))

    def taking(self, field: str, column: int) -> str:
        """The option that takes a field from the column."""
        choice = _for_shell(f"{field}={self.table.label(column)}")
        return f"--{self.table.flag_prefix}column {choice}"

    def leaving_out(self, column: int) -> str:
        return f"--{self.table.flag_prefix}ignore {_for_shell(self.table.label(column))}"


def _for_shell(text: str) -> str:
    return shlex.quote(text) if re.search(r'["$`\\!]', text) else f'"{text}"'


def differs(one: Any, other: Any, tolerance: float = ROUNDING) -> np.ndarray:
    """The rows that have both values, and in which they are further apart than this share."""
    return np.asarray(np.abs(one - other) > tolerance * np.abs(other))


def agrees(one: Any, other: Any, tolerance: float = ROUNDING, share: float = 1.0) -> bool:
    """Whether some rows have both values, and they agree in this share of those rows."""
    both = np.count_nonzero(np.isfinite(one - other))
    return bool(both and np.count_nonzero(differs(one, other, tolerance)) <= (1 - share) * both)
