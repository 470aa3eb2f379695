"""The inputs of one check, as the rows of the report's two tables."""

from typing import TYPE_CHECKING, Any, NamedTuple

from cylcap.codes.inputs import LOAD_FIELDS
from cylcap.codes.loads import LOAD_UNITS
from cylcap.codes.wall import by_class
from cylcap.common.unit_system import shown_text, shown_unit, shown_value
from cylcap.reporting.typesetting import number, quantity
from cylcap.reporting.wording import force_sense
from surrogate.cylinder.fields import FIELDS, SECTION_FIELDS

if TYPE_CHECKING:
    from cylcap.checking.result import Check

LOAD_SYMBOLS = dict(zip(LOAD_UNITS, (*"MNVTp", "p_i", "q_w"), strict=True))
FIELD_SYMBOLS = {"radius": "r", "thickness": "t", "length": "L", "fy": "fy"}
_SYMBOLS = FIELD_SYMBOLS | {"rings": "n_R", "buckling_length": "L_cr", "E": "E", "nu": "nu"}
# The loads have a table of their own.
_LEFT_OUT = ("load", "axial_force")


class Row(NamedTuple):
    label: str
    value: str
    symbol: str = ""
    remark: str = ""


def input_tables(check: "Check") -> list[tuple[str, list[Row]]]:
    return [("Cylinder", _cylinder_rows(check)), ("Design loads and options", _load_rows(check))]


def _cylinder_rows(check: "Check") -> list[Row]:
    cylinder, rows = check.cylinder, []
    echo = cylinder.to_dict()
    if check.loads.axial_force > 0:
        echo["buckling_length"] = check.wall.buckling_length
    for name, field in FIELDS.items():
        value, given = echo.get(name), name in cylinder.given
        if value is None or name in _LEFT_OUT or (value == 0 and not given):
            continue
        label = "Mid-surface radius" if name == "radius" else field.label
        remark = "" if given or field.required else "default"
        if name == "imperfection" and cylinder.quality:
            remark = "of the class"
        remark = shown_text(echo.get(f"{name}_source") or remark)
        rows.append(Row(label, _text(check, name, value), _SYMBOLS.get(name, ""), remark))
    if cylinder.corrosion:
        rows = [row._replace(symbol="") if row.symbol == "t" else row for row in rows]
        rows.insert(3, Row("Corroded wall", quantity(check.wall.thickness, "mm", 5), "t"))
    rows.insert(1, Row("Outside diameter", quantity(cylinder.outer_diameter, "mm", 5)))
    if check.wall.conical:
        rows.insert(2, Row("Radius at the top", quantity(check.wall.top_radius, "mm", 5), "r_top"))
    return rows


def _text(check: "Check", name: str, value: Any) -> str:
    if name in SECTION_FIELDS:
        section = getattr(check.cylinder, name)
        sizes = (shown_value(size, "mm") for size in (*section.dimensions, section.flange) if size)
        return f"{value.partition(':')[0]} {' × '.join(map(number, sizes))} {shown_unit('mm')}"
    return value if isinstance(value, str) else quantity(value, FIELDS[name].unit, 5)


def _load_rows(check: "Check") -> list[Row]:
    rows = [
        Row(
            LOAD_FIELDS[name].label,
            quantity(value, LOAD_UNITS[name], 5),
            LOAD_SYMBOLS[name],
            force_sense(value) if name == "axial_force" else "",
        )
        for name, value in check.loads._asdict().items()
    ]
    factor = check.codes[check.code].details["gamma_m"]
    whose = "the code's" if check.gamma_m is None else "given"
    rows.append(Row("Partial factor", number(factor), "gamma_m", whose))
    if "Q" in check.codes[check.code].details:
        too_deep, _ = check.wall.class_limit
        quality = "none" if too_deep else str(by_class(check.wall.Q, *"ABC"))
        rows += [Row("Class in the code", quality), Row("Edges", check.wall.edges)]
    return rows
