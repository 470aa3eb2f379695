"""From points of the unit cube to cylinders, in the solver's dimensionless form."""

from collections.abc import Mapping
from functools import reduce
from typing import Any

import numpy as np

from surrogate.cylinder.cylinder import Cylinder
from surrogate.cylinder.fields import FIELDS
from surrogate.cylinder.groups import Groups
from surrogate.cylinder.loads import AXIAL
from surrogate.cylinder.sections import Section
from surrogate.errors import ImpossibleValueError, InputError
from surrogate.inference.baseline import baseline, euler_load
from surrogate.inference.domain import nearest
from surrogate.inference.model_file import load_model
from surrogate.inference.shipped import shipped_model
from training.space.quantities import QUANTITIES, SIZES, Known, names_of, section_of
from training.space.variables import Choices, Range, Variable, names_and_values

# Stands in for the wall of a space that is all ratios; the groups do not depend on it.
_NOMINAL_THICKNESS = 10.0
_SECTIONS, _PARTS = ("stiffener", "ring"), ("shape", "depth", "width", "wall", "flange")
_COUNTS = ("stiffeners", "rings")
# Lets a count that is whole, or two ends that are equal, but for rounding stay so.
_ROUNDING = 1e-9


def check_names(variables: Mapping[str, Variable]) -> None:
    """Refuse names that repeat each other, and a space that leaves a cylinder undetermined."""
    stated: dict[str, str] = {}
    for name in variables:
        if (first := stated.setdefault(QUANTITIES[name].field, name)) != name:
            raise InputError(name, f"give {first} or {name}, not both")
    for field in ("length", "fy"):
        if field not in stated:
            raise InputError(field, f"is missing; vary or fix one of {', '.join(names_of(field))}")
    for section in _SECTIONS:
        parts = [stated[name] for part in _PARTS if (name := f"{section}_{part}") in stated]
        if section in stated and parts:
            raise InputError(parts[0], f"give {section} or {parts[0]}, not both")

    sizes = [name for name in SIZES if name in variables]
    if len(sizes) == 2:
        return
    if sizes != ["r_over_t"]:
        raise InputError(
            "r_over_t" if len(sizes) > 2 else "radius" if "radius" not in stated else "thickness",
            "give r_over_t alone, or exactly two of thickness, radius (or outer_diameter) "
            "and r_over_t",
        )
    ends = [x for v in variables.values() if isinstance(v, Range) for x in _names_of_ends(v)]
    for name in (*variables, *ends):
        # The default residual stress of a stiffened cylinder depends on its spacing in mm.
        sized = name in (*_SECTIONS, "spacing_over_t")
        if sized or QUANTITIES[name].dimension in ("length", "force"):
            raise InputError("thickness", f"is missing; {name} needs a size, so vary or fix it")


def realise(
    variables: Mapping[str, Variable], shares: Mapping[str, np.ndarray], load: str
) -> dict[str, np.ndarray]:
    """The groups of the cylinders that lie at these shares of each variable's range."""
    try:
        groups = _groups(_fields(variables, shares), load, len(next(iter(shares.values()))))
    except ImpossibleValueError as error:
        name = next((name for name in names_of(error.field) if name in variables), error.field)
        raise _impossible(name, error) from None
    if (variable := variables.get("axial_share")) is not None:
        groups["axial_stress"] = _stress_at(_plain_value(variable, shares["axial_share"]), groups)
    return groups


def _stress_at(share: np.ndarray, groups: Groups) -> np.ndarray:
    """The axial stress at a share of the squash load in tension, and in compression of the lesser
    of the shipped axial model's capacity and the Euler load."""
    model = load_model(shipped_model(AXIAL.name))
    trained = nearest(model.domain, groups, np)
    correction = np.exp(model.ensembles["capacity"].mean(trained, np)[..., 0])
    shell = correction * baseline(groups, model.load, model.analysis, np)
    force = np.where(share > 0, np.minimum(shell, euler_load(groups)), AXIAL.plastic(groups))
    return np.asarray(share * force / (2 * np.pi * groups["r_over_t"]))


def _plain_value(variable: Variable, share: np.ndarray) -> np.ndarray:
    if isinstance(variable, Choices):
        return variable.at(share)
    return np.asarray(variable.between(variable.low.value, variable.high.value, share))


def _fields(variables: Mapping[str, Variable], shares: Mapping[str, np.ndarray]) -> dict[str, Any]:
    known: dict[str, Any] = {"E": Cylinder.E, "nu": Cylinder.nu}
    for name, variable in variables.items():
        if isinstance(variable, Choices) or _is_plain(name, variable):
            known[name] = _plain_value(variable, shares[name])
    known |= _cross_section(known)
    for name, quantity in QUANTITIES.items():
        if name in variables and name not in SIZES and quantity.dimension:
            try:
                known[quantity.field] = _convert(name, variables[name], shares[name], known)
            except KeyError as error:
                raise InputError(error.args[0], f"is missing; {name} needs it") from None
    for section in _SECTIONS:
        if parts := {x: known[name] for x in _PARTS if (name := f"{section}_{x}") in known}:
            known[section] = _section(section, parts)
    return {name: known[name] for name in FIELDS if name in known and name != "outer_diameter"}


def _section(name: str, parts: dict[str, Any]) -> Section:
    shape = parts.get("shape")
    needed = ["depth", *["width"] * (not np.all(shape == "flat")), *["wall"] * (shape is not None)]
    for part in needed:
        if part not in parts:
            raise InputError(f"{name}_{part}", f"is missing; {name}_{next(iter(parts))} needs it")
    try:
        return section_of(shape, *(parts.get(part, 0.0) for part in _PARTS[1:]))
    except ImpossibleValueError as error:
        raise _impossible(name, error) from None


def _impossible(name: str, error: ImpossibleValueError) -> InputError:
    reason = error.of_case(int(error.cases.argmax())).message
    return InputError(name, f"the space holds impossible cylinders: {reason}")


def _is_plain(name: str, variable: Range) -> bool:
    """Whether the range can be sampled without knowing the rest of the cylinder."""
    return _names_of_ends(variable) == {name} and QUANTITIES[name].field not in _COUNTS


def _names_of_ends(variable: Range) -> set[str]:
    return {x.name for end in (variable.low, variable.high) for x in names_and_values(end)}


def _cross_section(known: Known) -> dict[str, Any]:
    radius, diameter, ratio = map(known.get, ("radius", "outer_diameter", "r_over_t"))
    thickness: Any = known.get("thickness")
    if thickness is None and ratio is not None:
        if diameter is not None:
            thickness = diameter / (2 * ratio + 1)
        else:
            thickness = _NOMINAL_THICKNESS if radius is None else radius / ratio
    if radius is None:
        radius = ratio * thickness if diameter is None else (diameter - thickness) / 2
    # Later conversions take roots of these two, so they are checked first.
    Cylinder(radius=radius, thickness=thickness, length=1.0, fy=1.0)
    return {"radius": radius, "thickness": thickness}


def _convert(name: str, variable: Variable, share: np.ndarray, known: Known) -> Any:
    quantity = QUANTITIES[name]
    whole = quantity.field in _COUNTS
    if isinstance(variable, Choices) or _is_plain(name, variable):
        value = quantity.convert(known[name], known)
        return np.round(value) if whole else value
    low, high = (
        reduce(tighter, (QUANTITIES[x.name].convert(x.value, known) for x in names_and_values(end)))
        for tighter, end in ((np.maximum, variable.low), (np.minimum, variable.high))
    )
    if whole:
        low, high = np.ceil(low - _ROUNDING), np.floor(high + _ROUNDING)
    if np.any(low > high + _ROUNDING * abs(high)):
        problem = f"no whole count of {quantity.field} fits" if whole else "min is over max"
        raise InputError(name, f"{problem} in part of the space; widen this range")
    if whole:
        return np.minimum(np.floor(variable.between(low, high + 1, share)), high)
    return variable.between(low, high, share)


def _groups(fields: dict[str, Any], load: str, count: int) -> dict[str, np.ndarray]:
    """A Cylinder takes one word for each of these, so each combination is built on its own."""
    worded = [name for name in fields if FIELDS[name].choices]
    words = np.array([fields.pop(name) for name in worded], dtype=str).reshape(-1, count).T
    combinations, which = np.unique(words, axis=0, return_inverse=True)
    groups: dict[str, np.ndarray] = {}
    for number, combination in enumerate(combinations):
        cylinder = Cylinder(**fields, **dict(zip(worded, combination, strict=True)), load=load)
        for name, values in cylinder.groups().items():
            groups[name] = np.where(which.ravel() == number, values, groups.get(name, np.nan))
    return groups
