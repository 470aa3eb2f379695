"""A cylinder's resolution levels under an imposed deformation. Each is one compilation."""

from typing import NamedTuple

from jax import Array

from solver_jax.arrays import namespace
from solver_jax.discretisation.band import (
    MOST_FUNCTIONS,
    band_of,
    is_too_sparse,
    least_core_waves,
    least_waves,
)
from solver_jax.discretisation.plan import Level
from solver_jax.mechanics.loads import Load
from solver_jax.mechanics.stringer_layout import are_smeared, edge_angle
from solver_jax.shell import Analysis, Shell


class Refinement(NamedTuple):
    """Levels from coarse to fine, and the largest r/t that each can start on.

    A basis that misses the buckle's wave number gives no sign of it, so a case never starts below
    the level that holds those waves.
    """

    levels: tuple[Level, ...]
    reach: tuple[float, ...]

    @property
    def stiffened(self) -> bool:
        return self.levels[0].lines > 0

    def over_full_length(self) -> "Refinement":
        doubled = (x._replace(elements=2 * x.elements, full_length=True) for x in self.levels)
        return self._replace(levels=tuple(doubled))


_ANY = float("inf")
BENDING = Refinement(
    (
        Level(10, 16, 13, 5),
        Level(14, 20, 15, 5),
        Level(19, 28, 19, 5),
        Level(27, 40, 28, 7),
        Level(36, 52, 38, 7),
    ),
    (80, 380, 1300, 5000, 15000),
)
AXIAL = Refinement((Level(1, 1, 36, 8), Level(1, 1, 64, 8), Level(1, 1, 128, 12)), (_ANY,) * 3)
# Gauss's rule needs 8 layers to give the plastic moment of the wall to about 1 %.
COLLAPSE = Refinement(
    (Level(7, 16, 12, 8, "collapse"), Level(12, 24, 26, 12, "collapse")), (_ANY,) * 2
)
# A plastic limit has no buckle, and so needs none of the waves between the stringers.
STIFFENED_COLLAPSE = COLLAPSE._replace(
    levels=tuple(level._replace(lines=32) for level in COLLAPSE.levels)
)
_SURVEY_LEVELS = (Level(22, 32, 20, 5, "survey"), Level(34, 48, 32, 5, "survey"))
SURVEY = Refinement(_SURVEY_LEVELS, (500, 2000))
# With no one meridian to crowd at, the same functions reach fewer waves.
SURVEY_ALL_ROUND = Refinement(_SURVEY_LEVELS, (300, 900))
STIFFENED = Refinement(
    (
        Level(25, 38, 12, 5, lines=7),
        Level(35, 53, 13, 5, lines=13),
        Level(47, 71, 14, 5, lines=24),
        Level(61, 92, 20, 5, lines=24),
        Level(MOST_FUNCTIONS, 110, 28, 5, lines=32),
    ),
    (_ANY,) * 5,
)
# Under a weld depth over t of the first number, which decays over the second in (r/t)(fy/E) and
# ends at the third, the mirror at midspan may cost over 0.1 %. They bound a survey of both models.
_ONE_SIDED = 0.55, 0.3, 0.7
_COARSE_STIFFENED, _FINE_STIFFENED = STIFFENED.levels[:2], STIFFENED.levels[3:]


def refinement_for(load: Load, analysis: Analysis, surveyed: bool, stiffened: bool) -> Refinement:
    """The levels that suit this kind of case."""
    if stiffened and analysis == "mna":
        return STIFFENED_COLLAPSE
    if stiffened:
        return Refinement(_FINE_STIFFENED, STIFFENED.reach[3:]) if surveyed else STIFFENED
    if surveyed:
        return SURVEY_ALL_ROUND if load.axisymmetric else SURVEY
    if load.axisymmetric:
        return AXIAL
    return COLLAPSE if analysis in ("mna", "mnia") else BENDING


def needs_full_length(shell: Shell, load: Load, analysis: Analysis) -> Array:
    """Whether the wall may buckle antisymmetrically about midspan.

    A pair of welds may. So may a bent wall that yields before a shallow weld has folded: it starts
    to fold on one side. A geometrically linear analysis has no such mode.
    """
    xp, stockiness = namespace(shell), shell.r_over_t * shell.fy_over_E
    depth, decay, thinnest = _ONE_SIDED
    shallow = xp.abs(shell.delta_over_t) < depth * xp.exp(-xp.abs(stockiness) / decay)
    one_sided = shallow & (stockiness < thinnest) & (analysis == "gmnia" and not load.axisymmetric)
    return (one_sided | (shell.weld_position > 0)) & (analysis in ("gmnia", "gnia"))


def first_level(refinement: Refinement, shell: Shell, load: Load) -> Array:
    """The level that each case starts on: one past the last if none reaches it."""
    xp = namespace(shell)
    if refinement.stiffened and refinement != STIFFENED_COLLAPSE:
        return _first_stiffened_level(refinement, shell, load)
    by_waves = xp.sum(shell.r_over_t[..., None] > xp.array(refinement.reach), -1)
    features = _has_features(shell)
    if refinement not in (BENDING, BENDING.over_full_length()):
        return xp.maximum(by_waves, features.astype(int))
    # In a nearly perfect elastic wall an edge may buckle first, and needs elements of its own.
    nearly_perfect = xp.abs(shell.delta_over_t) < 0.025 + 0.1 * shell.pinned
    medium = (shell.omega > 25) & (shell.omega < shell.r_over_t)
    features |= nearly_perfect & medium & (shell.fy_over_E * shell.r_over_t > 0.45)
    return xp.maximum(by_waves, 2 * features)


def _first_stiffened_level(refinement: Refinement, shell: Shell, load: Load) -> Array:
    xp = namespace(shell)
    levels, top = refinement.levels, len(refinement.levels) - 1
    bands = [band_of(shell, load, level.functions) for level in levels]
    by_waves = sum(band.outer_waves < least_waves(shell) for band in bands)
    by_lines = sum(are_smeared(shell, level.lines) for level in levels)
    by_level = list(zip(bands, levels, strict=True))
    coarse = [band for band, level in by_level if level in _COARSE_STIFFENED]
    usual = [band for band, level in by_level if level not in _FINE_STIFFENED]
    # Whether a finer level has enough waves is left to the resolution check.
    by_core = sum(band.core_waves < least_core_waves(shell, load) for band in coarse)
    by_pitch = sum(is_too_sparse(shell, load, band) for band in usual)
    by_elements = _has_features(shell) * sum(level.elements < 20 for level in levels)
    needs = [by_waves, xp.minimum(by_lines, top), by_core, by_pitch, by_elements]
    level = xp.stack(xp.broadcast_arrays(*needs)).max(0)
    # The last level smears stringers too many for its lines. If no bare wall is compressed, the
    # waves are then long; `resolution` refuses the answer if a panel would have buckled.
    arc = edge_angle(shell) + shell.spacing / shell.r_over_t
    return xp.where((by_lines > top) & (arc > load.compressed_arc), top, level)


def _has_features(shell: Shell) -> Array:
    """A step or an offset weld adds a place where the wall bends, which takes elements."""
    return (shell.end_fraction > 0) | (shell.weld_position > 0)
