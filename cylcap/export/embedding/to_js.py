"""cylcap.export_js: `predict` as one ES module with no dependencies."""

import json
import os
from base64 import b64encode
from collections.abc import Iterable, Iterator
from importlib.resources import files
from pathlib import Path

from cylcap.export.embedding.destination import check_destination
from cylcap.export.embedding.program import RRD_OUTPUTS, Branch, Program, trace_predict
from cylcap.export.embedding.symbols import Symbol, still_needed
from cylcap.predicting.batching import ModelSource
from surrogate.atomic import atomic_write
from surrogate.cylinder.fields import FIELDS
from surrogate.member.loads import LOAD_FIELDS

_EXPRESSIONS = {
    "add": "{} + {}", "subtract": "{} - {}", "multiply": "{} * {}", "divide": "{} / {}",
    "power": "{} ** {}", "remainder": "{} % {}", "negative": "-{}", "absolute": "Math.abs({})",
    "minimum": "Math.min({}, {})", "maximum": "Math.max({}, {})", "log": "Math.log({})",
    "exp": "Math.exp({})", "sqrt": "Math.sqrt({})", "tanh": "Math.tanh({})",
    "less": "{} < {}", "less_equal": "{} <= {}", "greater": "{} > {}",
    "greater_equal": "{} >= {}", "equal": "{} === {}",
    "bitwise_and": "{} && {}", "bitwise_or": "{} || {}", "invert": "!{}", "where": "{} ? {} : {}",
}  # fmt: skip


def export_js(
    path: str | os.PathLike[str],
    *,
    model: ModelSource = None,
    coverage: float = 0.95,
    load_factor: bool = False,
) -> Path:
    """Write the shipped models, or a `model` of your own, as an .mjs or .js file.

    With `load_factor` it gives that of the loads, in place of the capacity.
    """
    target = check_destination(path, ".mjs", ".js")
    text = "\n".join(_module(trace_predict(model, coverage, load_factor))) + "\n"
    with atomic_write(target) as temporary:
        temporary.write_text(text, encoding="utf-8")
    return target


def _module(program: Program) -> Iterator[str]:
    yield files("cylcap.export.embedding").joinpath("runtime.mjs").read_text(encoding="utf-8")
    yield "// What follows was traced from cylcap.predict. Export again rather than editing it.\n"
    yield f"export const about = {json.dumps(program.about)};"
    fields = {name: x for name, x in program.inputs.items() if name in LOAD_FIELDS} | FIELDS
    yield f"const CHOICES = {json.dumps({name: field.choices for name, field in fields.items()})};"
    yield f"const RINGED = {json.dumps('ring_depth' in program.inputs)};"
    yield f"export {{ answer as {'predict' if program.result == 'capacity' else 'load_factor'} }};"
    yield "\nfunction evaluate(input) {"
    done: set[int] = set()
    for holds, field, template, values in program.requirements:
        yield from _statements([holds, *values.values()], done)
        shown = ", ".join(f"{name}: {_name(value)}" for name, value in values.items())
        refusal = f"refuse({json.dumps(field)}, {json.dumps(template)}, {{{shown}}})"
        yield f"  if (!{_name(holds)}) {refusal};"
    for number, branch in enumerate(program.branches):
        yield from _statements([branch.applies], done)
        yield f"  if ({_name(branch.applies)}) return model{number}(input);"
    yield "}"
    # A function for each model, so that a case runs only its own networks.
    for number, branch in enumerate(program.branches):
        yield f"\nfunction model{number}(input) {{"
        yield from _statements([*branch.outputs.values(), branch.unit], set())
        yield f"  return {_result(branch)};\n}}"
    yield ""
    for symbol in program.graph.symbols.values():
        if symbol.operation == "constant" and symbol.kind == "vector":
            encoded = b64encode(symbol.detail.tobytes()).decode()
            yield f'const {_name(symbol)} = decode("{encoded}");'


def _result(branch: Branch) -> str:
    outputs = {name: _name(symbol) for name, symbol in branch.outputs.items()}
    rrd: dict[str, list[str]] = {}
    for output, (name, end) in RRD_OUTPUTS.items():
        rrd.setdefault(name, []).append(f"{end}: {outputs.pop(output)}")
    outputs["unit"] = _name(branch.unit)
    outputs["rrd"] = _braced(f"{name}: {_braced(ends)}" for name, ends in rrd.items())
    return _braced(f"{name}: {value}" for name, value in outputs.items())


def _braced(members: Iterable[str]) -> str:
    return f"{{ {', '.join(members)} }}"


def _statements(results: Iterable[Symbol], done: set[int]) -> Iterator[str]:
    for symbol in still_needed(results, done):
        if symbol.operation != "constant":
            yield f"  const {_name(symbol)} = {_expression(symbol)};"


def _expression(symbol: Symbol) -> str:
    names = [_name(operand) for operand in symbol.operands]
    match symbol.operation:
        case "input":
            return f"input.{symbol.detail}"
        case "given":
            return f"{names[0]} !== undefined"
        case "column":
            return f"{names[0]}[{symbol.detail}]"
        case "stack":
            return f"[{', '.join(names)}]"
        case "matmul":
            return f"matmul({', '.join(names)})"
    expression = _EXPRESSIONS[symbol.operation]
    if symbol.kind != "vector":
        return expression.format(*names)
    wide = [
        name for name, each in zip(names, symbol.operands, strict=True) if each.kind == "vector"
    ]
    elements = (f"{name}[i]" if name in wide else name for name in names)
    return f"{wide[0]}.map((_, i) => {expression.format(*elements)})"


def _name(symbol: Symbol) -> str:
    if symbol.operation != "constant" or symbol.kind == "vector":
        return f"v{symbol.number}"
    # Python writes NaN and Infinity as JavaScript does.
    literal = json.dumps(symbol.detail)
    return f"({literal})" if literal.startswith("-") else literal
