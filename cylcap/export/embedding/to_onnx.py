"""cylcap.export_onnx: `predict` as one ONNX graph, in double precision."""

import json
import math
import os
from collections.abc import Callable
from functools import reduce
from itertools import count
from operator import and_
from pathlib import Path
from typing import Any

import numpy as np
from onnx import TensorProto, checker, helper, numpy_helper

from cylcap.export.embedding.destination import check_destination
from cylcap.export.embedding.program import Program, trace_predict
from cylcap.export.embedding.symbols import Symbol, still_needed
from cylcap.predicting.batching import ModelSource
from surrogate.atomic import atomic_write

# The first that can compare text, with the file format of its day, so that old runtimes load it.
_OPSET, _IR_VERSION = 19, 9
_OPERATORS = {
    "add": "Add", "subtract": "Sub", "multiply": "Mul", "divide": "Div", "power": "Pow",
    "negative": "Neg", "absolute": "Abs", "minimum": "Min", "maximum": "Max", "log": "Log",
    "exp": "Exp", "sqrt": "Sqrt", "tanh": "Tanh", "matmul": "MatMul", "where": "Where",
    "less": "Less", "less_equal": "LessOrEqual", "greater": "Greater",
    "greater_equal": "GreaterOrEqual", "equal": "Equal",
    "bitwise_and": "And", "bitwise_or": "Or", "invert": "Not",
}  # fmt: skip
_TYPES = {"number": TensorProto.DOUBLE, "flag": TensorProto.BOOL, "text": TensorProto.STRING}
_DESCRIPTION = (
    "Buckling capacity of steel cylinders, in kN·m, kN or MPa, or their load factor. Each input "
    "holds one value, or one for each case. Where valid is false the input is impossible and "
    "every number is NaN. Where in_domain is false the bounds claim no coverage. They measure the "
    "surrogate against the solver, and are not a safety factor."
)


def export_onnx(
    path: str | os.PathLike[str],
    *,
    model: ModelSource = None,
    coverage: float = 0.95,
    load_factor: bool = False,
) -> Path:
    """Write the shipped models, or a `model` of your own, as an .onnx file.

    With `load_factor` it gives that of the loads, in place of the capacity.
    """
    target = check_destination(path, ".onnx")
    program = trace_predict(model, coverage, load_factor)
    proto = helper.make_model(
        _Writer(program).graph(),
        opset_imports=[helper.make_opsetid("", _OPSET)],
        ir_version=_IR_VERSION,
        producer_name="cylcap",
        producer_version=program.about["cylcap"],
        doc_string=_DESCRIPTION,
    )
    helper.set_model_props(proto, {"about": json.dumps(program.about)})
    checker.check_model(proto)
    with atomic_write(target) as temporary:
        temporary.write_bytes(proto.SerializeToString())
    return target


class _Writer:
    def __init__(self, program: Program) -> None:
        self.program = program
        self.nodes: list[Any] = []
        self.constants: dict[Any, Any] = {}
        self.inputs: dict[str, Any] = {}
        self.names: dict[int, str] = {}
        self.given: dict[str, str] = {}
        self.numbers = count()
        self.batch = ""
        """The shape that all the inputs broadcast to."""

    def graph(self) -> Any:
        """A graph cannot raise an error, so a case that Python would refuse takes no branch."""
        program = self.program
        valid = reduce(and_, (requirement.holds for requirement in program.requirements))
        # Validity depends on every input and on no network, so it gives the networks their shape.
        self.batch = self._node("Shape", *self._results([valid]))
        kinds = {name: symbol.kind for name, symbol in program.branches[0].outputs.items()}
        blank = {
            kind: self._node("Expand", self._constant(value), self.batch)
            for kind, value in (("number", math.nan), ("flag", False))
        }
        results, left = [blank[kind] for kind in kinds.values()], valid
        for branch in program.branches:
            results = self._branch(left & branch.applies, list(branch.outputs.values()), results)
            left = left & ~branch.applies
        described = []
        results += self._results([valid])
        for (name, kind), result in zip((kinds | {"valid": "flag"}).items(), results, strict=True):
            self.nodes.append(helper.make_node("Identity", [result], [name]))
            described.append(helper.make_tensor_value_info(name, _TYPES[kind], ["cases"]))
        inputs = [self.inputs[name] for name in program.inputs]
        return helper.make_graph(
            self.nodes, "cylcap", inputs, described, [*self.constants.values()]
        )

    def _branch(self, cases: Symbol, outputs: list[Symbol], before: list[str]) -> list[str]:
        """`before`, with these cases' outputs in it. If there are none, no network is run."""
        (mask,) = self._results([cases])
        taken = self._node("ReduceSum", self._node("Cast", mask, to=TensorProto.DOUBLE), keepdims=0)
        any_taken = self._node("Greater", taken, self._constant(0.0))

        def merged() -> list[str]:
            triples = zip(outputs, self._results(outputs), before, strict=True)
            # ONNX Runtime has no Where for booleans. A flag is still false for these cases.
            return [
                self._node("Or", self._node("And", mask, new), old)
                if symbol.kind == "flag"
                else self._node("Where", mask, new, old)
                for symbol, new, old in triples
            ]

        def subgraph(write: Callable[[], list[str]]) -> Any:
            outer = self.nodes, self.names
            self.nodes, self.names = [], dict(self.names)
            described = [
                helper.make_tensor_value_info(name, _TYPES[symbol.kind], [None])
                for name, symbol in zip(write(), outputs, strict=True)
            ]
            graph = helper.make_graph(self.nodes, self._new_name(), [], described)
            self.nodes, self.names = outer
            return graph

        branches = {
            "then_branch": subgraph(merged),
            "else_branch": subgraph(lambda: [self._node("Identity", name) for name in before]),
        }
        after = [self._new_name() for _ in outputs]
        self.nodes.append(helper.make_node("If", [any_taken], after, **branches))
        return after

    def _results(self, symbols: list[Symbol]) -> list[str]:
        """Write whatever these depend on that is not in scope yet."""
        for symbol in still_needed(symbols, set(self.names)):
            self.names[symbol.number] = self._write(symbol)
        return [self._name(symbol) for symbol in symbols]

    def _write(self, symbol: Symbol) -> str:
        operands = [self._name(operand) for operand in symbol.operands]
        match symbol.operation:
            case "constant":
                return self._constant(symbol.detail)
            case "input":
                return self._input(symbol.detail, symbol.kind)
            case "given":
                return self.given[symbol.detail]
            case "column":
                return self._node("Gather", *operands, self._constant(symbol.detail), axis=1)
            case "stack":
                axes = self._constant([1])
                columns = (self._node("Expand", name, self.batch) for name in operands)
                upright = [self._node("Unsqueeze", column, axes) for column in columns]
                return self._node("Concat", *upright, axis=1)
            case "remainder":
                return self._node("Mod", *operands, fmod=1)
        return self._node(_OPERATORS[symbol.operation], *operands)

    def _input(self, name: str, kind: str) -> str:
        """Leaving an input out is the only way to ask for its default: no number stands for it."""
        field = self.program.inputs[name]
        unit = field.unit if field.dimension else " or ".join(field.choices)
        meaning = f"{field.description} ({unit})" if unit else field.description
        tensor = helper.make_tensor_type_proto(_TYPES[kind], [f"{name}_count"])
        if name in self.program.required:
            self.inputs[name] = helper.make_value_info(name, tensor, meaning)
            self.given[name] = self._constant(True)
            return name
        optional = helper.make_optional_type_proto(tensor)
        self.inputs[name] = helper.make_value_info(name, optional, meaning)
        self.given[name] = self._node("OptionalHasElement", name)

        def branch(label: str, operator: str, source: str) -> Any:
            result = helper.make_tensor_value_info(f"{name}_{label}", _TYPES[kind], [None])
            node = helper.make_node(operator, [source], [result.name])
            return helper.make_graph([node], result.name, [], [result])

        unused = self._constant([""] if kind == "text" else [0.0])
        return self._node(
            "If",
            self.given[name],
            then_branch=branch("given", "OptionalGetElement", name),
            else_branch=branch("absent", "Identity", unused),
        )

    def _name(self, symbol: Symbol) -> str:
        return self.names[symbol.number]

    def _new_name(self) -> str:
        return f"v{next(self.numbers)}"

    def _node(self, operator: str, *operands: str, **attributes: Any) -> str:
        name = self._new_name()
        self.nodes.append(helper.make_node(operator, operands, [name], **attributes))
        return name

    def _constant(self, value: Any) -> str:
        array = np.asarray(value)
        key = array.dtype.str, array.shape, array.tobytes()
        if key not in self.constants:
            array = array.astype(object) if array.dtype.kind == "U" else array
            self.constants[key] = numpy_helper.from_array(array, self._new_name())
        return self.constants[key].name
