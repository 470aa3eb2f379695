"""Buckling capacity of steel cylinders. Units are mm, MPa, kN and kN·m.

Each name is imported on first use, so that predicting never loads JAX.
"""

from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from cylcap.curves import CapacityCurve as CapacityCurve
    from cylcap.curves import capacity_curve as capacity_curve
    from cylcap.deck.calculix import CalculixError as CalculixError
    from cylcap.deck.export import run_calculix as run_calculix
    from cylcap.deck.export import write_deck as write_deck
    from cylcap.design_rules import RuleComparison as RuleComparison
    from cylcap.design_rules import rules as rules
    from cylcap.embedding.to_js import export_js as export_js
    from cylcap.embedding.to_onnx import export_onnx as export_onnx
    from cylcap.optimising.catalogue import standard_sections as standard_sections
    from cylcap.optimising.optimum import Optimum as Optimum
    from cylcap.optimising.optimum import optimize as optimize
    from cylcap.predicting import Prediction as Prediction
    from cylcap.predicting import predict as predict
    from cylcap.solving import Solution as Solution
    from cylcap.solving import solve as solve
    from cylcap.surveying.reduction import Survey as Survey
    from cylcap.surveying.reduction import survey as survey
    from cylcap.validation.comparison import Validation as Validation
    from cylcap.validation.comparison import validate as validate
    from cylcap.validation.partial_factors import Reliability as Reliability
    from cylcap.validation.partial_factors import reliability as reliability
    from surrogate.cylinder import Cylinder as Cylinder
    from surrogate.errors import FileFormatError as FileFormatError
    from surrogate.errors import InputError as InputError
    from surrogate.rules.chen_design import ChenDesign as ChenDesign
    from surrogate.rules.chen_design import chen_design as chen_design
    from surrogate.rules.rule import RuleResult as RuleResult
    from surrogate.rules.strut import Strut as Strut
    from surrogate.rules.strut import strut as strut
    from surrogate.sections import Section as Section
    from training.dataset import load_dataset as load_dataset
    from training.generate import generate as generate
    from training.sweep import sweep as sweep

__version__ = "0.1.0"

_EXPORTS = {
    "CapacityCurve": "cylcap.curves",
    "capacity_curve": "cylcap.curves",
    "CalculixError": "cylcap.deck.calculix",
    "ChenDesign": "surrogate.rules.chen_design",
    "Cylinder": "surrogate.cylinder",
    "FileFormatError": "surrogate.errors",
    "InputError": "surrogate.errors",
    "Optimum": "cylcap.optimising.optimum",
    "Prediction": "cylcap.predicting",
    "Reliability": "cylcap.validation.partial_factors",
    "RuleComparison": "cylcap.design_rules",
    "RuleResult": "surrogate.rules.rule",
    "Section": "surrogate.sections",
    "Solution": "cylcap.solving",
    "Strut": "surrogate.rules.strut",
    "Survey": "cylcap.surveying.reduction",
    "Validation": "cylcap.validation.comparison",
    "chen_design": "surrogate.rules.chen_design",
    "export_js": "cylcap.embedding.to_js",
    "export_onnx": "cylcap.embedding.to_onnx",
    "generate": "training.generate",
    "load_dataset": "training.dataset",
    "optimize": "cylcap.optimising.optimum",
    "predict": "cylcap.predicting",
    "reliability": "cylcap.validation.partial_factors",
    "rules": "cylcap.design_rules",
    "run_calculix": "cylcap.deck.export",
    "solve": "cylcap.solving",
    "standard_sections": "cylcap.optimising.catalogue",
    "strut": "surrogate.rules.strut",
    "survey": "cylcap.surveying.reduction",
    "sweep": "training.sweep",
    "validate": "cylcap.validation.comparison",
    "write_deck": "cylcap.deck.export",
}

if not TYPE_CHECKING:
    # Hidden from type checkers, which would otherwise accept any misspelt name.
    __all__ = sorted(_EXPORTS)
    if find_spec("onnx") is None:
        __all__.remove("export_onnx")  # Else `import *` and help() would fail without that extra.

    def __getattr__(name: str) -> Any:
        if name not in _EXPORTS:
            raise AttributeError(f"module 'cylcap' has no attribute {name!r}")
        value = globals()[name] = getattr(import_module(_EXPORTS[name]), name)
        return value


def __dir__() -> list[str]:
    return [*globals()["__all__"], "__version__"]
