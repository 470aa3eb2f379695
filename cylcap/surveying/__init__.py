"""Measured grids of radii: reading them, reducing them, and handing them to the solver."""
