"""The path followers' settings, each with its reason.

Loads, arc lengths and eigenvalues are in units of the load parameter, which is near 1 when the wall
yields or buckles. The relative slope of a path is d log load / d log arc length: 1 where it is
straight, and 0 at a limit point. Changing any of these moves capacities: raise `SOLVER_VERSION`.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Corrector:
    """When a state counts as being in equilibrium."""

    energy_tolerance: float = 1e-5
    """Energy of the last correction, over that of the wall round the buckle. The correction is
    still applied, so this bounds only the error of the stiffness."""
    tightening: float = 10.0
    """Near buckling the tolerance is this times the square of the relative eigenvalue..."""
    tightest: float = 1e-4
    """...but no less than this share of itself."""
    move_tolerance: float = 0.05
    """Length of the last correction, over the step. Where points yield or unload, a correction of
    little energy can still move the state far."""
    roughness: float = 0.005
    """Added to the step, over the arc: yielding of single points roughens the path so finely."""
    old_tangent_safety: float = 2.0
    """An old tangent is stiffer than the new one, so it makes an error look smaller than it is."""
    near_equilibrium: float = 100.0
    """Within this multiple of the tolerance, a state's instability is that of the path."""
    reuses: int = 10
    """Iterations on one factorisation. Each costs a tenth of a new one."""
    tries: int = 5
    """Factorisations for one step, after which a shorter step is the better bet."""
    first_tries: int = 15
    """The state under the held loads is found in one step, however hard that is."""
    cycling_tries: int = 2
    """After this many, Newton's method is cycling between two sets of yielding points."""
    cycle_damping: float = 0.5
    """Half a correction lands between the two states of such a cycle."""
    cycle_leniency: float = 8.0
    """A small cycle that lasts is accepted: the tolerance grows by this at each of two tries."""


@dataclass(frozen=True)
class StepControl:
    """How long a step along the arc may be, so that it passes over no critical point."""

    first: float = 0.2
    """Well short of yield and of buckling."""
    resumed_gain: float = 0.008
    """A path that is taken up again is near its limit point, so its first step aims at this share
    of the load..."""
    resumed_longest: float = 0.04
    """...and is no longer than this."""
    longest: float = 0.35
    """Over the arc so far, or over 1. Plastic flow is integrated to about 0.1 % with it."""
    share_in_dip: float = 0.4
    """Of the longest, near a kink: the steps must be short enough to see the slope's dip."""
    shortest: float = 1e-7
    """A path that needs less has been lost."""
    growth: float = 2.5
    """The most by which a step may exceed the last."""
    growth_after_cutback: float = 1.2
    approach: float = 0.88
    """Share of the predicted distance to a zero eigenvalue that one step may cover."""
    remote_eigenvalue: float = 5.0
    """Above this, over the load, the eigenvalue falls by yielding and foretells no buckle."""
    least_eigenvalue_share: float = 0.06
    """Of the eigenvalue, that a long step may leave: half of what `approach` aims at. A long
    plastic step softens the tangent by its length alone, and would feign a buckle."""
    long_step: float = 0.12
    """Over the arc, for that rule."""
    slope_change_target: float = 0.06
    """Change of slope times the step, over the load: what interpolation between steps may hide."""
    slope_change_limit: float = 0.3
    drift_target: float = 0.3
    """Distance from the predicted to the corrected state, over the step."""
    drift_limit: float = 0.7
    """A jump to another branch changes the wall's shape by far more than this."""
    greatest_drift: float = 3 * 0.7
    """At a corner that hides no load, and while Newton's method is still converging."""
    drift_in_collapse: float = 0.3 / 4
    """The most that counts in a geometrically linear analysis, so that it shortens no step."""
    cutback: float = 0.4
    """Share of a rejected step to try next."""
    unstable_cutbacks: tuple[float, float] = (0.2, 0.5)
    """The range of that share when it is read off the eigenvalue of an unstable state."""
    secant_shares: tuple[float, float] = (0.1, 0.9)
    """The range of a step towards a falling state, so that the bracket shrinks at either end."""
    towards_unstable: float = 0.55
    """Share of the way to an unstable state, which has no slope to interpolate."""
    least_before_falling: float = 0.2
    """Of the last step. What failed on a long step may pass on a short one, so a failed state
    ahead slows the steps and does not stop them."""
    least_before_unstable: float = 0.6
    predictor_curvature: float = 0.5
    """The most radians that the predictor extrapolates: past a corner the last curvature says
    little about the next."""
    past_rotation: float = 0.005
    """Of the limit on the rotation of an opening's edge, by which a step aims to pass it."""
    most_iterations: int = 300
    """Ten times what a hard case takes."""


@dataclass(frozen=True)
class CriticalPoints:
    """How the end of the path is recognised."""

    load_tolerance: float = 6e-4
    """The path ends once the load still to be gained is under this share; that is extrapolated."""
    flat: float = 3e-3
    """A relative slope that counts as a limit point. It bounds the error of the gradient there."""
    steep: float = 0.1
    """A path that ends while steeper than this ends at a bifurcation."""
    limit_point_reach: float = 0.08
    """Over the arc. A flat path has ended if its slope would reach zero within this."""
    failure_reach: float = 0.02
    """Over the arc. A failed step this short brackets the critical point."""
    singular_eigenvalue: float = 0.02
    """Over the load. One this small is a bifurcation, even if it recovers."""
    buckling_eigenvalue: float = 0.4
    """Over the load. Below it, a dip in the slope is a buckle and not plastic flow."""
    recovery: float = 1.25
    """Of slope and eigenvalue, to confirm a kink; single points that yield cause less."""
    recovery_length: float = 0.5
    """Over the step into the dip. Shortening a plastic step stiffens the tangent, so the recovery
    must last some way."""
    plastic_tolerance: float = 2e-3
    """A path this close to the plastic limit has reached it. Without hardening it never would."""
    plateau_power: float = 1.5
    """A perfectly plastic path's shortfall from its limit dies away as the arc to minus this."""


@dataclass(frozen=True)
class Stability:
    """The search for the lowest buckling eigenvalue."""

    lanczos_steps: int = 4
    """Enough from the last step's mode, which is close."""
    fresh_share: float = 0.4
    """Of new content in the start of each search, so that a mode that overtakes is found."""


@dataclass(frozen=True)
class Descent:
    """Minimising the incremental energy at a fixed load parameter."""

    evaluations: int = 16
    """Of the energy between factorisations, which cost about as much as this many."""
    sufficient_decrease: float = 1e-4
    """Armijo's constant, at its customary value."""
    least_curvature: float = 0.05
    """Over the preconditioner's. Below it the energy is taken to be still falling..."""
    extension: float = 3.0
    """...and the next move is this much longer."""
    backtracking: tuple[float, float] = (0.1, 0.5)
    """The customary range of a move that is shortened by parabolic interpolation."""
    shifts: tuple[float, ...] = (0.0, 0.03, 0.15, 0.75, 4.0)
    """Tensions, over the unit stress, tried in order to make a stiffness positive definite."""
    perturbation: float = 0.03
    """Over t: the push along the buckling mode that starts an unstable state on its way down."""


@dataclass(frozen=True)
class UltimateLoad:
    """Bracketing a stiffened shell's highest load. Rotations are over their limit."""

    drop: float = 0.3
    """A wall that has lost this share of the load, slowly or in a snap, does not regain it before
    the rotation limit. A path is followed through any smaller loss."""
    patience: float = 0.5
    """Nor does one that stays below its highest load for this further share of its parameter."""
    bracket: float = 0.01
    """A step that ends in a fall is halved until it could gain under this share of the load..."""
    shortfall_share: float = 0.25
    """...plus this share of what it lacks of the highest. The buckles that a snap leaves depend on
    where it starts, so one is located even if it cannot be the highest load itself."""
    longest_to_collapse: float = 0.04
    """Over the load parameter. A collapse ends the path only in a step no longer than this, along
    whose tangent the load changes by less than the bracket."""
    hidden_snap: float = 0.02
    """A step that gains this share of the load less than its two slopes predict is halved too."""
    sharp_bend: float = 0.25
    """So is one that loses this share of the secant's slope. The load near a sharp peak would
    otherwise depend on where the steps happen to fall."""
    least_gain: float = 0.2
    """So is one that gains less than this share of what its slope predicted."""
    greatest_rotation_step: float = 0.25
    """So is one that adds this much rotation: it may land on a stronger pattern of buckles than
    the one that the wall would fall into."""
    rotation_step: float = 0.1
    """What a step aims to add. The error of plastic flow over a longer one varies so quickly with
    the inputs that it spoils the gradient."""
    rotation_aim: float = 0.6
    """A buckle grows ever faster, so a step aims at this share of the rotation that is left..."""
    rotation_aim_lead: float = 0.1
    """...or, near the limit, at the present rotation plus this, as a share of what is left."""
    least_rotation_rate: float = 0.01
    """Keeps the distance to the rotation limit finite."""
    overshoot: float = 1.15
    """A state within this factor of the rotation limit is carried to it along its tangent..."""
    near_limit: float = 0.4
    """...once the load that this adds is under this share of the bracket."""
    longest: float = 0.25
    """Step of the load parameter."""
    softened: tuple[float, float] = (0.95, 0.5)
    """Where the slope is under the first share of the secant's, the wall is yielding or buckling,
    and the longest step is times the second."""
    longest_growth: float = 0.7
    """Far into yielding, the longest step is times this share of the load parameter."""
    growth_by_tries: tuple[float, ...] = (2.5, 1.5, 1.0, 0.7)
    """On the last step, by the further factorisations that it took."""
    falling_step: float = 0.08
    """Over the load parameter. Past a peak the steps need only show whether the load recovers."""
    shortest: float = 0.02
    """Over the load parameter: the least that the rate of rotation may ask for."""
    shortest_at_limit: float = 1e-3
    level_slope: float = 0.15
    """A path that is lost at a relative slope under this has all but reached its highest load."""
    tries: int = 10
    """Factorisations for one step; finding a new pattern of buckles takes several."""
    snap_tries: int = 30
    """The same for a step that cannot be shortened, and so has the whole snap to go through."""
    level_tries: int = 3
    """Further descents from a stiffness that has no factor, once the path has levelled. Such a wall
    is mostly folding for good, which descent follows only slowly."""
    leniency: float = 10.0
    """On the corrector's energy tolerance, for a long step, which only leads the way. A short
    one could otherwise come to rest just beyond a limit point."""
    least_parameter: float = 1e-3
    """Welding leaves a small load of either sign at rest. A path that ends below this stalled."""


CORRECTOR, STEP, CRITICAL = Corrector(), StepControl(), CriticalPoints()
STABILITY, DESCENT, ULTIMATE = Stability(), Descent(), UltimateLoad()
