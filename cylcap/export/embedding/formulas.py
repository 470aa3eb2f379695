"""A traced program as spreadsheet formulas, down one column for each case.

A layer of a network is one array formula. An error value plays the part of NaN: a comparison with
one is false, and a branch that is not taken may hold one.
"""

import math
import re
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np
from openpyxl.utils import get_column_letter

from cylcap.export.embedding.inputs import Requirement
from cylcap.export.embedding.symbols import Symbol, still_needed

COLUMN, ROW = "¦", "¬"
"""These stand in a formula for a case's column of the working, and for its row of inputs."""
WEIGHTS = "Weights"

_COMPARISONS = {
    "less": "<",
    "less_equal": "<=",
    "greater": ">",
    "greater_equal": ">=",
    "equal": "=",
}
_EXPRESSIONS = {
    "add": "({}+{})", "subtract": "({}-{})", "multiply": "({}*{})", "divide": "({}/{})",
    "power": "({}^{})", "remainder": "MOD({},{})", "negative": "(-{})", "absolute": "ABS({})",
    "minimum": "MIN({},{})", "maximum": "MAX({},{})", "log": "LN({})", "exp": "EXP({})",
    "sqrt": "SQRT({})", "tanh": "TANH({})", "matmul": "MMULT({1},{0})", "where": "IF({},{},{})",
    "bitwise_and": "AND({},{})", "bitwise_or": "OR({},{})", "invert": "NOT({})",
    **{name: f"IFERROR({{}}{sign}{{}},FALSE)" for name, sign in _COMPARISONS.items()},
}  # fmt: skip
# In an array formula these give one value for the whole array.
_AGGREGATING = ("minimum", "maximum")
# A value that is used once joins its user's formula, up to this many characters. That stays
# within Excel's 64 levels of nesting.
_LONGEST_INLINE = 250


class Cell(NamedTuple):
    formula: str
    rows: int = 0
    """Those that an array formula fills; 0 for a plain one."""


class Working:
    """The cells that give some symbols, by row, and the weights that they read."""

    def __init__(self, results: Iterable[Symbol], inputs: Mapping[str, str]) -> None:
        """`inputs` gives the address of each input's cell."""
        self.cells: dict[int, Cell] = {}
        self.weights: list[list[float]] = []
        self.height, self._inputs = 0, inputs
        self._texts: dict[int, str] = {}
        self._tops: dict[int, int] = {}
        self._widths: dict[int, int] = {}
        results = list(results)
        symbols = list(still_needed(results, set()))
        uses = Counter(operand.number for symbol in symbols for operand in symbol.operands)
        kept = {x.operands[0].number for x in symbols if x.operation == "column"}
        kept |= {symbol.number for symbol in results}
        for symbol in symbols:
            self._write(symbol, inline=uses[symbol.number] == 1 and symbol.number not in kept)

    def __getitem__(self, symbol: Symbol) -> str:
        return self._texts[symbol.number]

    def add(self, formula: str, rows: int = 0) -> str:
        """Put a formula below the others, and give its address."""
        top = self.height + 1
        self.cells[top], self.height = Cell(formula, rows), self.height + max(rows, 1)
        return _address(top, rows)

    def first(self, options: Iterable[tuple[str, str]], otherwise: str) -> str:
        """The address of the value of the first (condition, value) that holds."""
        for condition, value in reversed(list(options)):
            otherwise = self.add(f"IF({condition},{value},{otherwise})")
        return otherwise

    def refusal(self, requirement: Requirement) -> str:
        """The text of its message, with the case's own values."""
        message = re.sub(" unless they name a unit.*", "", requirement.template)
        words = re.split(r"\{(\w+)\}", f"{requirement.field}: {message}")
        parts = (
            f'IFERROR(ROUND({self[requirement.values[x]]},6),"text")' if k % 2 else quoted(x)
            for k, x in enumerate(words)
        )
        return "&".join(parts)

    def _write(self, symbol: Symbol, inline: bool) -> None:
        number, operands = symbol.number, symbol.operands
        if symbol.operation == "constant":
            text = self._constant(symbol)
        elif symbol.operation == "column":
            text = _address(self._tops[operands[0].number] + symbol.detail)
        elif symbol.operation == "stack":
            self._tops[number], self._widths[number] = self.height + 1, len(operands)
            for operand in operands:
                self.add(self[operand])
            text = _address(self._tops[number], len(operands))
        else:
            text = self._expression(symbol)
            if symbol.kind == "vector":
                widths = [self._widths.get(operand.number, 1) for operand in operands]
                self._widths[number] = widths[1] if symbol.operation == "matmul" else max(widths)
            if not inline or len(text) > _LONGEST_INLINE:
                self._tops[number] = self.height + 1
                text = self.add(text, self._widths.get(number, 0))
        self._texts[number] = text

    def _expression(self, symbol: Symbol) -> str:
        if symbol.operation == "given":
            return f'IFERROR(TRIM({self._inputs[symbol.detail]})<>"",TRUE)'
        if symbol.operation == "input":
            cell = self._inputs[symbol.detail]
            # Text such as "5 mm" must not pass for a number.
            number = f"IF(ISNUMBER({cell}),{cell},NA())"
            return f"TRIM({cell})" if symbol.kind == "text" else number
        if symbol.operation == "equal" and symbol.operands[0].kind == "text":
            return "IFERROR(LOWER({})=LOWER({}),FALSE)".format(*(self[x] for x in symbol.operands))
        if symbol.kind == "vector" and symbol.operation in _AGGREGATING:
            raise TypeError(f"a workbook has no {symbol.operation} of two layers")
        return _EXPRESSIONS[symbol.operation].format(*(self[x] for x in symbol.operands))

    def _constant(self, symbol: Symbol) -> str:
        value = symbol.detail
        if symbol.kind == "vector":
            # Layers run down a column, so a matrix is stored transposed.
            block, top = np.atleast_2d(value).T, len(self.weights) + 1
            self.weights += block.tolist()
            self._widths[symbol.number] = len(block)
            return f"{WEIGHTS}!$A${top}:${get_column_letter(block.shape[1])}${len(self.weights)}"
        if symbol.kind != "number":
            return quoted(value) if symbol.kind == "text" else str(value).upper()
        if not math.isfinite(value):
            return "NA()"
        return f"({value!r})".upper() if value < 0 else repr(value).upper()


def quoted(text: str) -> str:
    return '"{}"'.format(text.replace('"', '""'))


def _address(top: int, rows: int = 0) -> str:
    return f"{COLUMN}{top}:{COLUMN}{top + rows - 1}" if rows > 1 else f"{COLUMN}{top}"
