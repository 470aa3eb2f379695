"""Many cylinders at once, from arrays and from a pandas frame: python examples/embed_arrays.py"""

import numpy as np
import pandas as pd

import cylcap

# The thinnest wall whose lower bound carries 3000 kN·m, for each of three steels.
walls, steels = np.arange(4.0, 12.1, 0.5), np.array([[275], [355], [460]])
grid = cylcap.predict(cylcap.Cylinder(radius=750, thickness=walls, length=3000, fy=steels))
enough = grid.in_domain & (grid.lower >= 3000)
for fy, wall in zip(steels.flat, np.where(enough, walls, np.inf).min(axis=1), strict=True):
    print(f"fy = {fy} MPa needs {wall} mm")

# A frame's headers may be aliases with units. A bad row gets an error, and the rest are computed.
frame = pd.DataFrame(
    {"name": ["base", "top", "typo"], "OD [m]": [4.3, 3.2, 3.2], "t": [30, 14, -14]}
).assign(length="20 m", fy=355)
results = cylcap.predict(frame)
print(results[["name", "capacity", "lower", "in_domain", "error"]].to_string())
