"""A verdict by numerical analysis, for members and towers alike. docs/guides/analysis.md gives the
procedure. Only `verdict.py`, and what that imports, loads the solver."""

from cylcap.verifying.method import BASIS, FORMULA, METHODS, NO_FORM, Method, read_method
from cylcap.verifying.result import Analysis

__all__ = ["BASIS", "FORMULA", "METHODS", "NO_FORM", "Analysis", "Method", "read_method"]
