"""A stand-in for proportional solves, and a design space of it."""

import numpy as np

from surrogate.cylinder.loads import MIXABLE, mix_of
from surrogate.inference.baseline import section_utilisation

SPACE = """
format = 3
load = "mixed"
count = 1200
[cases]
calibration = 150
test = 250
adaptive = 0
audit = 0
cans = 150
[loads]
moment = 0.8
compression = 0.5
tension = 0.25
external_pressure = 0.4
internal_pressure = 0.25
torque = 0.5
[vary]
r_over_t = { min = 25, max = 400, scale = "log" }
omega = { min = 8, max = { Omega = 1.5 }, scale = "log" }
delta_over_t = { min = 0.001, max = { delta_over_root_rt = 0.1 }, scale = "sqrt" }
[fixed]
fy = 355
[rrd]
gnia = 150
mnia = 130
curves = 35
[training]
members = 2
width = 16
depth = 2
steps = 1000
"""


def truth(groups, analysis="gmnia"):
    """A tension or an internal pressure stiffens the wall, and uses up some of its strength."""
    mix, depth = mix_of(groups), groups["delta_over_t"] / groups["r_over_t"] ** 0.5
    elastic = {name: x / MIXABLE[name].critical(groups) for name, x in mix.items()}
    plastic = {name: x / MIXABLE[name].plastic(groups) for name, x in mix.items()}
    along = elastic["moment"] + elastic["compression"]
    stiffening = elastic["tension"] + 0.01 * elastic["internal_pressure"]
    relief = 1 + 0.5 * np.tanh(stiffening / (along + 1e-30))
    around = np.hypot(elastic["external_pressure"], elastic["torque"])
    buckling = np.hypot(along * (1 + 20 * depth) / relief, around * (1 + 6 * depth))
    force = plastic.pop("compression") + plastic.pop("tension")
    plastic["moment"] = plastic["moment"] / 2 + np.hypot(plastic["moment"] / 2, force)
    yielding = (1 + depth) * np.sqrt(sum(x**2 for x in plastic.values()))
    both = (buckling**3 + (yielding / 1.05) ** 3) ** (1 / 3)
    both = np.maximum(both, section_utilisation(mix, groups, np))
    return 1 / {"gnia": buckling, "mnia": yielding, "gmnia": both}[analysis]


def solver(groups, load, analysis, refine, device):
    factor = truth(groups, analysis)
    return {"capacity": factor, "status": np.zeros(len(factor), int), "mode": 1}
