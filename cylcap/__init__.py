"""Buckling capacity of steel cylinders. Units are mm, MPa, kN and kN·m.

Each name is imported on first use, so that predicting never loads JAX.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from cylcap.deck.calculix import CalculixError as CalculixError
    from cylcap.deck.export import run_calculix as run_calculix
    from cylcap.deck.export import write_deck as write_deck
    from cylcap.predicting import Prediction as Prediction
    from cylcap.predicting import predict as predict
    from cylcap.solving import Solution as Solution
    from cylcap.solving import solve as solve
    from surrogate.cylinder import Cylinder as Cylinder
    from surrogate.errors import FileFormatError as FileFormatError
    from surrogate.errors import InputError as InputError
    from surrogate.sections import Section as Section
    from training.dataset import load_dataset as load_dataset
    from training.generate import generate as generate
    from training.sweep import sweep as sweep

__version__ = "0.1.0"

_EXPORTS = {
    "CalculixError": "cylcap.deck.calculix",
    "Cylinder": "surrogate.cylinder",
    "FileFormatError": "surrogate.errors",
    "InputError": "surrogate.errors",
    "Prediction": "cylcap.predicting",
    "Section": "surrogate.sections",
    "Solution": "cylcap.solving",
    "generate": "training.generate",
    "load_dataset": "training.dataset",
    "predict": "cylcap.predicting",
    "run_calculix": "cylcap.deck.export",
    "solve": "cylcap.solving",
    "sweep": "training.sweep",
    "write_deck": "cylcap.deck.export",
}

if not TYPE_CHECKING:
    # Hidden from type checkers, which would otherwise accept any misspelt name.
    __all__ = sorted(_EXPORTS)

    def __getattr__(name: str) -> Any:
        if name not in _EXPORTS:
            raise AttributeError(f"module 'cylcap' has no attribute {name!r}")
        value = globals()[name] = getattr(import_module(_EXPORTS[name]), name)
        return value


def __dir__() -> list[str]:
    return [*sorted(_EXPORTS), "__version__"]
