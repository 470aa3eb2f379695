"""What `cylcap.solve` returns."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np

from cylcap.common.default_weld import default_weld_warnings
from cylcap.common.failure_modes import describe_failure
from cylcap.common.physical_tests import Scatter
from cylcap.predicting.prediction import bare_capacity_of, references_of, scatter_of_tests
from cylcap.solving.member import WarningMasks, column_of, member_warnings, perfect_wall_warnings
from surrogate.arrays import Number, is_traced, namespace, plain
from surrogate.cylinder.cylinder import Cylinder

_NOT_SOLVED = "the run was interrupted before this case was solved"
_DEPTHS_FAILED = (
    "quality: the solver failed at some of the weld depths that the class allows, and the capacity "
    "is the least of the others; try refine, or solve depths of your own with imperfection"
)


@dataclass(frozen=True)
class Solution:
    """What the solver found: plain values for one cylinder, arrays in its shape for several.

    Under a JAX transformation `status` and `failure_mode` are traced integer codes, 0 for
    converged and none, and `message` is None.
    """

    capacity: Number
    """In `unit`. NaN unless the status is "converged"."""
    unit: str
    status: Any
    failure_mode: Any
    """What ended the load path, such as "peak", "bifurcation" or "kink"; "none" if it failed."""
    message: Any
    """The status in words, with what to try."""
    analysis: str
    iterations: Any
    resolution_error: Number
    """The estimated relative excess of the capacity that is due to the finite basis."""
    cylinder: Cylinder
    survey: dict[str, Any] | None = None
    """With a surveyed shape: which part of it governs, and what the symmetry drops."""
    governing_imperfection: Number = None
    """The depth of the weld, in mm, that gives this result; None if the analysis has no weld. A
    class allows any depth up to the cylinder's `imperfection`, and the weakest governs. With
    another form it is that form's depth, and with the worst form the class's limit for a weld."""
    column: dict[str, Any] | None = None
    """If a column curve was asked for: the `curve`, its `buckling_length` and relative
    `slenderness`, and the `reduction` that it makes to the solver's `shell_capacity`."""
    first_buckling: Number = None
    """The load, in `unit`, at which the wall first snaps or buckles. Only a stiffened wall can
    carry more. It has no gradient, and is None under a JAX transformation."""
    _failed_depths: Any = field(default=False, repr=False)
    capacity_without_opening: Number = None
    """That of the whole wall, if any case has an opening. None under a JAX transformation."""

    @property
    def converged(self) -> Any:
        return self.status == (0 if self.message is None else "converged")

    @property
    def shallower_weld_governs(self) -> Any:
        depth = self.governing_imperfection
        return depth is not None and depth < self.cylinder.imperfection

    @property
    def failure_description(self) -> Any:
        """The failure mode in an engineer's words. None under a JAX transformation."""
        return None if self.message is None else describe_failure(self.failure_mode)

    @property
    def references(self) -> dict[str, Number]:
        """The bare wall's `plastic` and classical `critical` resistances, in `unit`; the
        `slenderness` √(plastic / critical); and `chi`, the capacity over `plastic`."""
        return references_of(self.cylinder, self.capacity)

    @property
    def bare_capacity(self) -> Number:
        """In a GMNIA of a stiffened cylinder, the surrogate's capacity of the same tube with the
        same weld and no stiffeners. Otherwise None."""
        compared = self.analysis == "gmnia" and self.survey is None
        return bare_capacity_of(self.cylinder) if compared else None

    @property
    def tests(self) -> Scatter | None:
        """How physical tests of this kind fell against their predicted GMNIA capacities."""
        return scatter_of_tests(self.cylinder) if self.analysis == "gmnia" else None

    @property
    def warnings(self) -> list[str]:
        notes = self.survey["notes"] if self.survey else ()
        return [*self.cylinder.warnings, *notes, *(message for message, _ in self._warning_masks())]

    def _warning_masks(self) -> WarningMasks:
        """The solver's own warnings, each with the cases that it concerns."""
        masks = member_warnings(self.cylinder, self.analysis, self.capacity)
        if self.message is not None and np.any(failed := self.converged & self._failed_depths):
            masks.append((_DEPTHS_FAILED, failed))
        if self.survey is None:
            masks += perfect_wall_warnings(self.cylinder, self.analysis)
        return [*masks, *(default_weld_warnings(self.cylinder) if "i" in self.analysis else ())]

    def to_dict(self) -> dict[str, Any]:
        """In JSON's types, with None for NaN."""
        left_out = {"_failed_depths", "cylinder", *["survey"] * (self.survey is None)}
        left_out |= {"capacity_without_opening"} if self.capacity_without_opening is None else set()
        names = [each.name for each in fields(self) if each.name not in left_out]
        names += [
            "bare_capacity",
            "failure_description",
            "references",
            "tests",
            "warnings",
            "cylinder",
        ]
        return plain({name: getattr(self, name) for name in names})

    def columns(self) -> dict[str, Any]:
        """What it adds to a table."""
        names = ("capacity", "unit", "status", "failure_mode", "analysis", "governing_imperfection")
        errors = np.where(self.converged, np.array(None), self.message)
        notes = {"error": errors, "warnings": self._warning_masks()}
        stiffened = ("first_buckling", "bare_capacity") * bool(np.any(self.cylinder.stiffened))
        whole = ("capacity_without_opening",) * (self.capacity_without_opening is not None)
        return {name: getattr(self, name) for name in (*names, *stiffened, *whole)} | notes


def solution_of(cylinder: Cylinder, analysis: str, answers: Mapping[str, Any]) -> Solution:
    """From the solver's dimensionless answers and the weld's `depth`, in the cylinder's shape."""
    from solver_jax import Mode, Status

    capacity, mode = answers["capacity"] * cylinder.capacity_scale, answers["mode"]
    xp = namespace(capacity, answers["depth"], cylinder.imperfection, cylinder.buckling_length)
    if column := column_of(cylinder, analysis, capacity):
        capacity = capacity * column["reduction"]
        mode = xp.where(column["reduction"] < 1, Mode.COLUMN.value, mode)
    # The limit itself is echoed where it governs, so that the two compare as equal.
    limit, depth = cylinder.imperfection, answers["depth"] * cylinder.net_thickness
    depth = xp.where(answers["depth"] == limit / cylinder.net_thickness, limit, depth)
    traced = is_traced(capacity)

    def each(values: Any, words: list[str] | None = None) -> Any:
        if traced or is_traced(values):
            return values
        array = np.array(np.broadcast_to(values, cylinder.shape))
        if words:
            array = np.array(words)[array]
        return array if array.ndim else array.item()

    first_buckling = None
    if "first_buckling" in answers:
        first_buckling = each(
            np.minimum(answers["first_buckling"] * cylinder.capacity_scale, capacity)
        )
    # An unsolved case has the status -1, and so takes the last word.
    status, messages = answers["status"], [*(code.message for code in Status), _NOT_SOLVED]
    return Solution(
        capacity=each(capacity),
        unit=cylinder.unit,
        status=each(status, [*(code.name.lower() for code in Status), "interrupted"]),
        failure_mode=each(mode, [code.name.lower() for code in Mode]),
        message=None if traced else each(status, messages),
        analysis=analysis,
        iterations=each(answers["iterations"]),
        resolution_error=each(answers["resolution_error"]),
        cylinder=cylinder,
        governing_imperfection=each(depth) if "i" in analysis else None,
        column=column,
        first_buckling=first_buckling,
        _failed_depths=answers.get("failed_depths", 0) > 0,
    )
