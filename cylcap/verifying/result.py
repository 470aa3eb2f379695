"""What a verdict by analysis found in one load case. Each R is a factor on all the design loads,
and lengths are in mm."""

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from cylcap.codes.en1993_1_6 import GAMMA_M1
from cylcap.verifying.method import BASIS
from surrogate.arrays import plain

if TYPE_CHECKING:
    from solver_jax.tower import TowerShape

FACTORS = ("r_lba", "r_mna", "r_gmna", "r_gmnia", "k_gmnia", "r_k", "r_d")


class Run(NamedTuple):
    """One solve."""

    status: str
    load_factor: float = math.nan
    failure_mode: str = "none"
    elevation: float = math.nan
    resolution_error: float = math.nan
    unknowns: int = 0
    shape: "TowerShape | None" = None


class Trial(NamedTuple):
    """A GMNIA with one imperfection."""

    form: str
    """"weld", "eigenmode" or "oval"."""
    description: str
    amplitude: float
    """What the gauge reads."""
    depth: float
    """The greatest, which is negative if it is outwards."""
    run: Run
    k_gmnia: float = 1.0

    @property
    def load_factor(self) -> float:
        return self.run.load_factor

    @property
    def calibrated(self) -> float:
        return self.k_gmnia * self.load_factor

    def to_dict(self) -> dict[str, Any]:
        names = ("form", "description", "amplitude", "depth", "load_factor", "k_gmnia")
        where = {"failure_mode": self.run.failure_mode, "elevation": self.run.elevation}
        return {name: getattr(self, name) for name in names} | where


class Calibration(NamedTuple):
    """A uniform cylinder under one load, whose resistance the standard's formula gives. Both
    resistances are shares of the yield load."""

    form: str
    load: str
    r_over_t: float
    omega: float
    quality: str
    known: float
    computed: float

    @property
    def k_gmnia(self) -> float:
        return self.known / self.computed

    def to_dict(self) -> dict[str, Any]:
        return self._asdict() | {"k_gmnia": self.k_gmnia}


class Convergence(NamedTuple):
    """The governing GMNIA, and the same on the next finer mesh with shorter steps."""

    coarse: Run
    fine: Run

    @property
    def change(self) -> float:
        return self.fine.load_factor / self.coarse.load_factor - 1

    def to_dict(self) -> dict[str, Any]:
        both = {name: [getattr(run, name) for run in self] for name in ("load_factor", "unknowns")}
        return both | {"change": self.change}


@dataclass
class Analysis:
    """A value that was not reached is NaN."""

    method: str
    gamma_m: float = GAMMA_M1
    constants: dict[str, float] = field(default_factory=dict)
    reason: str | None = None
    """Why there is no verdict."""
    perfect: dict[str, Run] = field(default_factory=dict)
    """The "lba", the "mna" and the "gmna"."""
    imperfections: list[Trial] = field(default_factory=list)
    weakest: Trial | None = None
    calibrations: list[Calibration] = field(default_factory=list)
    convergence: Convergence | None = None
    slenderness: float = math.nan
    chi: float = math.nan
    """The reduction on R_MNA, by LBA-MNA."""
    r_k: float = math.nan
    """The shell's characteristic resistance."""
    second_order: float = 1.0
    """The factor on the utilisation for the sway that linear analyses leave out."""
    column: float = 0.0
    """The utilisation as a column with a bow."""
    internal_pressure: str | None = None
    """How it acted: "held", "growing" or "absent"."""
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @property
    def r_lba(self) -> float:
        """Infinite if nothing is in compression."""
        return self._of("lba")

    @property
    def r_mna(self) -> float:
        return self._of("mna")

    @property
    def r_gmna(self) -> float:
        return self._of("gmna")

    @property
    def r_gmnia(self) -> float:
        """With the imperfection that governs once each has its calibration factor."""
        return math.nan if self.weakest is None else self.weakest.load_factor

    @property
    def k_gmnia(self) -> float:
        return math.nan if self.weakest is None else self.weakest.k_gmnia

    @property
    def weakest_of_each_form(self) -> list[Trial]:
        ranked = sorted(self.imperfections, key=lambda trial: -trial.calibrated)
        weakest = {trial.description: trial for trial in ranked}
        return [weakest[text] for text in dict.fromkeys(x.description for x in self.imperfections)]

    @property
    def r_d(self) -> float:
        return self.r_k / self.gamma_m

    @property
    def checks(self) -> dict[str, float]:
        """The utilisation of each."""
        shell = "plastic_limit" if self.r_k == self.r_mna else "shell_buckling"
        return {shell: self.second_order / self.r_d, "column": self.column}

    @property
    def utilisation(self) -> float:
        return math.nan if self.reason else max(self.checks.values())

    @property
    def passes(self) -> bool:
        return self.utilisation <= 1

    @property
    def governing(self) -> str | None:
        return None if self.reason else max(self.checks, key=self.checks.__getitem__)

    @property
    def failure(self) -> Run | None:
        """The solve that shows how and where the shell fails."""
        if self.weakest is not None and self.r_k != self.r_mna:
            return self.weakest.run
        return self.perfect.get("mna" if self.r_k == self.r_mna else "lba")

    def to_dict(self) -> dict[str, Any]:
        names = (
            *("method", *FACTORS, "gamma_m", "utilisation", "reason", "slenderness", "chi"),
            *("second_order", "internal_pressure", "imperfections", "calibrations"),
            *("convergence", "constants"),
        )
        own = {name: getattr(self, name) for name in names}
        run = self.failure or Run("")
        own |= {"failure_mode": run.failure_mode, "elevation": run.elevation}
        return plain(own | {"checks": {} if self.reason else self.checks, "basis": BASIS})

    def _of(self, name: str) -> float:
        return self.perfect[name].load_factor if name in self.perfect else math.nan
