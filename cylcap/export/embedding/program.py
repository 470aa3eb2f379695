"""`predict` or `load_factor` as a graph, from the fields of a cylinder to its results."""

import math
from collections.abc import Callable
from functools import reduce
from operator import or_
from typing import Any, NamedTuple

from cylcap import __version__
from cylcap.export.embedding.inputs import Requirement, SymbolicCylinder
from cylcap.export.embedding.symbols import Graph, Symbol
from cylcap.predicting.batching import (
    NO_MODEL,
    ModelSource,
    checked_coverage,
    own_model,
    serves,
    shipped,
)
from cylcap.predicting.estimated import rrd_of
from surrogate.arrays import both
from surrogate.cylinder.fields import Field
from surrogate.cylinder.groups import Groups, member_groups
from surrogate.cylinder.loads import AXIAL, BENDING, LOADS, MIX_GROUPS, MIXED, SHIPPED_LOADS, Load
from surrogate.errors import InputError
from surrogate.inference.model import Model
from surrogate.inference.rrd import PARAMETERS
from surrogate.member import resistance
from surrogate.member.loads import LOAD_FIELDS, in_solver_units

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
    unit: Symbol
    outputs: dict[str, Symbol]


class Program(NamedTuple):
    graph: Graph
    result: str
    """The name of the first output: capacity or load_factor."""
    inputs: dict[str, Field]
    required: tuple[str, ...]
    requirements: list[Requirement]
    branches: list[Branch]
    """The last takes every case that is left."""
    about: dict[str, Any]


def trace_predict(
    model: ModelSource = None, coverage: float = 0.95, load_factor: bool = False
) -> Program:
    """With all the shipped models, or with one of the user's own."""
    level, graph = checked_coverage(coverage), Graph()
    own = None if model is None else own_model(model)
    fixed, ringed = ({}, False) if own is None else (own.fixed, "rings" in own.domain)
    cylinder = SymbolicCylinder(graph, fixed, ringed, LOAD_FIELDS if load_factor else {})
    groups = member_groups(cylinder, own_model=own is not None)
    if load_factor:
        message = "plays no part in a load factor; leave it out"
        cylinder.require(cylinder.chooses("load", BENDING.name), "load", message)
        groups |= in_solver_units(cylinder.loads, cylinder)
    choices = _shipped(cylinder, groups) if own is None else _own(cylinder, own)

    # Two branches for each model, so that JavaScript searches the weld depths only where it must.
    searched, branches = resistance.is_searched(groups, graph), []
    unit = "" if load_factor else _by_load(cylinder, lambda load: load.unit)
    for applies, chosen in choices:
        for cases, tolerance in ((both(applies, searched), True), (applies, False)):
            outputs = _outputs(cylinder, chosen, {**groups, "tolerance": tolerance}, level)
            branches.append(Branch(graph.symbol(cases), chosen, graph.symbol(unit), outputs))

    described = ("name", "load", "analysis", "domain", "fixed")
    about = {
        "cylcap": __version__,
        "coverage": level,
        "models": [{name: getattr(chosen, name) for name in described} for _, chosen in choices],
    }
    inputs, result = (cylinder.inputs, cylinder.required), next(iter(branches[0].outputs))
    return Program(graph, result, *inputs, cylinder.requirements, branches, about)


def _shipped(cylinder: SymbolicCylinder, groups: Groups) -> list[tuple[Any, Model]]:
    """Each model, with the cases that it takes of those that are left."""
    several, stiffened = shipped(MIXED.name), shipped("stiffened")
    choices: list[tuple[Any, Model]] = []
    if not cylinder.loads:
        choices.append((cylinder.chooses("load", AXIAL.name), shipped(AXIAL.name)))
        others = {x: cylinder.chooses("load", x) for x in LOADS if x not in SHIPPED_LOADS}
        for load in [x for x in others if not several.has_capacity(x)]:
            cylinder.require(~others.pop(load), "load", NO_MODEL.format(load))
        if others:
            choices.append((reduce(or_, others.values()), several))
    choices += [(serves(each, groups), each) for each in (stiffened, several)]
    return [*choices, (True, shipped(BENDING.name))]


def _own(cylinder: SymbolicCylinder, model: Model) -> list[tuple[Any, Model]]:
    if model.load != MIXED.name:
        if cylinder.loads and not model.loading.bends:
            message = "gives no load factor; give a model for bending or for a mix, or none"
            raise InputError("model", f"the {model.name} model {message}")
        message = f"the model is for {model.load} load; give load = {model.load}"
        cylinder.require(cylinder.chooses("load", model.load), "load", message)
    return [(True, model)]


def _by_load(cylinder: SymbolicCylinder, value: Callable[[Load], Any]) -> Any:
    found = value(BENDING)
    for load in LOADS.values():
        found = cylinder.graph.where(cylinder.chooses("load", load.name), value(load), found)
    return found


def _outputs(
    cylinder: SymbolicCylinder, model: Model, groups: Groups, coverage: float
) -> dict[str, Symbol]:
    graph, thickness = cylinder.graph, cylinder.net_thickness
    if cylinder.loads:
        found, result = resistance.load_factor(model, groups, coverage, graph), "load_factor"
        taken = MIX_GROUPS if model.mixes else MIX_GROUPS[:1]
        loaded = sum((groups[name] for name in taken), abs(groups["axial_stress"])) > 0
        scale = graph.where(loaded, 1.0, math.inf)
    else:
        found, result = resistance.capacity(model, groups, coverage, graph), "capacity"
        scale = _by_load(cylinder, lambda load: load.scale(cylinder.E, thickness))
    outputs = {
        result: found.value * scale,
        "lower": found.lower * scale,
        "upper": found.upper * scale,
        "in_domain": found.in_domain,
        "governing_imperfection": found.depth * thickness,
    }
    governing = {**groups, "delta_over_t": found.depth, "value": found.value}
    rrd = rrd_of(model, governing, coverage, graph)
    for output, (name, end) in RRD_OUTPUTS.items():
        outputs[output] = rrd[name, end]
    return {name: graph.symbol(value) for name, value in outputs.items()}
