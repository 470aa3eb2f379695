"""A cylinder whose fields are the inputs of a graph, with Python's own defaults and checks."""

from collections.abc import Mapping
from functools import reduce
from operator import or_
from typing import Any, NamedTuple

from cylcap.export.embedding.symbols import Graph, Symbol
from surrogate.cylinder import checks
from surrogate.cylinder.description import Description
from surrogate.cylinder.fields import FIELDS, SECTION_FIELDS, Field
from surrogate.cylinder.sections import Section
from surrogate.member.fixed import left_to_model
from surrogate.member.loads import check_load

# The numbers that stand for a section.
_PARTS = {
    "depth": Field("the section's radial depth", "length"),
    "width": Field("the section's width", "length"),
    "wall": Field("the section's wall or web; default 0, a flat bar", "length", "non-negative"),
    "flange": Field("the flange of a tee or an angle; default 0, none", "length", "non-negative"),
}


class Requirement(NamedTuple):
    holds: Symbol
    field: str
    template: str
    """The message, which names `values` in braces."""
    values: dict[str, Symbol]


class SymbolicCylinder(Description):
    """Every input has a value, and a flag that says whether it was given at all."""

    traced = False

    def __init__(
        self, graph: Graph, fixed: Mapping[str, Any], ringed: bool, loads: Mapping[str, Field]
    ) -> None:
        """`fixed` are its model's values. A ring's section is an input only if that is `ringed`."""
        self.graph = graph
        self.requirements: list[Requirement] = []
        """In the order in which a Cylinder checks them."""
        sections = ("stiffener", "ring") if ringed else ("stiffener",)
        self.inputs = {**loads, **{x: FIELDS[x] for x in FIELDS if x not in SECTION_FIELDS}}
        self.inputs |= {f"{x}_{part}": field for x in sections for part, field in _PARTS.items()}
        self.required = tuple(name for name in ("length", "fy") if name not in fixed)
        """The inputs that nothing can take the place of."""
        self.given = {
            name: graph.record("input", [], "text" if field.choices else "number", name)
            for name, field in self.inputs.items()
        }
        self._has = {
            name: graph.record("given", [value], "flag", name) for name, value in self.given.items()
        }
        # No model reads the other sections, so any will do.
        self.ring = self.cutout_frame = Section(1.0, 1.0)
        self._has |= {"ring": self.has("rings"), "cutout_frame": self.has("cutout_width")}
        for name in sections:
            self._read_section(name)
        self._remember(fixed)
        self._read_choices()
        checks.check_presence(self, self.require)
        for name, field in FIELDS.items():
            if field.dimension and (check := checks.provided(self.has(name), self.require)):
                checks.check_values({name: self.given[name]}, check)
        checks.check_companions(self, self.require)
        checks.check_geometry(self, self.require)
        if ringed and (check := checks.provided(self.has("ring"), self.require)):
            checks.check_rings(self, check)
        checks.check_weld(self, self.require)
        checks.refuse_opening(self, self.require)
        self.loads = {name: self._or_else(name, 0.0) for name in loads}
        for name, value in self.loads.items():
            check_load(name, value, self.require)

    @property
    def ring_outwards(self) -> Symbol:
        return self.graph.where(self.chooses("ring_side", "outside"), 1.0, -1.0)

    def require(self, holds: Any, field: str, template: str, /, **values: Any) -> None:
        """As surrogate.arrays.require, but it leaves the refusing to the exported graph."""
        symbols = {name: self.graph.symbol(value) for name, value in values.items()}
        self.requirements.append(Requirement(self.graph.symbol(holds), field, template, symbols))

    def has(self, name: str) -> Symbol:
        return self._has[name]

    def chooses(self, name: str, choice: str) -> Symbol:
        chosen = self.has(name) & (self.given[name] == choice)
        return chosen | ~self.has(name) if choice == FIELDS[name].default else chosen

    def _resolve(self, name: str) -> Any:
        if FIELDS[name].choices:
            raise TypeError(f"an exported graph cannot branch on {name}; use chooses")
        if FIELDS[name].default is None:
            return self.given[name]
        return self._or_else(name, super()._resolve(name))

    def _or_else(self, name: str, default: Any) -> Symbol:
        return self.graph.where(self.has(name), self.given[name], default)

    def _remember(self, fixed: Mapping[str, Any]) -> None:
        where = self.graph.where
        for name, taken in left_to_model(fixed, self.has).items():
            if name in SECTION_FIELDS:
                pairs = zip(
                    Section.parse(fixed[name]).numbers, getattr(self, name).numbers, strict=True
                )
                *sizes, _ = (where(taken, *pair) for pair in pairs)
                setattr(self, name, Section.unchecked(*sizes))
            else:
                self.given = {**self.given, name: where(taken, fixed[name], self.given[name])}
            self._has[name] = self._has[name] | taken

    def _read_choices(self) -> None:
        for name, field in FIELDS.items():
            if field.choices:
                known = ~self.has(name)
                for choice in field.choices:
                    known |= self.given[name] == choice
                self.require(known, name, f"must be one of {', '.join(field.choices)}")

    def _read_section(self, name: str) -> None:
        inputs = [f"{name}_{part}" for part in _PARTS]
        whole = self._has[name] = self.has(inputs[0]) & self.has(inputs[1])
        begun = reduce(or_, map(self.has, inputs))
        self.require(whole | ~begun, name, "needs its depth and its width")
        # With none given any section will do, since the groups ignore it.
        section = Section.unchecked(*map(self._or_else, inputs, (1.0, 1.0, 0.0, 0.0)))
        section.check(lambda holds, _, text, **values: self.require(holds, name, text, **values))
        setattr(self, name, section)
