"""`predict` as a graph, from the fields of a cylinder to its results."""

import math
from typing import Any, NamedTuple

from cylcap import __version__
from cylcap.export.embedding.inputs import INPUTS, Requirement, SymbolicCylinder
from cylcap.export.embedding.symbols import Graph, Symbol
from cylcap.predicting.batching import (
    NO_MODEL,
    ModelSource,
    checked_coverage,
    own_model,
    serves,
    shipped,
)
from surrogate.arrays import both
from surrogate.cylinder.fields import Field
from surrogate.cylinder.groups import Groups, member_groups
from surrogate.cylinder.loads import AXIAL, BENDING, LOADS, SHIPPED_LOADS
from surrogate.inference.estimates import rrd_parameters
from surrogate.inference.model import Model
from surrogate.inference.rrd import PARAMETERS
from surrogate.member import resistance

RRD_OUTPUTS = {
    f"rrd_{name}{suffix}": (name, end)
    for name in PARAMETERS
    for end, suffix in (("value", ""), ("lower", "_lower"), ("upper", "_upper"))
}
"""Named as a table's columns are."""


class Branch(NamedTuple):
    """One model's results, for the cases that no earlier branch took."""

    applies: Symbol
    model: Model
    unit: str
    outputs: dict[str, Symbol]


class Program(NamedTuple):
    graph: Graph
    inputs: dict[str, Field]
    requirements: list[Requirement]
    branches: list[Branch]
    """The last takes every case that is left."""
    about: dict[str, Any]


def trace_predict(model: ModelSource = None, coverage: float = 0.95) -> Program:
    """With all the shipped models, or with one of the user's own."""
    level, graph = checked_coverage(coverage), Graph()
    cylinder = SymbolicCylinder(graph)
    groups = member_groups(cylinder, own_model=model is not None)
    choices: list[tuple[Any, Model]]
    if model is None:
        for load in (name for name in LOADS if name not in SHIPPED_LOADS):
            cylinder.require(~cylinder.chooses("load", load), "load", NO_MODEL.format(load))
        choices = [(cylinder.chooses("load", AXIAL.name), shipped(AXIAL.name))]
        choices += [
            (serves(each, groups), each) for each in map(shipped, ("stiffened", "combined"))
        ]
        choices += [(True, shipped(BENDING.name))]
    else:
        own = own_model(model)
        message = f"the model is for {own.load} load; give load = {own.load}"
        cylinder.require(cylinder.chooses("load", own.load), "load", message)
        choices = [(True, own)]

    # Two branches for each model, so that JavaScript searches the weld depths only where it must.
    searched, branches = resistance.is_searched(groups, graph), []
    for applies, chosen in choices:
        for cases, tolerance in ((both(applies, searched), True), (applies, False)):
            outputs = _outputs(cylinder, chosen, {**groups, "tolerance": tolerance}, level)
            branches.append(Branch(graph.symbol(cases), chosen, LOADS[chosen.load].unit, outputs))

    about = {
        "cylcap": __version__,
        "coverage": level,
        "models": [
            {name: getattr(chosen, name) for name in ("name", "load", "analysis", "domain")}
            for _, chosen in choices
        ],
    }
    return Program(graph, INPUTS, cylinder.requirements, branches, about)


def _outputs(
    cylinder: SymbolicCylinder, model: Model, groups: Groups, coverage: float
) -> dict[str, Symbol]:
    graph, thickness = cylinder.graph, cylinder.net_thickness
    found = resistance.capacity(model, groups, coverage, graph)
    scale = LOADS[model.load].scale(cylinder.E, thickness)
    outputs = {
        "capacity": found.value * scale,
        "lower": found.lower * scale,
        "upper": found.upper * scale,
        "in_domain": found.in_domain,
        "governing_imperfection": found.depth * thickness,
    }
    governing = {**groups, "delta_over_t": found.depth}
    rrd = rrd_parameters(model, governing, coverage, graph) if model.has_rrd else None
    for output, (name, end) in RRD_OUTPUTS.items():
        outputs[output] = rrd[name][end] if rrd else math.nan
    return {name: graph.symbol(value) for name, value in outputs.items()}
