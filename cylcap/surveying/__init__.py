"""Measured grids of radii: reading them, reducing them, and handing them to the solver."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
