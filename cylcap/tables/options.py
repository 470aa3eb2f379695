"""A command's options as columns, so that each row may have its own."""

import inspect
import re
from collections.abc import Callable
from typing import Any

from surrogate.cylinder.fields import FIELDS, Field
from surrogate.errors import InputError

# An option needs an entry only for other names, or so that its rows are computed as one array.
_DECLARED = {
    "gamma_m": Field("", "ratio", aliases=("γM", "γM1", "gamma M1", "material factor")),
    "top_radius": Field("", "length"),
    "cutout_radius": Field("", "length"),
    "code": Field("", aliases=("design code",)),
}
# These say how a run is made, or name a file, which an uploaded table must never do.
_OF_THE_RUN = {"model", "device", "workers", "progress", "survey", "compressed_angle"}
_TRUTH = {"yes": True, "true": True, "1": True, "no": False, "false": False, "0": False}


def option_fields(function: Callable[..., Any]) -> dict[str, Field]:
    """A field for each keyword of a function that has a default, and is no cylinder's field."""
    return {
        name: _DECLARED.get(name, Field(""))._replace(
            default=parameter.default, choices=("no", "yes") * ("bool" in str(parameter.annotation))
        )
        for name, parameter in inspect.signature(function).parameters.items()
        if parameter.default is not parameter.empty and name not in {*FIELDS, *_OF_THE_RUN}
    }


def option_value(name: str, field: Field, text: str, unit: str) -> Any:
    """A cell as a keyword would be given: a truth, a number, or text, with its column's unit."""
    if field.choices:
        if (truth := _TRUTH.get(text.lower().removesuffix(".0"))) is None:
            raise InputError(name, f"must be yes or no, not {text!r}")
        return truth
    if not re.fullmatch(r"[-+]?\d+([.,]\d+)?", text):
        return text
    number, unit = text.replace(",", "."), unit.strip("-")
    return number + unit if unit else float(number)
