"""The surrogate inside your own jax.grad and jax.jit: python examples/embed_jax.py"""

import jax
import jax.numpy as jnp

import cylcap

MOMENT = 3000.0  # kN·m
tube = cylcap.Cylinder(radius=750, thickness=5, length=3000, fy=355)


def shortfall(thickness):
    return jnp.log(cylcap.predict(tube.replace(thickness=thickness)).lower / MOMENT)


@jax.jit
def newton_step(thickness):
    value, slope = jax.value_and_grad(shortfall)(thickness)
    return thickness - value / slope


wall = 5.0
for _ in range(6):
    wall = float(newton_step(wall))

# A traced value cannot be checked, so check the answer with plain numbers.
found = cylcap.predict(tube.replace(thickness=wall))
print(f"a wall of {wall:.3f} mm has a lower bound of {found.lower:.0f} {found.unit}")
print("in the trained domain" if found.in_domain else "\n".join(found.warnings))
