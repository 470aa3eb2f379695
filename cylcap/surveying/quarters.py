"""A surveyed shape as the solver can take it.

The solver mirrors the cylinder about the plane of bending, and a stiffened one about midspan too.
The mean of the surveyed halves or quarters would keep only a part of a lone dent, so each is solved
in turn and the weakest is the answer.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.interpolate import PchipInterpolator

from cylcap.surveying.circles import around
from cylcap.surveying.reduction import Survey
from surrogate.cylinder.cylinder import Cylinder
from surrogate.cylinder.units import to_number
from surrogate.errors import InputError

# Points to √(rt), and the bounds on their number each way.
_DENSITY = 4.0
_POINTS = (33, 1025)
_MISMATCH = 0.02
_SIDES = {"rising angles": 1, "falling angles": -1}


@dataclass(frozen=True)
class Part:
    name: str
    grid: np.ndarray
    """(heights, angles) outward deviation over t, from midspan and the compressed meridian. A
    half has two such grids, for above and below midspan."""
    dropped_rms: float
    """mm between the surveyed wall and this part mirrored all round."""
    dropped_max: float


@dataclass(frozen=True)
class Symmetrised:
    parts: list[Part]
    rms: float
    """mm, of the whole surveyed deviation."""
    antisymmetric_about_midspan: float
    """mm, rms."""
    antisymmetric_about_plane: float
    notes: list[str]

    def report(self, part: Part, capacities: list[float]) -> dict[str, Any]:
        """What was solved and what the symmetry dropped, once `part` has proved the weakest."""
        names = [each.name for each in self.parts]
        kind, among = (
            ("half", "weaker of the two") if len(names) == 2 else ("quarter", "weakest of the four")
        )
        return {
            "quarter": part.name,
            "capacities": dict(zip(names, capacities, strict=True)),
            "rms": self.rms,
            "dropped_rms": part.dropped_rms,
            "dropped_max": part.dropped_max,
            "antisymmetric_about_midspan": self.antisymmetric_about_midspan,
            "antisymmetric_about_plane": self.antisymmetric_about_plane,
            "notes": [
                f"the surveyed {kind} '{part.name}' is the {among}, and stands for the "
                f"whole; the real wall differs from that by {part.dropped_rms:.2g} mm rms "
                f"and {part.dropped_max:.2g} mm at most, of {self.rms:.2g} mm rms in all",
                *self.notes,
            ],
        }


def symmetrise(survey: Survey, cylinder: Cylinder, compressed_angle: Any = 0.0) -> Symmetrised:
    """The survey's halves or quarters, its middle taken as midspan. The angle is in its degrees."""
    angle = to_number("compressed_angle", compressed_angle, "count")
    if not isinstance(angle, float) or not math.isfinite(angle):
        raise InputError("compressed_angle", "must be one number, in degrees")
    _check_match(survey, cylinder)
    root_rt = math.sqrt(cylinder.radius * cylinder.net_thickness)
    half = cylinder.length / 2
    along, theta = (
        np.linspace(0, end, int(np.clip(_DENSITY * end * scale / root_rt, *_POINTS)))
        for end, scale in ((half, 1.0), (math.pi, cylinder.radius))
    )
    at_angles = around(np.radians(survey.angles), survey.deviation)
    heights = survey.heights - (survey.heights[0] + survey.heights[-1]) / 2
    # Beyond the readings the last section fades to nothing at the cylinder's end.
    fade = np.interp(along, [heights[-1], max(half, heights[-1]) + 1e-9], [1.0, 0.0])[:, None]
    if survey.length > (1 - _MISMATCH) * cylinder.length:
        fade = np.ones_like(fade)
    shapes = {}
    for side, sense in _SIDES.items():
        meridians = PchipInterpolator(heights, at_angles(math.radians(angle) + sense * theta))
        for end, way in (("upper", 1), ("lower", -1)):
            shapes[f"{end}, {side}"] = fade * meridians(way * np.minimum(along, heights[-1]))

    wall = np.array(list(shapes.values()))
    sides = wall.reshape(2, 2, *wall.shape[1:])
    if not cylinder.stiffeners:
        shapes = dict(zip(_SIDES, sides, strict=True))
    parts = [
        Part(name, shape / cylinder.net_thickness, _rms(sides - shape), np.abs(sides - shape).max())
        for name, shape in shapes.items()
    ]
    return Symmetrised(
        parts,
        _rms(wall),
        _rms(wall[::2] - wall[1::2]) / 2,
        _rms(wall[:2] - wall[2:]) / 2,
        _notes(survey, cylinder),
    )


def _rms(values: np.ndarray) -> float:
    return float(np.sqrt(np.mean(values**2)))


def _check_match(survey: Survey, cylinder: Cylinder) -> None:
    if not isinstance(survey, Survey):
        raise InputError("survey", "must be the result of cylcap.survey")
    if not isinstance(cylinder, Cylinder) or cylinder.shape or cylinder.traced:
        raise InputError("survey", "goes with one Cylinder, outside jit and grad")
    for name in ("radius", "thickness"):
        given, measured = getattr(cylinder, name), getattr(survey, name)
        if abs(given / measured - 1) > _MISMATCH:
            raise InputError(name, f"is {given:g} mm, but the survey's is {measured:.5g} mm")
    if survey.length > (1 + _MISMATCH) * cylinder.length:
        message = f"is {cylinder.length:g} mm, but the survey spans {survey.length:g} mm"
        raise InputError("length", f"{message}; give the whole length between the round ends")


def _notes(survey: Survey, cylinder: Cylinder) -> list[str]:
    notes = list(survey.warnings)
    if survey.length < (1 - _MISMATCH) * cylinder.length:
        share = f"{survey.length:g} of {cylinder.length:g} mm"
        notes.append(f"the survey covers {share}; it is centred, and fades out towards the ends")
    if cylinder.imperfection > 0:
        fix = "; give imperfection 0 to use the survey alone" if survey.resolves_dents else ""
        depth = f"{cylinder.imperfection:.3g} mm"
        notes.append(f"a weld depression of {depth} is added to the surveyed shape{fix}")
    return notes
