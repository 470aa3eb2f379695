"""The lightest stringers or rings for a cylinder's loads, and the search that towers share."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
