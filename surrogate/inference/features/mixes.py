"""What the networks see of a mix of loads: its direction, and never its size.

As with every feature, none may ever be changed.
"""

from collections.abc import Callable, Mapping
from typing import Any

from surrogate.arrays import Number
from surrogate.cylinder.groups import Groups
from surrogate.cylinder.loads import MIXABLE, TINY, mix_of
from surrogate.inference.baseline import baselines, euler_load

SHARES = tuple(f"{name}_of_mix" for name in MIXABLE)
"""Each load over its own baseline, as a share of the sum of them all."""
STRESS_SHARES = tuple(f"{name}_of_stress" for name in MIXABLE)
"""The same by their membrane stresses. These stay the same along a capacity curve."""
LONG_WAVES = (0.1, 0.3)
"""The range of `long_wave_share` over which the solver's worst form takes in the buckling mode of
the pressure and the torque."""


def with_shares(
    groups: Groups, xp: Any, alone: Mapping[str, Number] | None = None
) -> dict[str, Number]:
    """The groups, with what the features read of their loads. `alone` spares their `baselines`."""
    mix, alone = mix_of(groups), alone or baselines(groups, "gmnia", xp)
    stresses = stresses_of(mix, groups)
    shares = [mix[name] / alone[name] for name in mix]
    total, stress = sum(shares) + TINY, sum(stresses.values()) + TINY**2
    of_euler = mix["compression"] / euler_load(groups)
    return {
        **groups,
        **{name: share / total for name, share in zip(SHARES, shares, strict=True)},
        **{name: x / stress for name, x in zip(STRESS_SHARES, stresses.values(), strict=True)},
        "euler_share": of_euler / (total + of_euler),
        "long_wave_share": long_wave_share(stresses, groups, xp),
    }


def stresses_of(mix: Mapping[str, Number], groups: Groups) -> dict[str, Number]:
    """The peak membrane stress of each load, over E."""
    return {name: x / MIXABLE[name].section_modulus(groups["r_over_t"]) for name, x in mix.items()}


def long_wave_share(stresses: Mapping[str, Number], groups: Groups, xp: Any) -> Number:
    """How near the pressure or the torque is to buckling the wall, over how near all the loads are
    to failing it. It is the solver's measure, by which a class's worst form is chosen."""
    r, omega = groups["r_over_t"], groups["omega"] / (groups.get("rings", 0.0) + 1)
    bending, shear, hoop = stresses["moment"], stresses["torque"], stresses["external_pressure"]
    long = r * xp.maximum(shear * xp.sqrt(omega) / 0.75, hoop / xp.maximum(0.92 / omega, 0.275 / r))
    compression = bending + stresses["compression"] - stresses["tension"]
    buckling = xp.maximum(long, compression * r * xp.sqrt(3 - 3 * groups["nu"] ** 2))
    along = bending + stresses["compression"] + stresses["tension"]
    greatest = xp.maximum(xp.maximum(along, hoop + stresses["internal_pressure"]), 3**0.5 * shear)
    return long / xp.sqrt(buckling**2 + (greatest / groups["fy_over_E"]) ** 2 + TINY**2)


def _read(name: str) -> Callable[[Groups, Any], Number]:
    return lambda g, xp: g[name]


MIX_FEATURES: dict[str, Callable[[Groups, Any], Number]] = {
    **{name: _read(name) for name in (*SHARES, *STRESS_SHARES, "euler_share", "long_wave_share")},
    "mode_depth": lambda g, xp: xp.minimum(
        xp.maximum(g["long_wave_share"], LONG_WAVES[0]), LONG_WAVES[1]
    ),
    # What is left of the compression on the bent side, under a tension.
    "net_compression": lambda g, xp: xp.maximum(
        g["moment_of_stress"] + g["compression_of_stress"] - g["tension_of_stress"], 0.0
    ),
}
