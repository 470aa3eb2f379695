"""A surrogate, the solver and the design resistance beside a physical test.

    python examples/stephens_b1.py [MODEL.h5]

The test is specimen B1 of Stephens, Kulak & Montgomery (1982), a fabricated tube in bending.
"""

import sys

import cylcap

MEASURED = 2143.0  # kN·m

tube = cylcap.Cylinder(radius=764.5, thickness=5.13, length=1829, fy=376, imperfection=1.08)
predicted = cylcap.predict(tube, model=sys.argv[1] if len(sys.argv) > 1 else None)
solved = cylcap.solve(tube)
if not solved.converged:
    sys.exit(f"the solver failed: {solved.message}")

# A designer knows only the fabrication class, and takes a partial factor.
verdict = cylcap.check(
    tube.replace(imperfection=None, quality="B"), moment=MEASURED, method="gmnia"
)
if verdict.reason:
    sys.exit(f"there is no design resistance: {verdict.reason}")
design = MEASURED / verdict.utilisation

print("Stephens' test B1, bending capacity")
print(
    f"  model     {predicted.capacity:6.0f} kN·m  "
    f"(95 % interval {predicted.lower:.0f} to {predicted.upper:.0f})"
)
print(f"  solver    {solved.capacity:6.0f} kN·m  ({solved.failure_mode})")
print(f"  design    {design:6.0f} kN·m  (by GMNIA, in class B and with γM = 1.1)")
print(f"  measured  {MEASURED:6.0f} kN·m")
print(f"  model against solver   {predicted.capacity / solved.capacity - 1:+.1%}")
print(f"  solver against test    {solved.capacity / MEASURED - 1:+.1%}")
print(f"  design against test    {design / MEASURED - 1:+.1%}")
for warning in predicted.warnings:
    print(f"  warning: {warning}")
