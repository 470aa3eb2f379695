"""The calculation report of a code check: one self-contained HTML page that prints well."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
