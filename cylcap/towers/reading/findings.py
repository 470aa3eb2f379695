"""What is found as a tower's inputs are read: its notes, its warnings, and any bar to a pass."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from cylcap.checking.member import check
from cylcap.codes.inputs import LOAD_FIELDS
from cylcap.tables.matching.account import Account
from cylcap.tables.matching.columns import Columns
from cylcap.tables.options import option_fields
from cylcap.tables.summary import columns_understood
from surrogate.errors import InputError

OPTIONS = {
    name: option
    for name, option in option_fields(check).items()
    if name not in (*LOAD_FIELDS, "top_radius")
}
"""Those of `check`, which a column of either of a tower's tables may set."""


@dataclass
class Findings:
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    withheld: list[str] = field(default_factory=list)
    """Why there can be no pass."""
    column_account: list[dict[str, Any]] = field(default_factory=list)
    files: list[Any] = field(default_factory=list)
    """The paths that were read, which no report may replace."""
    options: dict[str, Any] = field(default_factory=dict)
    """Those that a column sets."""

    def add(
        self, columns: Columns, used: Mapping[str, Any], layout: str, of_loads: bool = False
    ) -> None:
        """Account for a table whose fields are read. `layout` starts the sentence on how."""
        for name in OPTIONS.keys() & columns.found.keys():
            values = set(columns.whole(name, blanks=True).tolist()) - {None}
            values |= {self.options[name]} if name in self.options else set()
            if len(values) > 1:
                message = f"{columns.quoted(columns.found[name])} must have one value"
                raise InputError(name, f"{message} for the whole tower; check each on its own")
            self.options |= dict.fromkeys([name] * len(values), *values)
        account, table = Account(columns, used, True, of_loads), columns.table
        self.column_account += account.entries
        self.withheld += account.withheld
        read, *others = columns_understood(account.entries).items()
        rest = "".join(f"; {use}: {', '.join(headers)}" for use, headers in others if headers)
        layout = "; ".join([layout, *columns.forces.notes])
        self.notes += [f"{layout}, with {', '.join(read[1])}{rest}."]
        self.warnings += [*table.warnings, *columns.warnings, *account.warnings]
        if bare := [
            f"{columns.quoted(column)} in {unit}"
            for column, unit in table.unit_read.items()
            if column in columns.read and unit and not table.unit(column)
            if unit not in table.column_units.values()
        ]:
            self.warnings.append(f"columns that name no unit are read so: {', '.join(bare)}")
