"""A cylinder whose fields are the inputs of a graph, with Python's own defaults and checks."""

from typing import Any, NamedTuple

from cylcap.export.embedding.symbols import Graph, Symbol
from surrogate.cylinder import checks
from surrogate.cylinder.description import Description
from surrogate.cylinder.fields import FIELDS, SECTION_FIELDS, Field
from surrogate.cylinder.sections import Section

ALWAYS_GIVEN = ("length", "fy")
"""The inputs that nothing can take the place of."""
_SECTION = {
    "stiffener_depth": Field("the section's radial depth", "length"),
    "stiffener_width": Field("the section's width", "length"),
    "stiffener_wall": Field("the section's wall; default 0, a flat bar", "length", "non-negative"),
}
INPUTS = {name: field for name, field in FIELDS.items() if name not in SECTION_FIELDS} | _SECTION
"""The fields of a Cylinder, with the stringers' section as three numbers. A ring's is not used."""


class Requirement(NamedTuple):
    holds: Symbol
    field: str
    template: str
    """The message, which names `values` in braces."""
    values: dict[str, Symbol]


class SymbolicCylinder(Description):
    """Every input has a value, and a flag that says whether it was given at all."""

    traced = False

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.requirements: list[Requirement] = []
        """In the order in which a Cylinder checks them."""
        self.given = {
            name: graph.record("input", [], "text" if field.choices else "number", name)
            for name, field in INPUTS.items()
        }
        self._has = {
            name: graph.record("given", [value], "flag", name) for name, value in self.given.items()
        }
        self._has["ring"] = self.has("rings")
        self._has["cutout_frame"] = self.has("cutout_width")
        # Every model leaves the rings out, so any section will do.
        self.ring = self.cutout_frame = Section(1.0, 1.0)
        self._read_choices()
        self._read_section()
        checks.check_presence(self, self.require)
        for name, field in FIELDS.items():
            if field.dimension and (check := checks.provided(self.has(name), self.require)):
                checks.check_values({name: self.given[name]}, check)
        checks.check_companions(self, self.require)
        checks.check_geometry(self, self.require)
        checks.check_weld(self, self.require)
        checks.refuse_opening(self, self.require)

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
        if name in ALWAYS_GIVEN:
            return self.given[name]
        return self.graph.where(self.has(name), self.given[name], super()._resolve(name))

    def _read_choices(self) -> None:
        for name, field in FIELDS.items():
            if field.choices:
                known = ~self.has(name)
                for choice in field.choices:
                    known |= self.given[name] == choice
                self.require(known, name, f"must be one of {', '.join(field.choices)}")

    def _read_section(self) -> None:
        depth, width, wall = map(self.has, _SECTION)
        whole = self._has["stiffener"] = depth & width
        self.require(whole | ~(depth | width | wall), "stiffener", "needs its depth and its width")
        # With no stiffeners any section will do, since the groups ignore it.
        sizes = (
            self.graph.where(self.has(name), self.given[name], unused)
            for name, unused in zip(_SECTION, (1.0, 1.0, 0.0), strict=True)
        )
        self.stiffener = Section.unchecked(*sizes)
        self.stiffener.check(self.require)
