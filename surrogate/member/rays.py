"""A member's load factor along a ray of loads, from a model that learnt proportional solves.

A utilisation is 1 over a load factor. The solver's tube is straight, and a real member is bowed.
So the capacity closes at the column resistance, the lower bound counts the bow at every force, and
with a buckling length over the length the capacity counts it too, as in `interaction`.

The functions are pure and use only the operations that `estimates` lists.
"""

from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from typing import Any

from surrogate.arrays import Number, possibly
from surrogate.cylinder.groups import Groups
from surrogate.cylinder.loads import AXIAL, BENDING, MIXABLE, TENSILE, TINY, mix_of, with_mix
from surrogate.inference.baseline import (
    amplified,
    baselines,
    euler_load,
    euler_share,
    section_utilisation,
    utilisation,
)
from surrogate.inference.columns import PLATEAU, column_share
from surrogate.inference.domain import nearest
from surrogate.inference.estimates import (
    COLUMN,
    UNSOLVED_LOG_ODDS,
    Estimate,
    place,
    shell_estimate,
    surely,
)
from surrogate.inference.extrapolation import AXIAL_RESERVE, extrapolate
from surrogate.inference.features.mixes import with_shares
from surrogate.inference.interaction import BOW_BLEND, CLOSING_SLOPE
from surrogate.inference.model import Model
from surrogate.member.single_loads import distances, weight

Mix = Mapping[str, Number]

_NO_LOAD = dict.fromkeys(MIXABLE, 0.0)
# No wall hardens to this multiple of its squash load.
_STRONGEST = 2.0
# Keeps a resistance under the plastic one through rounding.
_UNDER_ONE = 1 - 1e-12
# For a capacity, and for its bounds, which start from that. A tension needs the most.
_SECANT_STEPS, _STEPS_TO_BOUND = 8, 5
# Of the utilisation by a growing load that is scaled to fail the tube at 1. A flatter or a shorter
# chord says nothing of where it reaches 1.
_LEAST_SLOPE, _SHORTEST_CHORD = 0.05, 1e-4
# A search that ends further than this from the surface claims no coverage.
_ON_SURFACE = 1e-3


class Tube:
    """Some cylinders as a model takes them, whatever their loads."""

    def __init__(
        self, model: Model, groups: Groups, coverage: float, xp: Any, hardens: bool = False
    ) -> None:
        """If it `hardens`, the model of a single load may take it past the plastic limit."""
        self.model, self.coverage, self.xp, self._hardens = model, coverage, xp, hardens
        self.groups = groups = with_mix(groups, _NO_LOAD)
        placed = place(model, groups, xp)
        self.trained, self.in_domain = placed.trained, placed.inside
        for _, used in model.unlearnt(groups):
            self.in_domain = xp.where(used, False, self.in_domain)
        self.of_trained = self.alone = baselines(placed.trained, model.analysis, xp)
        """The baseline of each load alone. Outside the domain it pays the usual margins."""
        self.optimism: Number = 1.0
        """What those margins take off, at the most."""
        self._gains: dict[str, Number] = {}
        if not surely(placed.inside):
            self._extrapolate(placed.actual, placed.inside)

    def _extrapolate(self, actual: Groups, inside: Any) -> None:
        xp, analysis, self.alone = self.xp, self.model.analysis, {}
        of_actual = baselines(actual, analysis, xp)
        for name, load in MIXABLE.items():
            own = self.of_trained[name]
            if name in self.model.singles:
                # That model's domain is the wider, so it knows better than a margin.
                near, far = self._single(name, self.trained), self._single(name, self.groups)
                low, high = own * far.capacity / near.capacity, own * far.upper / near.upper
            else:
                low, high = extrapolate(own, self.trained, actual, load.name, analysis, xp)
            if name in TENSILE:
                low, high = xp.minimum(low, of_actual[name]), of_actual[name]
            self.alone[name] = xp.where(inside, own, low)
            if name in self.model.mixes:
                self.optimism = xp.where(inside, 1.0, xp.maximum(self.optimism, high / low))

    def _single(self, name: str, groups: Groups) -> Estimate:
        return shell_estimate(self.model.singles[name], groups, self.coverage, self.xp)

    def inputs(self, mix: Mix, trained: Groups | None = None) -> Groups:
        """The nearest trained cylinder, under the same shares of the loads that the model knows."""
        known = {k: mix[k] / self.alone[k] * self.of_trained[k] for k in self.model.mixes}
        loaded = with_mix(trained or self.trained, _NO_LOAD | known)
        alone = self.of_trained if self.model.analysis == "gmnia" else None
        return with_shares(loaded, self.xp, alone)

    def straight(self, mix: Mix) -> Number:
        """The utilisation of the straight tube."""
        return self._joined(mix, self._learnt(mix))

    def _learnt(self, mix: Mix) -> Number:
        mean = self.model.ensembles["capacity"].mean(inputs := self.inputs(mix), self.xp)
        return self.xp.maximum(self._corrected(mix, inputs, mean[..., 0]), self._section(mix))

    def straight_and_width(self, mix: Mix) -> tuple[Number, Number]:
        """The same, and the factor by which each bound differs from it."""
        ensemble, xp = self.model.ensembles["capacity"], self.xp
        mean, error = ensemble.mean_and_error(inputs := self.inputs(mix), xp)
        half_width = self.model.half_width(self.trained, self.coverage, xp)
        learnt = xp.maximum(self._corrected(mix, inputs, mean[..., 0]), self._section(mix))
        return self._joined(mix, learnt), xp.exp(half_width * error[..., 0])

    def _section(self, mix: Mix) -> Number:
        if "m" not in self.model.analysis:
            return 0.0
        return section_utilisation(mix, self.groups, self.xp) / _UNDER_ONE

    def _joined(self, mix: Mix, learnt: Number) -> Number:
        """With no step to the model of a single load, as the other loads vanish."""
        near = distances(mix, self.groups) if self.model.singles else {}
        for name in (name for name in self.model.singles if possibly(near[name] < 1)):
            share = weight(near[name], self.xp) * mix[name] / self.alone[name]
            share = share / (sum(mix[x] / self.alone[x] for x in mix) + TINY)
            learnt = learnt / (1 + share * (self._gain(name) - 1))
            learnt = learnt if self._hardens else self.xp.maximum(learnt, self._section(mix))
        return learnt

    def _gain(self, name: str) -> Number:
        """A single load's capacity by its own model, over that by this one."""
        if name not in self._gains:
            own = self._single(name, self.groups).capacity if name == "moment" else self._unbowed
            self._gains[name] = self._learnt(_NO_LOAD | {name: own})
        return self._gains[name]

    def _corrected(self, mix: Mix, inputs: Groups, correction: Number) -> Number:
        """A load that the model never saw adds its whole share of a low resistance."""
        analysis, xp = self.model.analysis, self.xp
        of_euler = euler_share(mix, self.groups, analysis)
        learnt = utilisation(inputs, self.of_trained, of_euler, analysis, xp) * xp.exp(-correction)
        unknown = (
            mix[x] / (AXIAL_RESERVE * self.alone[x]) for x in mix if x not in self.model.mixes
        )
        return sum(unknown, learnt)

    @cached_property
    def wall(self) -> Number:
        """The axial capacity of a length that is too short to be a column."""
        xp, domain, trained = self.xp, self.model.domain, self.trained
        if "compression" not in self.model.mixes:
            return AXIAL_RESERVE * self.alone["compression"]
        if "compression" in self.model.singles:
            return self._single("compression", self.groups).capacity
        short = {**trained, "omega": xp.minimum(trained["omega"], COLUMN * trained["r_over_t"])}
        short = {**nearest({x: domain[x] for x in ("omega", "Omega", "length_over_r")}, short, xp)}
        inputs = self.inputs(_NO_LOAD | {"compression": self.alone["compression"]}, short)
        correction = self.model.ensembles["capacity"].mean(inputs, xp)[..., 0]
        alone = utilisation(inputs, self.of_trained, 0.0, self.model.analysis, xp)
        return self.alone["compression"] * xp.exp(correction) / alone

    @property
    def _unbowed(self) -> Number:
        return self.xp.minimum(self.wall, euler_load(self.groups))

    def as_member(self, force: Number, straight: Number) -> tuple[Number, Number]:
        """From the straight tube's utilisation, that of the capacity and that of the bowed tube."""
        if not possibly((force > 0) & may_bow(self.groups)) or self.model.analysis != "gmnia":
            return straight, straight
        xp, euler, longer = self.xp, euler_load(self.groups), self.groups["effective_length"]
        # Other loads, such as a pressure inside, may let the wall carry more than it does alone.
        wall = xp.maximum(self.wall, force / straight)
        unbowed = xp.maximum(self._unbowed, force / straight)
        column = force / xp.minimum(wall * column_share(wall, self.groups, xp), unbowed)
        rest = xp.maximum(straight - force / unbowed, 0.0)
        bowed = amplified(column, rest, force / euler * (xp.maximum(longer, 1.0) ** 2 - 1), xp)
        blend = xp.minimum(xp.maximum((longer - 1) / BOW_BLEND, 0.0), 1.0)
        closing = column + rest / CLOSING_SLOPE
        return xp.maximum(straight + blend * (bowed - straight), closing), bowed

    def is_unsolved(self, mix: Mix) -> Any:
        """Whether the solver found no load factor for the trained cases near each one."""
        if "unsolved" not in self.model.ensembles:
            return False
        odds = self.model.ensembles["unsolved"].mean(self.inputs(mix), self.xp)
        return odds[..., 0] > UNSOLVED_LOG_ODDS

    def column_reduction(self) -> Number:
        return column_share(self.wall, self.groups, self.xp)

    def along(self, mix: Mix) -> Estimate:
        """The factor on the whole mix."""
        straight, width = self.straight_and_width(mix)
        value, bowed = self.as_member(mix["compression"], straight)
        upper = self.optimism * width / straight
        return self._claimed(mix, 1 / value, 1 / (bowed * width), upper, self.in_domain)

    def holding(self, held: Mix, growing: Mix) -> Estimate:
        """The factor on the `growing` loads, beside the `held` ones. It is 0 if those are too much.

        Each bound is where the line of loads crosses that bound of the whole surface.
        """
        xp, unit = self.xp, 1 / self.straight(growing)

        def mix_at(x: Number) -> Mix:
            return {name: held[name] + x * unit * growing[name] for name in held}

        def member(x: Number) -> tuple[Number, Number, Number]:
            mix = mix_at(x)
            straight = at_rest if x is start else self.straight(mix)
            return *self.as_member(mix["compression"], straight), straight

        start, at_rest = 0.0, self.straight(held)
        guess = xp.sqrt(xp.maximum(1 - member(start)[0], _SHORTEST_CHORD**2))
        if possibly(pulled := (held["tension"] > 0) & (growing["moment"] > 0)):
            # A tension adds the moment that takes its stress away, until the section is plastic.
            force, moment = held["tension"], unit * growing["moment"] + TINY
            share = xp.minimum(force / AXIAL.plastic(self.groups), 1 - _SHORTEST_CHORD)
            plastic = BENDING.plastic(self.groups) * (1 - share**2) / moment
            relieved = guess + force * self.groups["r_over_t"] / 2 / moment
            guess = xp.where(pulled, xp.minimum(plastic, relieved), guess)
        value = _crossing(lambda x: member(x)[0], start, guess, _SECANT_STEPS, xp)
        straight, width = self.straight_and_width(mix := mix_at(value))
        near = start, xp.where(value > 0, value, guess), _STEPS_TO_BOUND, xp
        lower = _crossing(lambda x: member(x)[1] * width, *near)
        upper = _crossing(lambda x: member(x)[2] / (width * self.optimism), *near)
        miss = self.as_member(mix["compression"], straight)[0] - 1
        lower = xp.minimum(lower, value)
        found = abs(miss) < _ON_SURFACE
        value = xp.where(miss < _ON_SURFACE, value, lower)
        ends = unit * value, unit * lower, unit * xp.maximum(upper, value)
        return self._claimed(mix, *ends, xp.where(found & (value > 0), self.in_domain, False))

    def _claimed(
        self, mix: Mix, value: Number, lower: Number, upper: Number, in_domain: Any
    ) -> Estimate:
        xp, unsolved = self.xp, self.is_unsolved(mix)
        longer = (self.groups["effective_length"] > 1) & (mix["compression"] > 0)
        value, lower = (xp.where(unsolved, 0.0, end) for end in (value, lower))
        return Estimate(value, lower, upper, xp.where(longer | unsolved, False, in_domain))


def may_bow(groups: Groups) -> Any:
    """False where no force can make the tube a column, which spares a run of the network."""
    length, strongest = groups["effective_length"], _STRONGEST * AXIAL.plastic(groups)
    return (length**2 * strongest > PLATEAU**2 * euler_load(groups)) | (length > 1)


def load_factor(model: Model, groups: Groups, coverage: float, xp: Any) -> Estimate:
    """On the groups' loads. As in `check --solve`, an internal pressure earns no credit for
    growing, and none against an external one."""
    tube = Tube(model, groups, coverage, xp)
    found = tube.along(mix_of(at_collapse(groups, 1.0, xp)))
    for other, counts in _with_internal_pressure(tube, mix_of(groups)):
        found = _least(found, other, counts, xp)
    return found


def capacity(model: Model, groups: Groups, coverage: float, xp: Any) -> tuple[Estimate, Number]:
    """Under the cylinder's own load with its axial force held, and its column curve's share."""
    tube, growing = Tube(model, groups, coverage, xp, hardens=True), _unit_load(groups, xp)
    if possibly((groups["axial_stress"] < 0) | (groups["axial_stress"] > 0)):
        found = tube.holding(mix_of(groups), growing)
    else:
        found = tube.along(growing)
    pressed = groups[f"under_{AXIAL.name}"]
    return found, xp.where(pressed, tube.column_reduction(), 1.0) if possibly(pressed) else 1.0


def at_collapse(groups: Groups, value: Number, xp: Any) -> dict[str, Number]:
    """The groups with the loads at this load factor, or at this capacity if they have no moment."""
    mix = mix_of(groups)
    if "moment" not in groups:
        return with_mix(groups, {k: mix[k] + value * x for k, x in _unit_load(groups, xp).items()})
    mix["internal_pressure"] = xp.where(mix["external_pressure"] > 0, 0.0, mix["internal_pressure"])
    shear = {"shear": value * groups["shear"]} if "shear" in groups else {}
    return with_mix(groups, {name: value * x for name, x in mix.items()}) | shear


def _unit_load(groups: Groups, xp: Any) -> Mix:
    return _NO_LOAD | {
        name: xp.where(groups[f"under_{load.name}"], 1.0, 0.0)
        for name, load in MIXABLE.items()
        if name not in TENSILE
    }


def _with_internal_pressure(tube: Tube, mix: Mix) -> Iterator[tuple[Estimate, Any]]:
    """The further analyses that it calls for, each with the cases for which it counts."""
    inside, alone = mix["internal_pressure"] > 0, {**mix, "external_pressure": 0.0}
    if possibly(both := inside & (mix["external_pressure"] > 0)):
        yield tube.along(alone), both
    others = {**alone, "internal_pressure": 0.0}
    if possibly(loaded := inside & (sum(others.values()) > 0)):
        held = tube.holding(_NO_LOAD | {"internal_pressure": mix["internal_pressure"]}, others)
        # A wall that cannot hold the pressure at all has shown that as it grew.
        yield held, loaded & (held.capacity > 0)


def _least(first: Estimate, second: Estimate, counts: Any, xp: Any) -> Estimate:
    ends = (xp.where(counts, xp.minimum(a, b), a) for a, b in zip(first[:3], second, strict=False))
    value, lower, upper = ends
    return Estimate(value, lower, upper, xp.where(counts, second.in_domain, True) & first.in_domain)


def _crossing(
    utilisation_at: Callable[[Number], Number], start: float, x: Number, steps: int, xp: Any
) -> Number:
    """The multiple of a growing load at which the utilisation reaches 1, by a secant method from
    `x` that keeps to its bracket. Alone, the load would reach it at about 1."""
    before, at_before = start, utilisation_at(start)
    fails = at_before >= 1
    slope, low, high = 1.0, 0.0, 1e9
    for _ in range(steps):
        at = utilisation_at(x)
        low, high = xp.where(at < 1, x, low), xp.where(at < 1, high, x)
        apart = abs(x - before) > _SHORTEST_CHORD
        chord = (at - at_before) / xp.where(apart, x - before, 1.0)
        slope, before, at_before = xp.where(apart, xp.maximum(chord, _LEAST_SLOPE), slope), x, at
        x = xp.minimum(x + (1 - at) / slope, 2 * x + 0.25)
        x = xp.where((x < low) | (x > high), (low + high) / 2, x)
    return xp.where(fails, 0.0, x)
