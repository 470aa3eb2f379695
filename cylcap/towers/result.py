"""The result of checking a tower."""

from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from cylcap.codes.catalogue import CODES, SOURCES_NOTE
from cylcap.towers import cautions, remarks
from cylcap.towers.assessment import Assessment, Collapse
from cylcap.towers.by_analysis import Analysed
from cylcap.towers.loading import TOWER_LOADS
from cylcap.towers.reading.findings import Findings
from cylcap.towers.requirements.limits import Compliance, Requirements
from cylcap.towers.sizing.optimum import Sized
from cylcap.towers.strakes import STRAKE_FIELDS
from cylcap.towers.whole_shell import ShellAnswer, WholeShell
from cylcap.verifying import BASIS, FORMULA
from surrogate.arrays import plain

_GEOMETRY = ("bottom", "top", "outer_diameter_bottom", "outer_diameter_top")
_VERDICT = ("utilisation", "passes", "governing", "reason")
_COLLAPSE = ("load_factor", "lower", "upper", "in_domain")


class Solved(NamedTuple):
    """A tower's analysis as one shell."""

    model: WholeShell
    answers: list[ShellAnswer]
    """One for each load case."""

    @property
    def weakest(self) -> ShellAnswer:
        """A load case that failed may be that one, so it counts as such."""
        return self.answers[int(np.argmin([answer.load_factor for answer in self.answers]))]


class Tower:
    """A tower's verdict by one code or by analysis, with the surrogate's load factor beside it."""

    utilisation: float
    """Of the worst strake and load case; NaN if the code does not apply, or a pass is withheld."""
    passes: bool
    """Never true where the code does not apply; `reason` then says why."""
    governing: str | None
    """The check that sets the utilisation, in `governing_strake` under `governing_case`."""
    mass: float
    """Of the plate and the rings, in kg, with no outfitting."""
    original_mass: float | None
    """Of the walls as they were given, if these are optimised ones."""
    critical_load_factor: float
    """The least factor on the axial forces at which the elastic cantilever buckles as a column."""

    def __init__(
        self,
        assessment: Assessment,
        flanges: np.ndarray,
        notes: list[str],
        warnings: list[str],
        surrogate: dict[str, Any],
        original: Assessment | None = None,
        solved: Solved | None = None,
        findings: Findings | None = None,
        requirements: Requirements | None = None,
        sized: Sized | None = None,
        analysed: Analysed | None = None,
    ) -> None:
        findings = findings or Findings()
        self.assessment, self.flanges, self.solved = assessment, flanges.tolist(), solved
        self.compliance, self.sized = Compliance(requirements or Requirements(), assessment), sized
        self.feasible: bool | None = None if sized is None else sized.feasible
        """With `optimize`, whether the walls meet the request. `message` says what stops them."""
        self.message: str | None = None if sized is None else sized.message
        self.notes = [*notes, *([sized.message] if sized else []), *self.compliance.notes()]
        self.analysed, self.method = analysed, analysed.method.name if analysed else FORMULA
        self.analysis = analysed.worst if analysed else None
        """With a `method` by analysis, that of the load case that governs."""
        self.notes += [remarks.shell_note(solved and solved.model)] * bool(solved or not analysed)
        if analysed is not None:
            self.notes += [remarks.shell_note(analysed.model, False)] * (not solved) + [BASIS]
        self.notes += [self.compliance.scope()]
        self.shell = None if solved is None else solved.weakest
        """The whole shell's answer in the load case that governs it, if it was analysed."""
        self._warnings, self._surrogate, self._original = warnings, surrogate, original
        self.files = findings.files
        self.column_account = findings.column_account
        """For each column of the tower's tables, whether it is a field, a label or unused."""
        self._withheld = f"no verdict: {'; '.join(findings.withheld)}" * bool(findings.withheld)
        self.code, self.gamma_m, self.edges = (
            assessment.code.name,
            assessment.gamma_m,
            assessment.edges,
        )
        self.worst = analysed.place if analysed else self._worst(assessment.chosen.severity)
        """The load case and the section that govern, as indices into `assessment`'s arrays."""
        found, (case, section) = self._verdict_at(self.worst), self.worst
        self.withheld = found["reason"] == self._withheld
        """Whether the code would pass the tower, but its inputs leave that open; see `reason`."""
        found |= {"utilisation": np.nan} if self.withheld else {}
        self.buckling_utilisation = found["utilisation"]
        """Without fatigue, the frequency and the least wall."""
        found = self.compliance.joined(found)
        self.utilisation, self.passes, self.governing, self.reason = (found[k] for k in _VERDICT)
        if self.governing in self.compliance.by_strake:
            section = int(np.searchsorted(assessment.sections.strake, self.compliance.worst_strake))
        self.governing_case = assessment.cases[case].name
        self.governing_strake = str(assessment.strakes.name[assessment.sections.strake[section]])
        self.governing_elevation = float(assessment.sections.elevation[section])
        self.mass = float(assessment.strakes.masses.sum())
        self.original_mass = None if original is None else float(original.strakes.masses.sum())
        ratio = float(assessment.cantilever.euler_ratio.max())
        self.critical_load_factor = 1 / ratio if ratio else np.inf

    def __repr__(self) -> str:
        names = ("passes", "utilisation", "code", "governing", "governing_strake", "mass")
        return f"Tower({', '.join(f'{name}={getattr(self, name)!r}' for name in names)})"

    def __bool__(self) -> bool:
        raise TypeError("a Tower is neither true nor false; read its .passes")

    @property
    def formula_utilisation(self) -> float:
        """In buckling, by the code's formula, whatever the `method`."""
        return float(self.assessment.chosen.utilisation.max())

    @property
    def buckled_shape(self) -> Any:
        """The solver's `TowerShape`: that of `solve`, or else that which sets the verdict."""
        found = self.shell or (self.analysis.failure if self.analysis else None)
        return None if found is None else found.shape

    @property
    def frequency(self) -> float:
        """The first in bending, in Hz, with `top_mass` on the top."""
        return self.compliance.frequency

    @property
    def fatigue_utilisation(self) -> float | None:
        """The greatest stress range over its strength; None without `fatigue`."""
        return None if (found := self.compliance.fatigue) is None else float(found.max())

    @property
    def load_factor(self) -> float:
        """The least of the surrogate's factors on all loads, self-weight included, at collapse.

        It has no partial factor, and ignores the stresses of shear, torque and pressure.
        """
        return float(self._collapse.load_factor.min())

    @property
    def load_factor_elevation(self) -> float:
        """Where that is, in mm."""
        section = self._worst(-self._collapse.load_factor)[1]
        return float(self.assessment.sections.elevation[section])

    @property
    def in_domain(self) -> bool:
        """Whether the surrogate was trained on the section that gives the load factor."""
        return bool(self._collapse.in_domain[self._worst(-self._collapse.load_factor)])

    @property
    def solver_load_factor(self) -> float | None:
        """The whole shell's least factor on all loads, self-weight included, with no partial
        factor. It is NaN if the solver failed, and None if that was not run."""
        return None if self.shell is None else self.shell.load_factor

    @cached_property
    def solver_load_factor_without_opening(self) -> float | None:
        """The same of the whole wall, in the same load case. None if there is no opening."""
        if self.solved is None:
            return None
        shell, name = self.solved.model, self.solved.weakest.case
        case = next(case for case in self.assessment.cases if case.name == name)
        return shell.model.without_opening(shell.forces(case), shell.pressures(case))

    @property
    def solver_opening_gradient(self) -> dict[str, float] | None:
        """By the opening's elevation and sizes, in 1/mm, if `gradient` was asked for."""
        if self.shell is None or self.shell.gradient is None or not self.assessment.opening:
            return None
        return self.assessment.opening.gradient(self.shell.least.weakest.result.gradient.opening)

    @property
    def solver_elevation(self) -> float | None:
        """Where the whole shell buckles, in mm."""
        return None if self.shell is None else self.shell.elevation

    @property
    def solver_gradient(self) -> np.ndarray | None:
        """Of `solver_load_factor` by each strake's wall, in 1/mm, if `gradient` was asked for."""
        return None if self.shell is None else self.shell.gradient

    @cached_property
    def strakes(self) -> list[dict[str, Any]]:
        """From the base up: the geometry, and the forces and checks at the worst section."""
        tower = self.assessment
        verdicts = {name: tower.verdict(code) for name, code in CODES.items()}
        yield_stress = np.broadcast_to(tower.equivalent[0].fy, tower.chosen.severity.shape)
        masses, rows = tower.strakes.masses, []
        for index, name in enumerate(tower.strakes.name):
            own = tower.sections.strake == index
            place = self._worst(tower.chosen.severity, own)
            weakest = self._worst(-self._collapse.load_factor, own)
            row: dict[str, Any] = {"name": str(name)}
            row |= {key: getattr(tower.strakes, key)[index].item() for key in _GEOMETRY}
            row["thickness"] = tower.strakes.plate[index].item()
            if self._original is not None:
                given = self._original.chosen.utilisation[:, own].max()
                row["original_thickness"] = self._original.strakes.plate[index].item()
                row["original_utilisation"] = given.item()
            if self.sized is not None:
                row["sized_by"] = self.sized.sized_by[index]
            if self.solver_gradient is not None:
                row["solver_gradient"] = self.solver_gradient[index].item()
            row |= {key: getattr(tower.strakes, key)[index].item() for key in STRAKE_FIELDS}
            row["fy"] = yield_stress[place].item()
            found = self._verdict_at(place)
            row["buckling_utilisation"], fatigue = found["utilisation"], self.compliance.fatigue
            row["fatigue_utilisation"] = None if fatigue is None else fatigue[index].item()
            found = self.compliance.joined(found, index)
            by_code = {
                key: each.at(self._worst(each.severity, own)) for key, each in verdicts.items()
            }
            rows.append(
                row
                | {"length": tower.lengths.length[index].item(), "mass": masses[index].item()}
                | {"case": tower.cases[place[0]].name}
                | {"elevation": tower.sections.elevation[place[1]].item()}
                | {key: getattr(tower.forces, key)[place].item() for key in TOWER_LOADS}
                | {key: found[key] for key in _VERDICT}
                | {key: getattr(self._collapse, key)[weakest].item() for key in _COLLAPSE}
                | {"code": self.code}
                | {"codes": {key: self._unless_withheld(each) for key, each in by_code.items()}}
            )
        return rows

    @cached_property
    def cases(self) -> list[dict[str, Any]]:
        """Each load case's loads as they were understood, and its worst results."""
        tower, ratios = self.assessment, self.assessment.cantilever.euler_ratio[:, 0].tolist()
        return [
            {"name": case.name, "elevation": case.elevation, **case.loads}
            | {"utilisation": float(tower.chosen.utilisation[index].max())}
            | self._analysis_keys(index)
            | {"load_factor": float(self._collapse.load_factor[index].min())}
            | {"critical_load_factor": 1 / ratios[index] if ratios[index] else np.inf}
            | (_solver_keys(self.solved.answers[index]) if self.solved else {})
            for index, case in enumerate(tower.cases)
        ]

    @cached_property
    def warnings(self) -> list[str]:
        found = [
            *self._warnings,
            *self.compliance.warnings(),
            *remarks.tower_warnings(self.assessment),
        ]
        found += cautions.of_sections(self, self._collapse, self._surrogate.get("model"))
        found += cautions.of_shell(self)
        return list(dict.fromkeys(found))

    def to_dict(self) -> dict[str, Any]:
        """In JSON's types, with None for NaN and infinity."""
        names = (
            *(*_VERDICT, "code", "gamma_m", "governing_strake", "governing_case"),
            *("governing_elevation", "mass", "original_mass", "load_factor"),
            *("load_factor_elevation", "in_domain", "critical_load_factor", "flanges"),
            *("cases", "strakes", "warnings", "notes", "column_account", "edges"),
            *("buckling_utilisation", "fatigue_utilisation", "frequency", "feasible", "message"),
            *("method", *["analysis", "formula_utilisation"] * (self.analysed is not None)),
        )
        found = {name: getattr(self, name) for name in names} | {"sources": SOURCES_NOTE}
        if self.solved is not None:
            weakest = self.solved.weakest
            found |= _solver_keys(weakest) | {"solver_case": weakest.case}
            found["solver_analysis"] = self.solved.model.analysis
        if opening := self.assessment.opening:
            found["opening"] = opening.keywords()
            solved = ("solver_load_factor_without_opening", "solver_opening_gradient")
            found |= {name: getattr(self, name) for name in solved if self.solved}
        return plain(found)

    def _verdict_at(self, place: tuple[int, int]) -> dict[str, Any]:
        found = self.analysed.verdict if self.analysed else self.assessment.chosen.at(place)
        return self._unless_withheld(found)

    def _analysis_keys(self, case: int) -> dict[str, Any]:
        if self.analysed is None:
            return {}
        own, by_formula = self.analysed.analyses[case], self.assessment.chosen.utilisation[case]
        keys = {"utilisation": own.utilisation, "formula_utilisation": float(by_formula.max())}
        return keys | {"analysis": own}

    def _unless_withheld(self, verdict: dict[str, Any]) -> dict[str, Any]:
        if self._withheld and verdict["passes"]:
            return verdict | {"passes": False, "reason": self._withheld}
        return verdict

    @staticmethod
    def _worst(values: np.ndarray, among: Any = True) -> tuple[int, int]:
        """The place of the greatest value among these sections. NaN counts as the greatest."""
        sections = np.flatnonzero(np.broadcast_to(among, values.shape[1]))
        case, index = divmod(int(np.argmax(values[:, sections])), len(sections))
        return case, int(sections[index])

    @cached_property
    def _collapse(self) -> Collapse:
        return self.assessment.collapse(**self._surrogate)


def _solver_keys(answer: ShellAnswer) -> dict[str, Any]:
    names: tuple[str, ...] = (
        "load_factor",
        "elevation",
        "status",
        "failure_mode",
        "resolution_error",
    )
    names += ("imperfection_form", "imperfection", "internal_pressure")
    return {f"solver_{name}": getattr(answer, name) for name in names}
