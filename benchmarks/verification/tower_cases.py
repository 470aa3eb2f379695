"""The towers that the whole shell is measured on, each as a table and the keywords of its loads."""

from typing import Any

import numpy as np

Case = tuple[dict[str, Any], dict[str, Any]]


def strakes(lengths: Any, diameters: Any, walls: Any) -> dict[str, Any]:
    """In mm, from the base up. The outer diameters are at the joints, the two ends included."""
    return {
        "L [mm]": list(np.broadcast_to(lengths, len(walls))),
        "OD bottom [mm]": list(diameters[:-1]),
        "OD top [mm]": list(diameters[1:]),
        "t [mm]": list(walls),
    }


CASES: dict[str, Case] = {
    "A tapered mast": (
        strakes(1500, [1600, 1500, 1400, 1300, 1200], [10, 8, 8, 6]),
        {"fy": 355, "quality": "B", "axial_force": 800, "shear": 350, "moment": 1200},
    ),
    "A thin stack with a cone and a flange": (
        strakes([1200, 1500, 1200, 1200], [2600, 2600, 2300, 2300, 2300], [7, 6, 5, 5]),
        {"fy": 460, "quality": "C", "axial_force": 600, "shear": 300, "moment": 2500}
        | {"flanges": [2700]},
    ),
}
# Sadowski and others (2023), with the loads at the top of its last strake.
EIGHT_MW: Case = (
    strakes(
        [3039, 2368, 2067, 2068, 2621, 2630, 2639, 2648, 2657, 2416, 2675, 2684, 2569, 2319],
        [5517, 5516, 5516, 5515, 5515, 5378, 5240, 5101, 4962, 4822, 4696, 4556, 4414, 4279, 4158],
        [17, 16, 16, 15, 15, 15, 15, 15, 14, 14, 14, 14, 13, 13],
    ),
    {"fy": 345, "E": 210000, "quality": "B", "axial_force": 4000, "shear": 1760, "moment": 34056},
)
TALL: Case = (
    strakes(3000, np.linspace(7000, 4200, 41), np.linspace(40, 20, 40).round()),
    {"fy": "S355", "flanges": "24m,48m,72m,96m"}
    | {
        "loads": {
            "axial force [kN]": [5500, 5500, 5000, 4500],
            "shear [kN]": [1500, 900, 1200, 600],
            "moment [kNm]": [8000, 30_000, 20_000, 12_000],
        }
    },
)


def random_tower(rng: np.random.Generator) -> Case:
    """Cans of 2 to 3 m, with walls that roughly follow the moment, and loads that stress them."""
    count, base = int(rng.integers(5, 21)), rng.uniform(2000, 7000)
    lengths = rng.uniform(2000, 3000, count)
    elevation = np.r_[0, np.cumsum(lengths)]
    start = elevation[rng.integers(0, count // 2)]
    narrowing = min(rng.uniform(0, 0.4) * base, 0.06 * (elevation[-1] - start))
    diameters = np.interp(elevation, [start, elevation[-1]], [base, base - narrowing])
    wall = base / 2 / np.exp(rng.uniform(np.log(50), np.log(330)))
    at_top = rng.uniform(0.1, 0.7)
    moments = at_top + (1 - at_top) * (1 - elevation[:-1] / elevation[-1])
    needed = (moments * (base / diameters[:-1]) ** 2) ** 0.7
    walls = np.round(wall * np.maximum(needed, 0.55) * rng.uniform(0.95, 1.1, count), 1)
    moment = 150e-6 * np.pi * (base / 2) ** 2 * wall
    flanges = rng.choice(elevation[2:-2], rng.integers(0, 3), replace=False) if count > 5 else []
    return strakes(lengths, diameters, walls), {
        "fy": rng.choice([275, 355, 460]),
        "quality": str(rng.choice(["A", "B", "C"])),
        "moment": at_top * moment,
        "shear": (1 - at_top) * moment / (1e-3 * elevation[-1]),
        "axial_force": rng.uniform(0, 30e-3) * np.pi * base * wall,
        "flanges": flanges,
    }
