"""A cylinder or a model for other programs: finite element decks, ONNX and JavaScript."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
