"""Physical tests against the solver, the surrogate and the rules, and their reliability."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
