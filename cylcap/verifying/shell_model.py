"""A shell of revolution under one set of loads: which imperfections matter, and which curve."""

import math
from functools import partial
from typing import Any

import numpy as np

from cylcap.codes.en_resistances import LONG_WAVE_ALPHAS
from cylcap.codes.wall import by_class
from cylcap.verifying.demands import LONG_WAVES, Demands, under_one_stress
from cylcap.verifying.imperfections import Imperfections
from cylcap.verifying.method import Method
from cylcap.verifying.model import Curve, Form, Stress
from cylcap.verifying.result import Run
from cylcap.verifying.solves import Bifurcation, Solves
from cylcap.verifying.threads import Threads
from solver_jax import Loads, Structure
from solver_jax.execution.forms import FADE
from solver_jax.planning.screening import as_arrays
from solver_jax.planning.stresses import Stresses

_CAUSES = {"hoop": "the pressure", "shear": "the shear and torque"}
# A wall whose yield load is under this share of its bifurcation load has no buckle to find.
_NO_COMPRESSION = 0.005
# A mode that hardly reaches a bay, by the first share of its depth, leaves that bay to a mode of
# its own. That is tried if its load is within the second share of the lowest.
_REACHES, _NEARLY_AS_LOW = 0.5, 1.3
_ORDINALS = ("first", "second", "third", "fourth")
# The estimate of a bifurcation takes both edges as held. A free one may lower it this many times.
_FREE_TOP = 100.0
# The squash limit λ0 in compression, and under hoop or shear stress.
_SQUASH_LIMITS = 0.2, 0.4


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
        structure, loads = as_arrays(structure, loads)
        self._welded = structure.weld_depth != 0
        perfect = structure._replace(weld_depth=0 * structure.weld_depth)
        self._solves, self._threads = Solves(perfect, loads, method, threads, unit, base), threads
        self._demands = Demands(perfect, loads, np.broadcast_to(quality, perfect.thickness.shape))
        self._imperfections = Imperfections(self._solves, self._demands)
        self.quality = float(np.min(quality))
        self._long_wave_alpha = by_class(self.quality, *LONG_WAVE_ALPHAS)
        stresses = self._demands.stresses
        buckling = max(*map(np.max, self._demands.elastic.values()), stresses.euler_ratio)
        self._buckles = buckling > _NO_COMPRESSION * stresses.plastic.max()

    def perfect(self, analysis: str) -> Run:
        solves = self._solves
        if analysis == "lba":
            found = solves.lba() if self._buckles else None
            return found.run if found else Run("converged", math.inf)
        return solves.mna() if analysis == "mna" else solves.nonlinear(solves.structure, "GMNA")

    def weld(self) -> Form:
        return self._imperfections.weld(self._welded)

    def mode(self, stress: Stress) -> Form:
        """The form that stands for the eigenmode of a wall under this stress alone."""
        waves = self._imperfections.classical_waves() if stress == "meridional" else None
        if waves is not None:
            return waves
        lba = self._solves.lba()
        assert lba is not None
        return self._imperfections.mode(lba, "the eigenmode", stress)

    def forms(self) -> list[Form]:
        if not self._buckles:
            return [self.weld()._replace(stress=None)]
        demands, imperfections = self._demands, self._imperfections
        lba, *found = self._threads.all(
            self._solves.lba, *(partial(self._modes, stress) for stress in LONG_WAVES)
        )
        modes = dict(zip(LONG_WAVES, found, strict=True))
        # Each stress over that at which it would buckle the perfect wall. By Dunkerley's rule what
        # the others leave is due to compression, which an opening raises.
        elastic = {x: 1 / own[0].load_factor if own else 0.0 for x, own in modes.items()}
        left = (1 / lba.load_factor if lba else 0.0) - sum(elastic.values())
        elastic["meridional"] = max(left, demands.elastic["meridional"].max(), 1e-99)
        alpha = dict.fromkeys(LONG_WAVES, self._long_wave_alpha)
        alpha["meridional"] = demands.alpha.flat[demands.meridional.argmax()]
        demand = {x: np.hypot(elastic[x] / alpha[x], demands.plastic[x].max()) for x in alpha}
        worst = max(*demand.values(), demands.stresses.plastic.max())

        forms = [self.weld(), *filter(None, [imperfections.classical_waves()])]
        for stress, own in modes.items():
            for ordinal, mode in zip(_ORDINALS, own, strict=False):
                if size := np.interp(1 / (mode.load_factor * alpha[stress] * worst), FADE, (0, 1)):
                    text = f"the {ordinal} mode of {_CAUSES[stress]}"
                    forms.append(imperfections.mode(mode, text, stress, float(size)))
        main = max(elastic, key=elastic.__getitem__)
        mixed = sum(elastic.values()) > (1 + FADE[0]) * elastic[main]
        # A column's bow is left to the column check.
        if lba and (main == "meridional" or mixed) and lba.run.failure_mode != "column":
            forms.append(imperfections.mode(lba, "the mode of the LBA", main))

        def with_share(form: Form) -> Form:
            assert form.stress is not None
            form = form._replace(share=float(demand[form.stress] / worst))
            if form.stress != "meridional":
                return form
            return form._replace(critical=1 / elastic["meridional"], site=forms[0].site)

        return [*map(with_share, forms), imperfections.oval()]

    def curve(self) -> Curve:
        """Between that of compression and that of hoop or shear stress, by compression's share."""
        demands, others = self._demands, self._long_wave_alpha
        if not (elastic := demands.elastic["meridional"]).any() or not self._buckles:
            site = demands.site(demands.stresses.severity)
            return Curve(others, _SQUASH_LIMITS[1], site.r_over_t)
        # The thinnest wall may buckle first though another has the lower bifurcation load.
        demand, share = elastic / demands.alpha, self._share_of_compression()
        alpha = min(float(elastic.max() / demand.max()), others)
        squash = float(np.interp(1 - share, (0, 1), _SQUASH_LIMITS))
        return Curve(
            1 / (share / alpha + (1 - share) / others), squash, demands.site(demand).r_over_t
        )

    def _share_of_compression(self) -> float:
        """The bifurcation load, over that under the meridional stresses alone."""
        solves, demands = self._solves, self._demands
        if not any(demands.elastic[stress].any() for stress in LONG_WAVES):
            return 1.0
        # The wind's own moment, and the stresses of its ovalling, are in this estimate alone.
        estimate = demands.elastic["meridional"].max()
        tasks: list[Any] = [solves.lba]
        alone = under_one_stress(solves.structure, solves.loads, "meridional")
        stresses = Stresses(*alone)
        if stresses.buckling.max() > _NO_COMPRESSION * max(estimate, stresses.plastic.max()):
            tasks.append(partial(solves.bifurcation, *alone, "LBA in compression"))
        whole, *own = self._threads.all(*tasks)
        greatest = max([estimate, *(1 / x.load_factor for x in own)])
        return min(whole.load_factor * greatest, 1.0) if whole else 1.0

    def _modes(self, stress: Stress) -> list[Bifurcation]:
        """Of the loads that cause this stress: the first, and those of the other bays."""
        solves, demands, bay = self._solves, self._demands, self._demands.stresses.bay
        estimate = demands.elastic[stress].max() / self._long_wave_alpha
        if not solves.structure.supports.edge.circular[-1]:
            estimate *= _FREE_TOP
        if estimate <= FADE[0] * max(demands.meridional.max(), demands.stresses.plastic.max()):
            return []
        others = (own for name, own in demands.plastic.items() if name != stress)
        alone = not (any(map(np.any, others)) or solves.is_stretched)
        found, left = list[Bifurcation](), np.ones(len(bay), bool)
        while len(found) < len(_ORDINALS):
            case = under_one_stress(solves.structure, solves.loads, stress, left if found else None)
            if not Stresses(*case).greatest.any():
                break  # The stress is the wind's, whose modes are those of the pressure.
            what = f"LBA under {_CAUSES[stress]}"
            mode = (solves.lba() if alone and not found else None) or solves.bifurcation(
                *case, what
            )
            if found and mode.load_factor > _NEARLY_AS_LOW * found[0].load_factor:
                break
            found.append(mode)
            left &= ~np.isin(bay, bay[demands.depths(mode.mode) > _REACHES])
            most = demands.elastic[stress][left].max(initial=0.0)
            if most * _NEARLY_AS_LOW * found[0].load_factor < 1:
                break
        return found
