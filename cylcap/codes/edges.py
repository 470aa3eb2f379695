"""The edges of a wall, which the codes share with the design spaces and the models."""

from surrogate.member.edges import EDGES, Edge, parse_edges, read_edges, restraint_of

__all__ = ["EDGES", "Edge", "parse_edges", "read_edges", "restraint_of"]
