"""The forms of imperfection of a shell of revolution, each at the amplitude that a gauge reads."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from cylcap.solving.proportional import at_joints
from cylcap.verifying.demands import LONG_WAVES, Demands
from cylcap.verifying.model import Form, Stress
from cylcap.verifying.result import Run
from cylcap.verifying.solves import Bifurcation, Solves
from cylcap.verifying.welds import with_welds
from solver_jax import Shape, Structure, shapes
from solver_jax.execution.forms import signs_of
from surrogate.member.weld_depths import valley_depth

# What the gauge reads on a weld depression of unit depth.
_ON_A_WELD = 1.02
# The classical waves have their full depth where the stress is over the second share of the worst.
_STRESSED = 0.7, 0.85
# From so many waves round the wall, the next count buckles at nearly the same load.
_MANY_WAVES = 10


class Imperfections:
    def __init__(self, solves: Solves, demands: Demands) -> None:
        self._solves, self._demands, self._structure = solves, demands, solves.structure
        self._constant = solves.method.constant
        # An opening's buckles are not those of the plain cylinders that calibrate them.
        self._is_plain = solves.structure.opening is None
        self._radius, wall = shapes.strake_radii(self._structure), self._structure.thickness
        length = demands.stresses.between_rings[:, 0]
        around = shapes.hoop_gauge(self._radius, wall, length, self._constant("gauge_theta"))
        self._gauges = np.stack([self._constant("gauge_x") * np.sqrt(self._radius * wall), around])
        self._allowed = self._amplitude(self._gauges, wall, demands.quality)

    def weld(self, welded: np.ndarray) -> Form:
        """`welded` says which joints have one. The sizes are of that nearest the worst section."""
        demands = self._demands
        structure = with_welds(self._structure._replace(weld_depth=1.0 * welded), demands)
        joints, wall = structure.elevation, at_joints(structure.thickness, structure.thickness)
        strake = np.searchsorted(self._structure.elevation, (joints[1:] + joints[:-1]) / 2) - 1
        quality = np.pad(demands.quality[strake], 1, "edge")
        gauge = self._constant("gauge_x") * np.sqrt(structure.radius * wall)
        amplitude = self._amplitude(gauge, wall, np.minimum(quality[1:], quality[:-1]))
        depth = amplitude * structure.weld_depth / _ON_A_WELD
        worst = demands.stresses.elevation.flat[demands.meridional.argmax()]
        at = np.where(depth > 0, np.abs(joints - worst), np.inf).argmin()
        site = demands.site(demands.meridional)

        def imperfect(share: float) -> Structure:
            return structure._replace(weld_depth=share * depth)

        sizes = amplitude[at], depth[at], wall[at]
        return self._form("weld", "the weld depression", sizes, imperfect)._replace(
            signs=(1,) if self._is_plain else (1, -1),
            may_stiffen=bool(depth[at] / wall[at] > valley_depth(site.omega)),
            stress="meridional",
            site=site,
        )

    def classical_waves(self) -> Form | None:
        """Many modes share a compressed wall's bifurcation load, and these are the most harmful."""
        demands, stresses, joints = self._demands, self._demands.stresses, self._structure.elevation
        if not demands.meridional.any():
            return None
        size = np.interp(demands.meridional / demands.meridional.max(), _STRESSED, (0, 1))
        # A coarse mesh could not hold them, and it is coarse only where they cannot govern.
        size = size * stresses.may_buckle_between_welds * self._allowed[0, :, None]

        def envelope(elevation: np.ndarray) -> np.ndarray:
            gauge = self._gauges[0, np.searchsorted(joints[1:-1], elevation)]
            free = np.abs(elevation[:, None] - joints[stresses.held]).min(1) / gauge
            # It is a little deeper away from the edges, which puts a trough at midspan.
            fade = np.sin(np.pi / 2 * np.minimum(2 * free, 1.0)) ** 2 * (1 + 1e-6 * free)
            return fade * np.interp(elevation, stresses.elevation.ravel(), size.ravel())

        if (shape := shapes.meridional_waves(self._structure, envelope)) is None:
            return None
        form = self._of_shape(shape, "eigenmode", "the classical waves")
        site = demands.site(demands.meridional)
        deep = bool(form.depth / form.wall > valley_depth(site.omega) / 2)
        return form._replace(
            stress="meridional", site=site, may_gain=self._is_plain, may_stiffen=deep
        )

    def mode(self, found: Bifurcation, text: str, stress: Stress, size: float = 1.0) -> Form:
        # Long waves may grow quickly and yet stably, which meets none of the failure criteria.
        past_kinks = stress in LONG_WAVES and self._is_plain
        form = self._of_shape(found.mode, "eigenmode", text, size, past_kinks=past_kinks)
        return form._replace(
            signs=tuple(signs_of(found.mode, self._demands.stresses)),
            critical=found.load_factor,
            stress=stress,
            site=self._demands.site(self._demands.depths(found.mode)[:, None] ** 0.2),
            may_gain=self._is_plain,
        )

    def oval(self) -> Form:
        # Under axisymmetric loads half the wall holds it, unless a buckle has a few, odd waves.
        waves = lba.mode.period if (lba := self._solves.lba()) else 0
        shape = shapes.oval(self._structure)._replace(
            period=2 - (waves % 2 and waves < _MANY_WAVES)
        )
        # Out-of-roundness is the difference of two diameters, over their mean.
        deepest = float(np.max(self._constant("u_r", self._demands.quality) * self._radius / 2))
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
        gaps = shapes.gauge_gaps(shape, self._structure, *self._gauges)
        at = np.unravel_index((gaps / self._allowed).argmax(), gaps.shape)
        depth = size * min(self._allowed[at] / gaps[at], deepest)

        def imperfect(share: float) -> Structure:
            return self._structure._replace(imperfection=shapes.scaled(shape, share * depth))

        sizes = depth * gaps[at], depth, self._structure.thickness[at[1]]
        return self._form(name, text, sizes, imperfect, **options)

    def _form(
        self,
        name: str,
        text: str,
        sizes: tuple[Any, Any, Any],
        imperfect: Callable[[float], Structure],
        **options: Any,
    ) -> Form:
        def solve(share: float, refine: int) -> Run:
            return self._solves.nonlinear(imperfect(share), f"GMNIA, {name}", refine, **options)

        amplitude, depth, wall = (float(self._solves.unit * size) for size in sizes)
        return Form(name, text, amplitude, depth, wall, solve)

    def _amplitude(self, gauge: np.ndarray, wall: np.ndarray, quality: np.ndarray) -> np.ndarray:
        length = np.maximum(gauge, self._constant("least_gauge") * wall)
        return self._constant("u_n", quality) * length
