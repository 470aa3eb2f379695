"""Design codes as functions of a `Wall` and its `Loads`, on NumPy arrays or JAX tracers alike.

A code's utilisation is 1 over the factor on all loads at which its check is just met, so it is
proportional to the loads, unless a held internal pressure governs. The formulas follow other
programs, not the standards' text.
"""
