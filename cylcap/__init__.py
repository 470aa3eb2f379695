"""Buckling capacity of steel cylinders. Units are mm, MPa, kN and kN·m.

The public names are listed in `__init__.pyi`. Each is imported on first use, so that predicting
never loads JAX.
"""

from importlib.util import find_spec

import lazy_loader

__version__ = "0.2.0"

__getattr__, _, __all__ = lazy_loader.attach_stub(__name__, __file__)
if find_spec("onnx") is None:
    __all__.remove("export_onnx")  # Else `import *` and help() would fail without that extra.


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
