"""A tower or a monopile from a windIO turbine file, of version 1 or 2. Its units are SI."""

import math
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import yaml

from cylcap.tables.limits import check_size
from cylcap.towers.reading.findings import Findings
from cylcap.towers.strakes import STRAKE_FIELDS, Reading, Strakes, between_stations, listed
from surrogate.cylinder.cylinder import STEEL_DENSITY
from surrogate.errors import FileFormatError, InputError

COMPONENTS = ("tower", "monopile")

_MOST_VALUES = 5_000_000
_SHAPES = ("outer_shape", "outer_shape_bem")
_STRUCTURES = ("structure", "internal_structure_2d_fem")
# Our name -> windIO's key, and the factor to our unit.
_MATERIAL = {"fy": ("Xy", 1e-6), "E": ("E", 1e-6), "nu": ("nu", 1.0), "density": ("rho", 1.0)}


class _Loader(yaml.SafeLoader):
    """Takes the YAML 1.2 of public files, and leaves an `!include` as its file's name."""

    def compose_node(self, parent: Any, index: Any) -> Any:
        if not self.check_event(yaml.AliasEvent):
            self.anchors.pop(self.peek_event().anchor, None)  # An anchor may be defined again.
        return super().compose_node(parent, index)

    def peek(self, index: int = 0) -> str:
        """A question mark within a word, as in a web address, is a letter like any other."""
        letter = super().peek(index)
        return "_" if letter == "?" and index else letter


_Loader.add_constructor("!include", lambda _, node: f"!include {node.value}")


def is_windio(source: Any) -> bool:
    """Whether the source is a YAML file's name, or such a file once it is loaded."""
    if isinstance(source, Mapping):
        return "components" in source
    named = isinstance(source, str | os.PathLike)
    return named and Path(source).suffix.lower() in (".yaml", ".yml")


def read_windio(
    source: Any, component: str | None, height: float | None, found: Findings
) -> Reading:
    """Each interval between stations is a strake, whose wall is the mean of its two ends.

    With a `height` the tower is stretched to it, as WISDEM stretches it to its hub.
    """
    turbine = source if isinstance(source, Mapping) else _load(os.fspath(source))
    components = _entry(turbine, "windIO", "components")
    present = [name for name in COMPONENTS if isinstance(components, dict) and name in components]
    if component not in (None, *present) or not present:
        has = " and a ".join(present) or f"no {' or '.join(COMPONENTS)}"
        raise InputError("component", f"the file has {'a ' * bool(present)}{has}")
    name = component or present[0]
    part, where = components[name], f"components.{name}"
    shape, structure = _entry(part, where, *_SHAPES), _entry(part, where, *_STRUCTURES)
    axis = _entry(part if "reference_axis" in part else shape, where, "reference_axis")
    layers = _entry(structure, where, "layers")
    if not isinstance(layers, list) or not layers:
        raise InputError(f"{where}.layers", "must list at least one layer")
    curves = [_curve(axis, where, "z"), _curve(shape, where, "outer_diameter")]
    curves += [_curve(layer, f"{where}.layers", "thickness") for layer in layers]
    if (np.diff(curves[0][1]) < 0).any():
        raise InputError(f"{where}.z", "is out of order; it must rise from the base to the top")
    for offset in ("x", "y"):
        if offset in axis and np.ptp(_curve(axis, where, offset)[1]):
            raise InputError(f"{where}.{offset}", "varies, but the tower must be upright")

    grid = np.unique(np.concatenate([own for own, _ in curves]))
    elevation, diameter, *plies = (np.interp(grid, *curve) for curve in curves)
    wall, span = np.sum(plies, axis=0), elevation[-1] - elevation[0]
    if np.min(plies) < 0 or wall.min() <= 0:
        raise InputError(f"{where}.layers.thickness", f"must be over 0, not {np.min(plies):g} mm")
    if height is not None and span:
        elevation = elevation[0] + (elevation - elevation[0]) * height / span
    elif name == "tower":
        _check_hub(turbine, elevation)
    lower, bottom, top = between_stations(elevation, wall)
    names, warnings = np.arange(1, len(lower) + 1).astype(str), found.warnings
    steel = _steel(turbine, layers, where, warnings)
    strakes = Strakes(
        *(names, bottom, top, diameter[lower], diameter[lower + 1]),
        thickness=(wall[lower] + wall[lower + 1]) / 2,
        density=steel["density"] or STEEL_DENSITY,
        **{key: np.full(len(lower), steel.get(key), dtype=object) for key in STRAKE_FIELDS},
    )
    found.notes.append(f"The {name} is read from windIO {1 if _STRUCTURES[1] in part else 2}.")
    for other in set(present) - {name}:
        found.notes.append(f"The file's {other} is not checked; give --component {other}.")
    if (uneven := ~np.isclose(wall[lower], wall[lower + 1], rtol=1e-3)).any():
        warnings.append(
            f"{listed('strake', names[uneven])}: the wall differs between the two stations, and "
            "their mean is taken, as WISDEM does; if it truly tapers, its thin end is weaker"
        )
    if part.get("transition_piece_mass"):
        warnings.append("the transition piece's weight is not added; include it in axial_force")
    outfitting = _number(structure.get("outfitting_factor", 1), f"{where}.outfitting_factor")
    environment = turbine.get("environment")
    depth = environment.get("water_depth") if isinstance(environment, dict) else None
    mudline = -1e3 * _number(depth, "water_depth") if name == "monopile" and depth else None
    return Reading(strakes, outfitting, mudline, name == "monopile")


def _check_hub(turbine: Any, elevation: np.ndarray) -> None:
    hub, above = (_find(turbine, key) for key in ("hub_height", "distance_tt_hub"))
    base, top = elevation[[0, -1]] / 1e3
    # With no nacelle in the file, the hub may be some metres above the tower.
    if hub and not -0.005 < 1 - top / (hub - above or hub) < (0.005 if above else 0.06):
        fault = f"{hub:g} m does not suit a tower whose top is at {top:g} m"
        fix = f"--height {hub - above - base:g}m stretches it, as WISDEM does"
        raise InputError("hub_height", f"{fault}; {fix}, and --height {top - base:g}m keeps it")


def _find(parent: Any, key: str, depth: int = 5) -> float:
    """A key's number at any depth, since the two versions keep it in different places; or 0."""
    if not isinstance(parent, Mapping) or not depth:
        return 0.0
    deeper = (_find(child, key, depth - 1) for child in parent.values())
    return _number(parent[key], key, False) if parent.get(key) else next(filter(None, deeper), 0.0)


def parse_windio(content: bytes, name: str) -> Mapping[str, Any]:
    """A YAML file's content, as `read_windio` takes it. `name` is only for messages."""
    try:
        loader = _Loader(content)
        root = loader.get_single_node()
        if _expanded_size(root, {}) > _MOST_VALUES:
            raise FileFormatError(name, f"has over {_MOST_VALUES:,} values, with its aliases")
        turbine: Any = root and loader.construct_document(root)
    except InputError:
        raise
    except (yaml.YAMLError, RecursionError, ValueError) as error:
        raise FileFormatError(name, f"is not plain YAML: {' '.join(str(error).split())}") from None
    _entry(turbine, "windIO", "components")
    return turbine


def _load(path: str) -> Mapping[str, Any]:
    try:
        check_size(path, size=os.path.getsize(path))
        return parse_windio(Path(path).read_bytes(), path)
    except OSError as error:
        raise InputError(path, f"cannot be read: {error.strerror}") from error


def _expanded_size(node: Any, known: dict[int, int]) -> int:
    """A few lines of nested aliases can stand for billions of values."""
    if id(node) not in known:
        children = node.value if isinstance(node, yaml.CollectionNode) else ()
        children = node if isinstance(node, tuple) else children
        known[id(node)] = 1 + sum(_expanded_size(child, known) for child in children)
    return known[id(node)]


def _entry(parent: Any, where: str, *keys: str) -> Any:
    """The value of the first of these keys that the parent has."""
    if isinstance(parent, str) and parent.startswith("!include"):
        raise InputError(where, f"has an {parent}, which is not followed; paste that file in")
    for key in keys:
        if isinstance(parent, Mapping) and parent.get(key) is not None:
            return parent[key]
    raise InputError(where, f"has no {' or '.join(keys)}, which a windIO tower needs")


def _number(value: Any, where: str, positive: bool = True) -> float:
    """YAML 1.1 reads 2e11 as text."""
    try:
        number = math.nan if isinstance(value, bool) else float(value)
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if not math.isfinite(number) or (positive and number <= 0):
        shown = repr(value) if isinstance(value, str | float | int) else type(value).__name__
        raise InputError(where, f"must be a {'positive ' * positive}number, not {shown}")
    return number


def _curve(parent: Any, where: str, key: str) -> tuple[np.ndarray, np.ndarray]:
    """The grid of a distributed length, and its values in mm."""
    curve, where = _entry(parent, where, key), f"{where}.{key}"
    lists = [_entry(curve, where, part) for part in ("grid", "values")]
    if not all(isinstance(own, list) and len(own) == len(lists[0]) > 1 for own in lists[::-1]):
        raise InputError(where, "its grid and values must be lists of one length, 2 or more")
    grid, values = (np.array([_number(item, where, False) for item in own]) for own in lists)
    if (np.diff(grid) <= 0).any() or not np.allclose(grid[[0, -1]], [0, 1], atol=1e-4):
        raise InputError(where, "its grid must rise from 0 to 1, with no value repeated")
    return grid, 1e3 * values


def _steel(turbine: Any, layers: list[Any], where: str, warnings: list[str]) -> dict[str, Any]:
    """The properties of the wall's material, with None for those that the file lacks."""
    name = layers[0].get("material")
    if any(layer.get("material") != name for layer in layers):
        raise InputError(f"{where}.layers", "are of several materials; the wall must be one steel")
    materials = turbine.get("materials")
    known = materials if isinstance(materials, list) else []
    steel = next((m for m in known if isinstance(m, dict) and m.get("name") == name), {})
    if steel.get("orth"):
        raise InputError(f"materials.{name}", "is orthotropic; the wall must be of steel")
    found = {
        ours: factor * _number(steel[key], f"materials.{name}.{key}") if key in steel else None
        for ours, (key, factor) in _MATERIAL.items()
    }
    if not 6000 < (found["density"] or STEEL_DENSITY) < 12_000:
        raise InputError(f"materials.{name}.rho", f"{steel['rho']} is no density of steel in kg/m³")
    if found["fy"] and steel.get("Xt") and 1e-6 * _number(steel["Xt"], "Xt") < found["fy"]:
        warnings.append("the steel's Xy is over its strength Xt, so they may be swapped; give --fy")
    return found
