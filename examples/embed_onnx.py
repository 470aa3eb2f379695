"""Predicting with ONNX Runtime, and no cylcap.

cylcap export onnx --out cylcap.onnx
python examples/embed_onnx.py cylcap.onnx
"""

import sys

import numpy as np
import onnxruntime

session = onnxruntime.InferenceSession(sys.argv[1])
thickness = np.array([4.0, 6.0, 0.3, -6.0])
# Each input holds one value for all the cases, or one for each. The others take their defaults.
inputs = {
    "radius": np.array([750.0]),
    "thickness": thickness,
    "length": np.array([3000.0]),
    "fy": np.array([355.0]),
    "load": np.array(["axial"]),
}
results = session.run(["capacity", "lower", "in_domain", "valid"], inputs)

for wall, capacity, lower, in_domain, valid in zip(thickness, *results, strict=True):
    verdict = "" if in_domain else "outside the trained domain" if valid else "impossible"
    print(f"t = {wall:4} mm: {capacity:7.1f} kN, lower bound {lower:7.1f}  {verdict}")
