"""The calibration of a form: the same search on a uniform cylinder under one load, whose
resistance the standard's formula gives."""

import threading
from collections.abc import Hashable

import numpy as np

from cylcap.codes import en_resistances
from cylcap.codes.en1993_1_6 import R_OVER_T_RANGE
from cylcap.codes.wall import Wall, by_class
from cylcap.verifying.amplitudes import Search
from cylcap.verifying.method import Method
from cylcap.verifying.model import Form, NoVerdict, Site, Stress
from cylcap.verifying.result import Calibration
from cylcap.verifying.shell_model import ShellModel
from cylcap.verifying.threads import Threads
from solver_jax import Edge, Loads, Pressures, SectionForces, Shell
from solver_jax.planning.cylinders import member

LOADS = {"meridional": "compression", "hoop": "external pressure", "shear": "torsion"}
# The least ω of a medium length, and the greatest over r/t.
_SHORTEST, _LONGEST = 20.0, {"meridional": 0.5, "hoop": 1.63, "shear": 8.7}
# In compression a longer wall than this is hardly weaker, and takes a larger mesh.
_LONG_ENOUGH = 50.0


class Calibrator:
    """Solves each case once, however many load cases and forms ask for it."""

    def __init__(self, method: Method, threads: Threads) -> None:
        self.method, self.threads = method, threads
        self._found: dict[Hashable, Calibration] = {}
        self._locks: dict[Hashable, threading.Lock] = {}

    def of(self, form: Form) -> Calibration:
        assert form.site is not None and form.stress is not None
        key = form.name, form.stress, _of_medium_length(form.site, form.stress)
        with self._locks.setdefault(key, threading.Lock()):
            if key not in self._found:
                self._found[key] = self.solve(*key)
        return self._found[key]

    def solve(self, name: str, stress: Stress, site: Site) -> Calibration:
        least, greatest = R_OVER_T_RANGE
        if not least <= site.r_over_t <= greatest:
            raise NoVerdict(
                f"a calibration needs r/t from {least} to {greatest}, and not {site.r_over_t:g}; "
                "give its factor with --k-gmnia"
            )
        try:
            model = uniform_cylinder(stress, site, self.method, self.threads)
            search = Search(model.weld() if name == "weld" else model.mode(stress), self.threads)
            search.start()
            search.finish()
        except NoVerdict as failure:
            raise NoVerdict(f"in the calibration under {LOADS[stress]}, {failure}") from None
        quality, known = by_class(site.quality, *"ABC"), by_formula(stress, site)
        return Calibration(name, LOADS[stress], *site[:2], quality, known, search.least)


def uniform_cylinder(stress: Stress, site: Site, method: Method, threads: Threads) -> ShellModel:
    """Under its yield load, with the edges for which the formula is most exact."""
    radius, strength, at = site.r_over_t, site.fy_over_E, np.zeros(1)
    edge = Edge(1.0, 0.0, 0.0) if stress == "hoop" else Edge()
    structure = member(Shell(radius, site.omega, 0.0, strength, nu=site.nu), edge, edge)
    force = 2 * np.pi * radius * strength
    loads = {
        "meridional": Loads(SectionForces(at, force, 0.0, 0.0)),
        "hoop": Loads(SectionForces(at, 0.0, 0.0, 0.0), Pressures(at, strength / radius)),
        "shear": Loads(SectionForces(at, 0.0, 0.0, 0.0, force * radius / 3**0.5)),
    }
    return ShellModel(structure, loads[stress], site.quality, method, threads)


def by_formula(stress: Stress, site: Site) -> float:
    """χ of that cylinder."""
    length, edges = site.omega * site.r_over_t**0.5, "BC2-BC2" if stress == "hoop" else "BC1-BC1"
    wall = Wall(site.r_over_t, 1.0, length, 0.0, site.fy_over_E, 1.0, Q=site.quality, edges=edges)
    if stress == "hoop":
        return float(en_resistances.hoop_2007(wall)["chi_theta"])
    if stress == "shear":
        return float(en_resistances.shear_2007(wall)["chi_tau"])
    return float(en_resistances.meridional_2007(wall)["chi_x"])


def _of_medium_length(site: Site, stress: Stress) -> Site:
    """Rounded, so that load cases which differ a little share one."""
    longest = _LONGEST[stress] * site.r_over_t
    longest = min(longest, _LONG_ENOUGH) if stress == "meridional" else longest
    site = site._replace(omega=max(min(site.omega, longest), _SHORTEST))
    return Site(*(float(f"{value:.3g}") for value in site))
