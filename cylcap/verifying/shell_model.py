"""A shell of revolution under one set of loads, and the imperfections that are tried on it."""

import math
import threading
from collections.abc import Callable
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np

from cylcap.codes.en_resistances import LONG_WAVE_ALPHAS
from cylcap.codes.wall import by_class
from cylcap.solving.proportional import at_joints
from cylcap.verifying.demands import Demands, under_one_stress
from cylcap.verifying.method import Method
from cylcap.verifying.model import Curve, Form, Stress, solved
from cylcap.verifying.result import Run
from cylcap.verifying.threads import Threads
from cylcap.verifying.welds import with_welds
from solver_jax import Loads, Shape, Structure, TowerResult, shapes, solve_structures
from solver_jax.execution.forms import FADE, signs_of
from solver_jax.planning.screening import as_arrays
from solver_jax.planning.stresses import Stresses
from surrogate.member.weld_depths import valley_depth

LONG_WAVES: tuple[Stress, ...] = ("hoop", "shear")
_CAUSES = {"hoop": "the pressure", "shear": "the shear and torque"}
# What the gauge reads on a weld depression of unit depth.
_ON_A_WELD = 1.02
# A wall whose yield load is under this share of its bifurcation load has no buckle to find.
_NO_COMPRESSION = 0.005
# A mode that hardly reaches a bay, by the first share of its depth, leaves that bay to a mode of
# its own. That is tried if its load is within the second share of the lowest.
_REACHES, _NEARLY_AS_LOW = 0.5, 1.3
_ORDINALS = ("first", "second", "third", "fourth")
# The classical waves have their full depth where the stress is over the second share of the worst.
_STRESSED = 0.7, 0.85
_MANY_WAVES = 10


class Mode(NamedTuple):
    load_factor: float
    shape: Shape


class ShellModel:
    """In any consistent units, of which a length is `unit` mm. Elevations are given from `base`.

    `quality` is the parameter Q of each strake's class. A joint with any `weld_depth` has a weld.
    """

    def __init__(
        self,
        structure: Structure,
        loads: Loads,
        quality: Any,
        method: Method,
        threads: Threads,
        unit: float = 1.0,
        base: float = 0.0,
    ) -> None:
        self._welded, self.loads = as_arrays(structure, loads)
        self.structure = self._welded._replace(weld_depth=0 * self._welded.weld_depth)
        self._quality = np.broadcast_to(quality, self.structure.thickness.shape)
        self.quality = float(self._quality.min())
        self._method, self._threads, self._unit, self._base = method, threads, unit, base
        self._demands = Demands(self.structure, self.loads, self._quality)
        self._lock = threading.Lock()
        self._linear: TowerResult | None = None

    def perfect(self, analysis: str) -> Run:
        if analysis == "lba":
            return self._as_run(self._lba()) if self._buckles else Run("converged", math.inf)
        name = "mna" if analysis == "mna" else "gmnia"
        found = self._solve(self.structure, self.loads, name, analysis.upper())
        return self._as_run(found, limits_rotation=analysis == "gmna")

    def forms(self) -> list[Form]:
        if not self._buckles:
            return [self.weld()._replace(stress=None)]
        _, *found = self._threads.all(self._lba, *(partial(self._modes, x) for x in LONG_WAVES))
        modes, demands = dict(zip(LONG_WAVES, found, strict=True)), self._demands
        critical = solved(self.perfect("lba"), "LBA")
        elastic = {x: 1 / own[0].load_factor if own else 0.0 for x, own in modes.items()}
        # By Dunkerley's rule, what is left is due to compression, as it is beside an opening.
        left = 1 / critical.load_factor - sum(elastic.values())
        elastic["meridional"] = max(left, demands.elastic["meridional"].max())
        site = demands.site(demands.meridional)
        alpha = dict.fromkeys(LONG_WAVES, _long_wave_alpha(self.quality))
        alpha["meridional"] = demands.alpha.flat[demands.meridional.argmax()]
        demand = {x: np.hypot(elastic[x] / alpha[x], demands.plastic[x].max()) for x in alpha}
        worst = max(*demand.values(), demands.stresses.plastic.max())
        share = {x: float(value / worst) for x, value in demand.items()}

        def calibrated(form: Form, stress: Stress) -> Form:
            form = form._replace(share=share[stress])
            if stress != "meridional":
                return form
            return form._replace(critical=1 / max(elastic[stress], 1e-99), site=site)

        forms = [calibrated(self.weld(), "meridional")]
        if waves := self._classical_waves():
            forms.append(calibrated(waves, "meridional"))
        for stress, own in modes.items():
            for index, mode in enumerate(own):
                size = float(
                    np.interp(1 / (mode.load_factor * alpha[stress] * worst), FADE, (0, 1))
                )
                text = f"the {_ORDINALS[index]} mode of {_CAUSES[stress]}"
                forms += [calibrated(self._of_mode(mode, text, stress, size), stress)] * bool(size)
        main = max(elastic, key=elastic.__getitem__)
        mixed = sum(elastic.values()) > (1 + FADE[0]) * elastic[main]
        # A column's bow is left to the column check.
        if (main == "meridional" or mixed) and critical.failure_mode != "column":
            mode = Mode(critical.load_factor, self._lba().buckle)
            forms.append(calibrated(self._of_mode(mode, "the mode of the LBA", main), main))
        return [*forms, self._oval()]

    def curve(self) -> Curve:
        """Between that of compression and that of hoop or shear stress, by compression's share."""
        demands, others = self._demands, _long_wave_alpha(self.quality)
        elastic = demands.elastic["meridional"]
        if not elastic.any() or not self._buckles:
            return Curve(others, 0.4, demands.site(demands.stresses.severity).r_over_t)
        alone = under_one_stress(self.structure, self.loads, "meridional")
        share = 1.0
        if any(demands.elastic[stress].any() for stress in LONG_WAVES):
            # The wind's own moment, and the stresses of its ovalling, are in the estimate alone.
            share, tasks = elastic.max(), [self._lba]
            if Stresses(*alone).elastic(Stresses(*alone).meridional).max() > 1e-3 * share:
                tasks.append(partial(self._solve, *alone, "lba", "LBA in compression"))
            whole, *own = (solved(self._as_run(x), "LBA") for x in self._threads.all(*tasks))
            share = min(whole.load_factor * max(share, *(1 / x.load_factor for x in own), 0), 1.0)
        # The thinnest wall may buckle first though another has the lower bifurcation load.
        demand = elastic / demands.alpha
        alpha = min(float(elastic.max() / demand.max()), others)
        alpha = 1 / (share / alpha + (1 - share) / others)
        return Curve(alpha, 0.4 - 0.2 * share, demands.site(demand).r_over_t)

    def weld(self) -> Form:
        structure = with_welds(self._welded, self._demands)
        joints, wall = structure.elevation, at_joints(structure.thickness, structure.thickness)
        strake = np.searchsorted(self.structure.elevation, (joints[1:] + joints[:-1]) / 2) - 1
        quality = np.pad(self._quality[strake], 1, "edge")
        gauge = self._method.constant("gauge_x") * np.sqrt(structure.radius * wall)
        amplitude = self._allowed(gauge, wall, np.minimum(quality[1:], quality[:-1]))
        depth = amplitude * structure.weld_depth / _ON_A_WELD
        stresses, demand = self._demands.stresses, self._demands.meridional
        worst = stresses.elevation.flat[demand.argmax()]
        at = np.where(depth > 0, np.abs(joints - worst), np.inf).argmin()
        site = self._demands.site(demand)
        return Form(
            "weld",
            "the weld depression",
            *(float(self._unit * x[at]) for x in (amplitude, depth, wall)),
            self._solver(lambda share: structure._replace(weld_depth=share * depth), "weld"),
            signs=(1,) if self._is_plain else (1, -1),
            may_stiffen=bool(depth[at] / wall[at] > valley_depth(site.omega)),
            stress="meridional",
            site=site,
        )

    def mode(self, stress: Stress) -> Form:
        """The form that stands for the eigenmode of this stress alone."""
        form = self._classical_waves() if stress == "meridional" else None
        return form or self._of_mode(self._modes(stress)[0], "the buckling mode", stress)

    @cached_property
    def _buckles(self) -> bool:
        stresses = self._demands.stresses
        return bool(stresses.buckling.max() > _NO_COMPRESSION * stresses.plastic.max())

    def _lba(self) -> TowerResult:
        with self._lock:
            self._linear = self._linear or self._solve(self.structure, self.loads, "lba", "LBA")
        return self._linear

    def _modes(self, stress: Stress) -> list[Mode]:
        """Of the loads that cause this stress: the first, and those of the other bays."""
        demands, structure = self._demands, self.structure
        free_top = not structure.supports.edge.circular[-1]
        estimate = demands.elastic[stress].max() / _long_wave_alpha(self.quality)
        if not estimate or (estimate < FADE[0] * demands.meridional.max() and not free_top):
            return []
        stresses, found = demands.stresses, list[Mode]()
        alone = not any(own.any() for name, own in demands.plastic.items() if name != stress)
        open_strakes = np.ones(len(structure.thickness), bool)
        while len(found) < len(_ORDINALS):
            case = under_one_stress(structure, self.loads, stress, open_strakes if found else None)
            what = f"LBA under {_CAUSES[stress]}"
            linear = self._lba() if alone and not found else self._solve(*case, "lba", what)
            factor = solved(self._as_run(linear), what).load_factor
            if found and factor > _NEARLY_AS_LOW * found[0].load_factor:
                break
            found.append(Mode(factor, linear.buckle))
            reached = np.unique(stresses.bay[self._depths(linear.buckle) > _REACHES])
            open_strakes &= ~np.isin(stresses.bay, reached)
            if demands.elastic[stress][open_strakes].max(initial=0.0) * _NEARLY_AS_LOW < 1 / factor:
                break
        return found

    def _depths(self, shape: Shape) -> np.ndarray:
        """The greatest in each strake, over the greatest of all."""
        sections = self._demands.stresses.elevation
        angles = np.linspace(-np.pi, np.pi, 360, endpoint=False)
        depth = np.abs(shapes.on_grid(shape, angles, sections.ravel())).max(1)
        return depth.reshape(sections.shape).max(1) / depth.max()

    def _classical_waves(self) -> Form | None:
        """Many modes share a compressed wall's bifurcation load, and these are the most harmful."""
        demands, stresses = self._demands, self._demands.stresses
        if not demands.meridional.any():
            return None
        size = np.interp(demands.meridional / demands.meridional.max(), _STRESSED, (0, 1))
        # A coarse mesh could not hold them, and it is coarse only where they cannot govern.
        size = size * stresses.may_buckle_between_welds
        allowed = self._gauges[1][0]
        size = size * (allowed / allowed.max())[:, None]
        held = self.structure.elevation[stresses.held]

        def envelope(elevation: np.ndarray) -> np.ndarray:
            strake = np.searchsorted(self.structure.elevation[1:-1], elevation)
            free = np.abs(elevation[:, None] - held).min(1) / self._gauges[0][0][strake]
            # It is a little deeper away from the edges, which puts a trough at midspan.
            fade = np.sin(np.pi / 2 * np.minimum(2 * free, 1.0)) ** 2 * (1 + 1e-6 * free)
            return fade * np.interp(elevation, stresses.elevation.ravel(), size.ravel())

        if (shape := shapes.meridional_waves(self.structure, envelope)) is None:
            return None
        form = self._of_shape(shape, "eigenmode", "the classical waves")
        deep = form.depth / form.wall > valley_depth(demands.site(demands.meridional).omega) / 2
        return form._replace(stress="meridional", may_gain=self._is_plain, may_stiffen=bool(deep))

    def _of_mode(self, mode: Mode, text: str, stress: Stress, size: float = 1.0) -> Form:
        # Long waves may grow quickly and yet stably, which meets none of the failure criteria.
        past_kinks = stress in LONG_WAVES and self._is_plain
        return self._of_shape(mode.shape, "eigenmode", text, size, past_kinks=past_kinks)._replace(
            signs=tuple(signs_of(mode.shape, self._demands.stresses)),
            critical=mode.load_factor,
            stress=stress,
            site=self._demands.site(self._depths(mode.shape)[:, None] ** 0.2),
            may_gain=self._is_plain,
        )

    def _oval(self) -> Form:
        # Under axisymmetric loads half the wall holds it, unless a buckle of few waves has an odd
        # count. With many, the next even count buckles at nearly the same load.
        waves = self._lba().buckle.period
        shape = shapes.oval(self.structure)._replace(period=2 - (waves % 2 and waves < _MANY_WAVES))
        radius = shapes.strake_radii(self.structure)
        # Out-of-roundness is the difference of two diameters, over their mean.
        deepest = float(np.max(self._method.constant("u_r", self._quality) * radius / 2))
        form = self._of_shape(shape, "oval", "an oval", deepest=deepest)
        return form._replace(signs=tuple(signs_of(shape, self._demands.stresses)))

    def _of_shape(
        self,
        shape: Shape,
        name: str,
        text: str,
        size: float = 1.0,
        deepest: float = math.inf,
        **options: Any,
    ) -> Form:
        """`shape` has unit depth. It is scaled until one of the gauges reads its amplitude."""
        gauges, allowed = self._gauges
        gaps = shapes.gauge_gaps(shape, self.structure, *gauges)
        at = np.unravel_index((gaps / allowed).argmax(), gaps.shape)
        depth = size * min(allowed[at] / gaps[at], deepest)

        def imperfect(share: float) -> Structure:
            return self.structure._replace(imperfection=shapes.scaled(shape, share * depth))

        sizes = depth * gaps[at], depth, self.structure.thickness[at[1]]
        return Form(
            name,
            text,
            *(float(self._unit * x) for x in sizes),
            self._solver(imperfect, name, **options),
        )

    @property
    def _is_plain(self) -> bool:
        """Whether its buckles are those of the plain cylinders that calibrate them."""
        return self.structure.opening is None

    @cached_property
    def _gauges(self) -> tuple[np.ndarray, np.ndarray]:
        """(2, strakes) the gauges along the wall and round it, and the amplitudes on them."""
        radius, wall = shapes.strake_radii(self.structure), self.structure.thickness
        length, constant = self._demands.stresses.between_rings[:, 0], self._method.constant
        around = shapes.hoop_gauge(radius, wall, length, constant("gauge_theta"))
        gauges = np.stack([constant("gauge_x") * np.sqrt(radius * wall), around])
        return gauges, self._allowed(gauges, wall, self._quality)

    def _allowed(self, gauge: np.ndarray, wall: np.ndarray, quality: np.ndarray) -> np.ndarray:
        constant = self._method.constant
        return constant("u_n", quality) * np.maximum(gauge, constant("least_gauge") * wall)

    def _solver(
        self, imperfect: Callable[[float], Structure], name: str, **options: Any
    ) -> Callable[[float, int], Run]:
        def solve(share: float, refine: int) -> Run:
            found = self._solve(
                imperfect(share), self.loads, "gmnia", f"GMNIA, {name}", refine, **options
            )
            return self._as_run(found, limits_rotation=True)

        return solve

    def _solve(
        self,
        structure: Structure,
        loads: Loads,
        analysis: Any,
        what: str,
        refine: int = 0,
        **options: Any,
    ) -> TowerResult:
        with self._threads.solving(what):
            refine += self._method.refine
            return solve_structures([(structure, loads)], analysis, refine=refine, **options)[0]

    def _as_run(self, found: TowerResult, limits_rotation: bool = False) -> Run:
        status, shape = found.status.name.lower(), found.shape
        if shape is None:
            return Run(status)
        factor, mode = found.load_factor, found.mode.name.lower()
        if limits_rotation and (past := shape.rotation > self._method.constant("rotation")).any():
            steps = slice(max(past.argmax() - 1, 0), past.argmax() + 1)
            limit = (
                self._method.constant("rotation"),
                shape.rotation[steps],
                shape.load_factor[steps],
            )
            factor, mode = min((factor, mode), (float(np.interp(*limit)), "rotation_limit"))
        elevation = self._unit * (found.elevation - self._base)
        shape = shape.in_units(self._unit, self._base)
        return Run(status, factor, mode, elevation, found.resolution_error, found.unknowns, shape)


def _long_wave_alpha(quality: float) -> float:
    return by_class(quality, *LONG_WAVE_ALPHAS)
