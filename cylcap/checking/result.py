"""The result of checking a member."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property, reduce
from typing import Any

import numpy as np

from cylcap.checking.analysed import Analysed
from cylcap.checking.solver_answers import Solved, solver_notes, solver_warnings
from cylcap.codes import inputs
from cylcap.codes.catalogue import CODES, SOURCES_NOTE
from cylcap.codes.loads import Loads
from cylcap.codes.remarks import code_notes, code_warnings
from cylcap.codes.result import CodeCheck
from cylcap.codes.wall import Wall
from cylcap.common.limits import item
from cylcap.common.physical_tests import Scatter
from cylcap.predicting.batching import ModelSource, without_defaults
from cylcap.predicting.combined_load import LoadFactor, load_factor, loads_taken
from cylcap.verifying import BASIS, FORMULA
from surrogate.arrays import Number, is_traced, namespace, plain
from surrogate.cylinder.cylinder import Cylinder
from surrogate.member.loads import LOAD_FIELDS, in_solver_units
from surrogate.member.unmodelled import IGNORED, shear_matters


class Check:
    """A verdict by a code or by analysis, with the codes and the surrogate's load factor beside it.

    Values are plain for one case, and arrays for several. All but the utilisation is worked out
    when first read. Under a JAX transformation the texts are None or empty.
    """

    codes: dict[str, CodeCheck]
    analysed: Analysed | None = None
    """The verdict, if `method` asked for one by analysis."""
    solved: Solved | None = None
    """The analysis as one shell, if `solve` asked for it."""

    def __init__(
        self,
        cylinder: Cylinder,
        loads: Loads,
        code: str,
        gamma_m: Number | None,
        edges: str,
        top_radius: Number | None,
        model: ModelSource,
        coverage: float,
    ) -> None:
        self.cylinder, self.loads, self.code, self.gamma_m = cylinder, loads, code, gamma_m
        self._model, self._level = without_defaults(model), coverage
        others = {**loads._asdict(), "gamma_m": gamma_m, "top_radius": top_radius}
        self.shape = inputs.common_shape({"cylinder": cylinder, **others})
        self.traced = cylinder.traced or is_traced(*others.values())
        self.wall = Wall.of(cylinder, edges, top_radius)
        self.codes = {
            name: CodeCheck(each, self.wall, loads, gamma_m if name == code else None, self.shape)
            for name, each in CODES.items()
        }
        self._by_formula = self.codes[code].utilisation

    def __repr__(self) -> str:
        names = ("passes", "utilisation", "code", "governing")
        return f"Check({', '.join(f'{name}={getattr(self, name)!r}' for name in names)})"

    def __bool__(self) -> bool:
        raise TypeError("a Check is neither true nor false; read its .passes")

    @property
    def method(self) -> str:
        return FORMULA if self.analysed is None else self.analysed.method.name

    @property
    def analysis(self) -> Any:
        """The `Analysis` behind the verdict, or an array of them. None by the formula."""
        return self.analysed and self.analysed.each(None)

    @property
    def utilisation(self) -> Number:
        """1 over the factor on all loads at which the check is just met; NaN with no verdict."""
        return self.analysed.each("utilisation", float) if self.analysed else self._by_formula

    @property
    def passes(self) -> Any:
        """Never true where the method gives no verdict; `reason` then says why."""
        return self._of_verdict("passes", bool)

    @property
    def governing(self) -> Any:
        """The name of the check that sets the utilisation."""
        return self._of_verdict("governing")

    @property
    def reason(self) -> Any:
        """Why there is no verdict; None where there is one."""
        return self._of_verdict("reason")

    @property
    def load_factor(self) -> Number:
        """The surrogate's factor on the loads together at collapse.

        It has no partial factor, and ignores the `ignored_loads`. It is NaN for a cone, and with
        an opening.
        """
        return self._of_collapse("load_factor", math.nan)

    @property
    def lower(self) -> Number:
        return self._of_collapse("lower", math.nan)

    @property
    def upper(self) -> Number:
        return self._of_collapse("upper", math.nan)

    @property
    def in_domain(self) -> Any:
        """Whether the surrogate was trained on such cases. The verdict does not depend on it."""
        return self._of_collapse("in_domain", False)

    @property
    def coverage(self) -> Number:
        """The share of solver results that `lower` and `upper` hold; NaN outside the domain."""
        in_domain = self.in_domain
        return self._shaped(namespace(in_domain).where(in_domain, self._level, math.nan))

    @property
    def tests(self) -> Scatter | None:
        """How physical tests of such cylinders fell against the surrogate's predictions."""
        return None if self._collapse is None else self._collapse.tests

    @property
    def solver_load_factor(self) -> Number | None:
        """The shell's factor on all the loads together, with no partial factor. It is NaN if the
        solver failed. Like all that follow, it is None without `solve`."""
        return self._of_solver("load_factor")

    @property
    def solver_load_factor_without_opening(self) -> Number | None:
        """The same of the whole wall. It is NaN for a case that has no opening."""
        return self._of_solver("load_factor_without_opening")

    @property
    def solver_status(self) -> Any:
        return self._of_solver("status")

    @property
    def solver_failure_mode(self) -> Any:
        return self._of_solver("failure_mode")

    @property
    def solver_elevation(self) -> Number | None:
        """Where the shell fails, in mm above its base."""
        return self._of_solver("elevation")

    @property
    def solver_imperfection_form(self) -> Any:
        """The form that governs: "weld", "eigenmode" or "oval"."""
        return self._of_solver("imperfection_form")

    @property
    def solver_imperfection(self) -> Number | None:
        """Its depth in mm, which is negative if it is outwards."""
        return self._of_solver("imperfection")

    @property
    def solver_internal_pressure(self) -> Any:
        """How an internal pressure acted in the analysis that governs: "held", "growing" or
        "absent"."""
        return self._of_solver("internal_pressure")

    @property
    def ignored_loads(self) -> list[str]:
        """The loads of any of the cases that the load factor leaves out. A shear is among them
        only where it matters."""
        return [] if self.traced else list(self._ignored)

    @cached_property
    def warning_masks(self) -> list[tuple[str, Any]]:
        """Each warning, with the mask of the cases that earn it."""
        if self.traced:
            return []
        found = [*self.cylinder.warning_masks]
        if self.analysed is None:
            found += code_warnings(self.cylinder, self.wall, self.loads, self.codes[self.code])
        else:
            found += self.analysed.masks("warnings")
        found += self._surrogate_warnings()
        if self.solved is not None:
            found += solver_warnings(self, self.solved)
        return [(text, np.broadcast_to(mask, self.shape)) for text, mask in found if np.any(mask)]

    @property
    def warnings(self) -> list[str]:
        failures = () if self.solved is None else np.ravel(self.solved.errors)
        texts = *filter(None, failures), *(text for text, _ in self.warning_masks)
        return list(dict.fromkeys(texts))

    @property
    def notes(self) -> list[str]:
        """What was assumed, for any of the cases, where the inputs are silent."""
        if self.traced:
            return []
        found = [*code_notes(self.cylinder, self.wall, self.loads, self.codes[self.code])]
        if self.solved or self.analysed:
            found += solver_notes(self)
        if self.analysed is not None:
            found += [*self.analysed.masks("notes"), (BASIS, True)]
        return [text for text, mask in found if np.any(mask)]

    def collapse_under(
        self, moment: Number, axial_force: Number, **others: Number
    ) -> LoadFactor | None:
        """The surrogate's load factor of this cylinder under other loads; None if it has none."""
        if not self.traced and 0 not in self.shape and np.all(self._unmodelled):
            return None
        loaded = self.cylinder.without_opening().replace(load=None, axial_force=axial_force)
        others |= {"edges": self.wall.edges, "model": self._model, "coverage": self._level}
        return load_factor(loaded, moment, **others)

    def case(self, index: int) -> "Check":
        """The check of the one case at this flat index."""

        def pick(value: Any) -> Any:
            return None if value is None else np.broadcast_to(value, self.shape).flat[index].item()

        places = np.arange(self.cylinder.size).reshape(self.cylinder.shape)
        one = Check(
            self.cylinder.take(pick(places)),
            Loads(*map(pick, self.loads)),
            self.code,
            pick(self.gamma_m),
            self.wall.edges,
            pick(self.wall.top_radius),
            self._model,
            self._level,
        )
        if self.solved is not None:
            one.solved = replace(self.solved, answers=[self.solved.answers[index]], shape=())
        if self.analysed is not None:
            one.analysed = Analysed(self.analysed.method, [self.analysed.analyses[index]])
        return one

    def columns(self) -> dict[str, Any]:
        """What it adds to a table."""
        verdict = ("utilisation", "passes", "code", "governing", "reason")
        surrogate = ("load_factor", "lower", "upper", "in_domain")
        own = {name: getattr(self, name) for name in (*verdict, *surrogate)}
        if self.analysed is not None:
            own |= {"method": self.method, "analysis": self.analysed.columns()}
        if self.solved is not None:
            own |= self.solved.columns() | {"error": self.solved.errors}
        return own | {
            "codes": {name: found.columns() for name, found in self.codes.items()},
            "loads": self.loads._asdict(),
            "warnings": self.warning_masks,
        }

    def to_dict(self) -> dict[str, Any]:
        """In JSON's types, with None for NaN."""
        names = ["codes", "warnings", "coverage", "tests", "ignored_loads", "notes", "gamma_m"]
        names += ("method", *["analysis"] * (self.analysed is not None))
        options = {"edges": self.wall.edges, "top_radius": self.wall.top_radius}
        own = {name: getattr(self, name) for name in names}
        columns = {name: value for name, value in self.columns().items() if name != "error"}
        return plain(columns | options | own | {"sources": SOURCES_NOTE, "cylinder": self.cylinder})

    @cached_property
    def _collapse(self) -> LoadFactor | None:
        loads = {name: getattr(self.loads, name) for name in self._taken}
        return self.collapse_under(axial_force=self.loads.axial_force, **loads)

    @property
    def _taken(self) -> tuple[str, ...]:
        return loads_taken(self._model)

    @cached_property
    def _ignored(self) -> dict[str, Any]:
        """Each load that the load factor leaves out, with the mask of its cases."""
        loads = self.loads._asdict()
        masks = {name: loads[name] != 0 for name in loads if name not in ("moment", "axial_force")}
        if self._collapse is not None:
            # Only a stiffened case leaves out a load that is taken. A warning says so.
            warned = dict(self._collapse.warning_masks)
            left_out = reduce(np.logical_or, (warned.get(x, False) for x in IGNORED.values()))
            masks |= {name: masks[name] & left_out for name in self._taken if name in masks}
            sizes = in_solver_units({name: loads[name] for name in LOAD_FIELDS}, self.cylinder)
            with np.errstate(invalid="ignore"):
                failing = {name: self._collapse.load_factor * x for name, x in sizes.items()}
                masks["shear"] = shear_matters(self.cylinder.groups() | failing, np)
        return {name: mask for name, mask in masks.items() if np.any(mask)}

    def _of_collapse(self, name: str, blank: Any) -> Any:
        value = blank if self._collapse is None else getattr(self._collapse, name)
        unknown = self._unmodelled
        return self._shaped(namespace(value, unknown).where(unknown, blank, value))

    @property
    def _unmodelled(self) -> Any:
        return self.wall.conical | self.cylinder.has_opening

    def _of_verdict(self, name: str, kind: type = object) -> Any:
        if self.analysed is None:
            return getattr(self.codes[self.code], name)
        return self.analysed.each(name, kind)

    def _of_solver(self, name: str) -> Any:
        return None if self.solved is None else self.solved.each(name)

    def _shaped(self, value: Any) -> Any:
        spread = namespace(value).broadcast_to(value, self.shape)
        return spread if is_traced(value) else item(spread)

    def _surrogate_warnings(self) -> Iterator[tuple[str, Any]]:
        if not (self.solved or self.analysed):
            yield (
                "load_factor: the surrogate has no model of a cone; see --solve",
                self.wall.conical,
            )
            text = "load_factor: the surrogate has no model of an opening; see --solve"
            yield text, self.cylinder.has_opening
        if self._collapse is None:
            return
        has_factor = np.isfinite(self.load_factor)
        own = {*self.cylinder.warnings, *IGNORED.values()}
        for text, mask in self._collapse.warning_masks:
            if text not in own:
                yield f"load_factor: {text}", has_factor & mask
        if self.solved or self.analysed:
            return
        for names, mask in self._sets_of_ignored_loads():
            text = f"the surrogate ignores {listed(names)}, so the factor may be too high"
            yield f"load_factor: {text}; --solve takes all the loads", has_factor & mask
        with np.errstate(invalid="ignore"):
            above = self.in_domain & (np.multiply(self.upper, self.utilisation) < 1)
        yield (
            f"the design resistance of {self.code} is above the collapse load of the nonlinear "
            "analysis, so it leaves no reserve here",
            above & (self.loads.outwards == 0),
        )

    def _sets_of_ignored_loads(self) -> Iterator[tuple[list[str], Any]]:
        """Each set that some case has, with the mask of those cases."""
        names = self.ignored_loads
        sets = sum(self._ignored[name] * 2**bit for bit, name in enumerate(names))
        for own in filter(None, np.unique(sets)):
            yield [name for bit, name in enumerate(names) if own & 2**bit], sets == own


def listed(names: list[str]) -> str:
    """Such as "shear, torque and wind_pressure"."""
    return " and ".join(filter(None, (", ".join(names[:-1]), *names[-1:])))
