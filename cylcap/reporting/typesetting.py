"""Setting numbers and formulas as HTML, in the system of units that is in force."""

import ast
import math

from markupsafe import Markup

from cylcap.common.unit_system import shown_unit, shown_value
from cylcap.reporting.working.steps import Values
from cylcap.reporting.working.symbols import SYMBOLS
from surrogate.arrays import Number

# How tightly a piece of a formula holds together. A looser piece is put in brackets.
_SUM, _QUOTIENT, _PRODUCT, _POWER, _ATOM = range(5)
# A longer one may run over a line, where its bar would no longer show what it covers.
_LONGEST_RADICAND = 40
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def number(value: float | None, digits: int = 4) -> str:
    """To `digits` significant figures with all of its whole part, or a dash for no number."""
    if value is None or not math.isfinite(value):
        return "–"
    value = float(value)
    size = abs(value)
    if size and not 1e-4 <= size < 1e7:
        mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
        text = f"{mantissa}\u202f×\u202f10{str(int(exponent)).translate(_SUPERSCRIPTS)}"
    elif size >= 10 ** (digits - 1):
        text = f"{value:,.0f}".replace(",", "\u202f" if size >= 1e4 else "")
    else:
        text = f"{value + 0.0:.{digits}g}"
    return text.replace("-", "−")


def quantity(value: Number, unit: str, digits: int = 4) -> str:
    """A number that is held in the working `unit`, with the unit in which it is shown."""
    return f"{number(float(shown_value(value, unit)), digits)}\u00a0{shown_unit(unit)}".strip()


def symbol(name: str) -> Markup:
    letter, subscript, _ = SYMBOLS[name]
    text = Markup("<i>{}</i>").format(letter)
    return text + Markup("<sub>{}</sub>").format(subscript) if subscript else text


def formula(text: str, values: Values | None = None) -> Markup:
    """The formula in symbols, or with `values` in numbers with their units."""
    return Markup(_Typesetter(values).set(ast.parse(text, mode="eval").body, stack=True)[0])


class _Typesetter:
    def __init__(self, values: Values | None) -> None:
        self.values = values

    def set(self, node: ast.expr, stack: bool) -> tuple[str, int]:
        """The HTML, and how tightly it holds together. With `stack`, a fraction has two levels."""
        match node:
            case ast.Constant(value=int() | float() as value):
                return f"{value:g}", _ATOM
            case ast.Name(id=name):
                return self._name(name)
            case ast.Call(func=ast.Name(id=function), args=arguments):
                inner = ", ".join(self.set(argument, False)[0] for argument in arguments)
                if function == "sqrt" and len(Markup(inner).striptags()) > _LONGEST_RADICAND:
                    return f"√{self._bracketed(arguments[0], stack)}", _POWER
                if function == "sqrt":
                    return f'√<span class="radicand">{inner}</span>', _POWER
                return (f"|{inner}|" if function == "abs" else f"{function}({inner})"), _ATOM
            case ast.UnaryOp(op=ast.USub(), operand=operand):
                return f"−{self._at_least(_PRODUCT, operand, stack)}", _SUM
            case ast.BinOp(left=left, op=operator, right=right):
                return self._operation(left, operator, right, stack)
        raise ValueError(f"cannot typeset {ast.unparse(node)}")

    def _name(self, name: str) -> tuple[str, int]:
        if name == "pi":
            return "π", _ATOM
        if self.values is None:
            is_ratio = "/" in SYMBOLS[name].letter
            return str(symbol(name)), _SUM if is_ratio else _ATOM
        value, unit = self.values[name], SYMBOLS[name].unit
        text = quantity(value, unit)
        return text, _SUM if value < 0 else _PRODUCT if unit or "×" in text else _ATOM

    def _operation(
        self, left: ast.expr, operator: ast.operator, right: ast.expr, stack: bool
    ) -> tuple[str, int]:
        if isinstance(operator, ast.Pow):
            return f"{self._at_least(_ATOM, left)}<sup>{self.set(right, False)[0]}</sup>", _POWER
        if isinstance(operator, ast.Div) and stack:
            over, under = self.set(left, False)[0], self.set(right, False)[0]
            return f'<span class="fraction"><span>{over}</span><span>{under}</span></span>', _POWER
        if isinstance(operator, ast.Div):
            return f"{self._at_least(_PRODUCT, left)}/{self._at_least(_POWER, right)}", _QUOTIENT
        if isinstance(operator, ast.Mult):
            factors = self._at_least(_PRODUCT, left, stack), self._at_least(_PRODUCT, right, stack)
            times = self.values is not None or factors[1][0].isdigit()
            return (" × " if times else "\u2009").join(factors), _PRODUCT
        sign = "+" if isinstance(operator, ast.Add) else "−"
        return f"{self.set(left, stack)[0]} {sign} {self._at_least(_QUOTIENT, right, stack)}", _SUM

    def _at_least(self, tightness: int, node: ast.expr, stack: bool = False) -> str:
        text, own = self.set(node, stack)
        return text if own >= tightness else self._bracketed(node, stack)

    def _bracketed(self, node: ast.expr, stack: bool) -> str:
        text = self.set(node, stack)[0]
        if 'class="fraction"' in text:
            return f'<span class="tall">(</span>{text}<span class="tall">)</span>'
        return f"({text})"
