"""The data file: one row for every solve, planned or done, safe against a kill at any moment.

Cases are written to `data.h5` as pending before they are solved. Each finished batch becomes a
small file in `data.h5.parts/`, and from time to time these are folded in. Every write is a
rename, and folding a part twice changes nothing, so no moment leaves the two inconsistent.
"""

import json
import os
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from surrogate.atomic import atomic_write
from surrogate.cylinder.groups import GROUPS as REGISTERED
from surrogate.cylinder.groups import NOT_COLD_FORMED, RINGS, UNSTIFFENED
from surrogate.cylinder.loads import MIX_GROUPS, MIXED
from surrogate.errors import FileFormatError, InputError
from surrogate.hdf5 import reading
from training.space.design_space import DesignSpace, parse_space

FORMAT_VERSION = 4
_DATA_SET, _PART = "cylcap data set", "cylcap batch"

# Beside the solver's own statuses, of which 0 is success.
PENDING, CRASHED = -1, -2
# The last of the stages.
FINISHED = "finished"

_FIRST_GROUPS = (
    *("r_over_t", "omega", "delta_over_t", "fy_over_E", "hardening", "nu", "axial_stress"),
    *("pinned", "weld_position", "end_fraction", "end_thickness", *UNSTIFFENED),
)
GROUPS = (*_FIRST_GROUPS, *NOT_COLD_FORMED, "imperfection_form", *RINGS, "stringer_flange")
"""The solver's inputs that a design space can set."""
# Each column that formats 3 and 4 added, with its value in a case that has no use for it.
_UNUSED = {name: REGISTERED[name].absent or 0.0 for name in GROUPS[len(_FIRST_GROUPS) :]}
_UNUSED |= dict.fromkeys(MIX_GROUPS, 0.0)
# The column of the derivative of the capacity's logarithm by each group that can vary smoothly.
SLOPES = {
    name: f"by_{name}"
    for name in (*_FIRST_GROUPS, "stringer_flange")
    if name not in ("pinned", "stringers", "stringer_side")
}
# By format, the columns that it lacks and what they are read as.
_NO_FLANGE = {"stringer_flange": 0.0, SLOPES["stringer_flange"]: np.nan}
_LACKING = {
    3: _NO_FLANGE,
    2: _UNUSED | _NO_FLANGE,
    1: _UNUSED | dict.fromkeys(("first_buckling", *SLOPES.values()), np.nan),
}
_PURPOSE = [
    ("case", "<i4"),
    ("analysis", "S5"),
    ("role", "S11"),
    ("curve", "<i4"),
    ("refine", "i1"),
]
_ANSWER = [
    *[("capacity", "<f8"), ("status", "i1"), ("mode", "i1"), ("iterations", "<i4")],
    *[("level", "i1"), ("resolution_error", "<f4"), ("seconds", "<f4")],
    ("first_buckling", "<f8"),
    *((name, "<f4") for name in SLOPES.values()),
]
ROW = np.dtype([*_PURPOSE, *((name, "<f8") for name in (*GROUPS, *MIX_GROUPS)), *_ANSWER])
OUTCOME = np.dtype([("row", "<i4"), *_ANSWER])

_CHUNK_ROWS = 2048


def new_rows(groups: Mapping[str, Any], analysis: Any, role: str, curve: Any = -1) -> np.ndarray:
    """Pending rows for these cases. The data store numbers them as it takes them."""
    rows = np.zeros(np.broadcast(*groups.values()).size, ROW)
    for name in (*GROUPS, *MIX_GROUPS):
        rows[name] = groups[name] if name in groups else _UNUSED[name]
    rows["case"], rows["analysis"], rows["role"], rows["curve"] = -1, analysis, role, curve
    return clear_answers(rows)


def groups_in(rows: np.ndarray, load: str) -> dict[str, np.ndarray]:
    """The solver's inputs, and under a mix its loads."""
    names = (*GROUPS, *MIX_GROUPS) if load == MIXED.name else GROUPS
    return {name: np.ascontiguousarray(rows[name]) for name in names}


def clear_answers(rows: np.ndarray, status: int = PENDING) -> np.ndarray:
    for name, kind in _ANSWER:
        rows[name] = np.nan if "f" in kind else 0
    rows["status"] = status
    return rows


@dataclass
class DataStore:
    """A sweep's rows in memory, kept in step with its file."""

    path: Path
    space: DesignSpace
    solver: dict[str, Any]
    """The solver's version and settings."""
    rows: np.ndarray = field(default_factory=lambda: np.zeros(0, ROW))
    reasons: dict[int, str] = field(default_factory=dict)
    """Why each failed row failed."""
    stages: list[str] = field(default_factory=list)
    """The stages whose cases have been chosen."""
    identity: str = field(default_factory=lambda: os.urandom(8).hex())
    """Ties the parts to this file and no other."""
    unfolded: int = 0
    """Rows whose answers are only in parts."""

    @property
    def parts(self) -> Path:
        return self.path.with_name(f"{self.path.name}.parts")

    def plan(self, stage: str, rows: np.ndarray) -> None:
        """Add a stage's pending rows, so that a resumed sweep need not choose them again."""
        numbers = len(self.rows) + np.arange(len(rows))
        rows["case"] = np.where(rows["case"] < 0, numbers, rows["case"])
        self.rows = np.concatenate([self.rows, rows]) if len(self.rows) else rows
        self.stages.append(stage)
        self.save()

    def record(self, outcomes: np.ndarray, reasons: Mapping[int, str]) -> None:
        """Put one batch's answers on disk."""
        with _writing(self.parts / f"{outcomes['row'][0]}.h5", _PART, self.identity) as file:
            _write_tables(file, outcomes, reasons)
        self._apply(outcomes, reasons)
        # Folding rewrites the whole file: doing it some ten times keeps the work linear.
        if self.unfolded > max(len(self.rows) // 10, 500):
            self.save()

    def save(self) -> None:
        """Write the whole file, and only then drop the parts that it now holds."""
        with _writing(self.path, _DATA_SET, self.identity) as file:
            file.attrs.update(
                name=self.space.name,
                space=self.space.text,
                seed=self.space.seed,
                solver=json.dumps(self.solver),
                stages=json.dumps(self.stages),
            )
            _write_tables(file, self.rows, self.reasons)
        shutil.rmtree(self.parts, ignore_errors=True)
        self.unfolded = 0

    @classmethod
    def read(cls, path: Path) -> "DataStore":
        """The file and its parts as they stand. A sweep may be running on them."""
        if not path.is_file():
            raise InputError(str(path), "no such file; give a data set that cylcap sweep wrote")
        fix = "restore it from a copy, or sweep to a new place"
        with reading(path, _DATA_SET, FORMAT_VERSION, fix) as file:
            header = dict(file.attrs)
            rows, reasons = _read_tables(file, ROW)
            space = parse_space(header["space"], header["name"], source=str(path))
            if header["format_version"] < 3:
                rows["imperfection_form"] = space.form
            solver, stages = json.loads(header["solver"]), json.loads(header["stages"])
            store = cls(path, space, solver, rows, reasons, stages, header["identity"])
        for part in sorted(store.parts.glob("[0-9]*.h5")):
            with suppress(FileNotFoundError):
                store._read_part(part)
        return store

    def _read_part(self, part: Path) -> None:
        fix = "delete it, and its cases are solved again"
        with reading(part, _PART, FORMAT_VERSION, fix) as file:
            if file.attrs["identity"] != self.identity:
                raise FileFormatError(str(part.parent), "is another sweep's; move it away")
            outcomes, reasons = _read_tables(file, OUTCOME)
        # A running sweep may have planned more rows since its file was read.
        if outcomes["row"].max() < len(self.rows):
            self._apply(outcomes, reasons)

    def _apply(self, outcomes: np.ndarray, reasons: Mapping[int, str]) -> None:
        outcomes = outcomes[self.rows["status"][outcomes["row"]] < 0]
        for name, _ in _ANSWER:
            self.rows[name][outcomes["row"]] = outcomes[name]
        for row in outcomes["row"].tolist():
            self.reasons.pop(row, None)
            if row in reasons:
                self.reasons[row] = reasons[row]
        self.unfolded += len(outcomes)


@contextmanager
def _writing(path: Path, kind: str, identity: str) -> Iterator[h5py.File]:
    # No one else can see the temporary file, and clusters' file systems often have no locks.
    with atomic_write(path) as temporary, h5py.File(temporary, "w", locking=False) as file:
        file.attrs.update(format=kind, format_version=FORMAT_VERSION, identity=identity)
        yield file


def _write_tables(file: h5py.File, rows: np.ndarray, reasons: Mapping[int, str]) -> None:
    texts = np.array([reason.encode() for reason in reasons.values()], dtype=bytes)
    failures = np.zeros(len(texts), [("row", "<i4"), ("reason", texts.dtype)])
    failures["row"], failures["reason"] = list(reasons), texts
    for name, table in (("cases", rows), ("failures", np.sort(failures))):
        # Shuffling puts each column's bytes together, so the constant ones take no room.
        file.create_dataset(
            name,
            data=table,
            chunks=(min(len(table), _CHUNK_ROWS) or 1,),
            maxshape=(None,),
            compression="gzip",
            shuffle=True,
            fletcher32=True,
        )


def _read_tables(file: h5py.File, dtype: np.dtype) -> tuple[np.ndarray, dict[int, str]]:
    stored, names = file["cases"][:], dtype.names or ()
    missing = _LACKING.get(file.attrs["format_version"], {})
    if stored.dtype != np.dtype([(name, dtype[name]) for name in names if name not in missing]):
        raise TypeError("the columns are not this format's")
    rows = np.empty(len(stored), dtype)
    for name in names:
        rows[name] = missing[name] if name in missing else stored[name]
    return rows, {int(row): reason.decode() for row, reason in file["failures"][:]}
