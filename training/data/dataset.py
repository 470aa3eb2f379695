"""A data set as training sees it: one row for each solved case, with its best label."""

import hashlib
import os
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Any

import numpy as np

from surrogate.cylinder.loads import MIX_GROUPS
from training.data.data_store import FINISHED, GROUPS, PENDING, SLOPES, DataStore, groups_in
from training.space.design_space import DesignSpace

FILE_NAME = "data.h5"


@dataclass(frozen=True, eq=False)
class Dataset:
    """Every array has one entry a case."""

    space: DesignSpace
    solver: dict[str, Any]
    """The solver's version and settings."""
    pending: int
    """Solves that are planned but not done, and so are left out here."""
    finished: bool
    """Whether the sweep has run through all of its stages."""

    groups: dict[str, np.ndarray]
    """The fields of the solver's Shell, and under a mix its loads."""
    case: np.ndarray
    """The row of the file in which the case was first solved."""
    analysis: np.ndarray
    role: np.ndarray
    """train, calibration, test, adaptive, can or curve."""
    curve: np.ndarray
    """Which RRD curve the case is a point of, or -1."""
    capacity: np.ndarray
    """In the solver's dimensionless units; NaN unless the status is 0."""
    status: np.ndarray
    reason: np.ndarray
    """Why it failed; empty if it did not."""
    mode: np.ndarray
    iterations: np.ndarray
    level: np.ndarray
    resolution_error: np.ndarray
    seconds: np.ndarray
    """CPU time, as the mean over the case's batch."""
    refine: np.ndarray
    """1 if an audit solved the case again, more finely."""
    first_capacity: np.ndarray
    """The label that the audit replaced; NaN if there was none."""
    first_buckling: np.ndarray = field(default_factory=lambda: np.zeros(0))
    """As `capacity`; NaN too where a file of format 1 or another solver gave none."""
    slopes: dict[str, np.ndarray] = field(default_factory=dict)
    """The derivative of the capacity's logarithm by each group; NaN where it was not computed."""

    def __post_init__(self) -> None:
        if len(self.first_buckling) != len(self):
            object.__setattr__(self, "first_buckling", np.full(len(self), np.nan))

    def __len__(self) -> int:
        return len(self.case)

    @property
    def converged(self) -> np.ndarray:
        return np.asarray(self.status == 0)

    @property
    def digest(self) -> str:
        """It changes with the labels, or with the design space's text."""
        labels = np.nan_to_num(self.capacity).astype("<f8").tobytes()
        return hashlib.sha256(self.space.text.encode() + labels).hexdigest()[:16]

    @property
    def solved_space(self) -> DesignSpace:
        """Its space with each widening of whose own cases at least half are solved."""
        space, groups = self.space, self.groups
        for count, wider in enumerate(space.widenings):
            added = space.is_added(groups, count + 1) & wider.holds(groups)
            if 2 * np.count_nonzero(added & (self.analysis == wider.analysis)) < sum(wider.cases):
                return space.widened(count)
        return space.widened(len(space.widenings))

    def mask(self, *roles: str, analysis: str | None = None) -> np.ndarray:
        """The converged cases in these roles, of the space's own analysis unless one is named."""
        chosen = self.converged & (self.analysis == (analysis or self.space.analysis))
        return np.asarray(chosen & np.isin(self.role, roles) if roles else chosen)

    def take(self, index: Any) -> "Dataset":
        """The cases that a mask, a slice or an array of positions picks."""
        values = {column.name: getattr(self, column.name) for column in fields(self)}
        columns: dict[str, Any] = {
            name: value[index] for name, value in values.items() if isinstance(value, np.ndarray)
        }
        for table in ("groups", "slopes"):
            columns[table] = {name: value[index] for name, value in values[table].items()}
        return replace(self, **columns)

    @classmethod
    def of(cls, store: DataStore) -> "Dataset":
        rows = store.rows
        latest = np.where(rows["refine"] == 0, np.arange(len(rows)), -1)
        # An audit's verdict stands even if it is a failure: a suspect label stays out. A crash
        # is no verdict.
        audits = np.flatnonzero((rows["refine"] > 0) & (rows["status"] >= 0))
        latest[rows["case"][audits]] = audits
        latest = latest[(latest >= 0) & (rows["status"] != PENDING)]
        others = (name for name in rows.dtype.names or () if name not in (*GROUPS, *MIX_GROUPS))
        columns: dict[str, Any] = {name: rows[name][latest] for name in others}
        for name in ("analysis", "role"):
            columns[name] = columns[name].astype(str)
        stages = {FINISHED, *store.space.widening_stages, *store.space.can_stages}
        return cls(
            space=store.space,
            solver=store.solver,
            pending=int(np.sum(rows["status"] == PENDING)),
            finished=stages <= set(store.stages) and PENDING not in rows["status"],
            groups=groups_in(rows[latest], store.space.load),
            slopes={name: columns.pop(column) for name, column in SLOPES.items()},
            reason=np.array([store.reasons.get(row, "") for row in latest.tolist()], dtype=object),
            first_capacity=np.where(columns["refine"], rows["capacity"][columns["case"]], np.nan),
            **columns,
        )


def dataset_path(path: str | os.PathLike[str]) -> Path:
    """The data file that a path means: itself, or data.h5 if it names a folder."""
    path = Path(path)
    is_file = path.is_file() or (path.suffix.lower() in (".h5", ".hdf5") and not path.is_dir())
    return path if is_file else path / FILE_NAME


def load_dataset(path: str | os.PathLike[str]) -> Dataset:
    """Read a data set. That of an unfinished or running sweep gives what is solved so far."""
    return Dataset.of(DataStore.read(dataset_path(path)))
