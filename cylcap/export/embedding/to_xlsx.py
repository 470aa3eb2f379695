"""cylcap.export_xlsx: `predict` as a workbook of plain formulas, with no macros."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.formula import ArrayFormula

from cylcap.export.embedding.destination import check_destination
from cylcap.export.embedding.formulas import COLUMN, ROW, WEIGHTS, Working, quoted
from cylcap.export.embedding.program import RRD_OUTPUTS, Program, trace_predict
from cylcap.predicting.batching import ModelSource
from surrogate.atomic import atomic_write
from surrogate.errors import InputError
from surrogate.inference.measures import MEASURES

ROWS = 10
_MOST_ROWS = 100
_CASES, _WORKING = "Cases", "Working"
# Under the names and the units.
_FIRST_ROW = 3
_NOTES = (
    f"Type a cylinder into a shaded row of {_CASES}, in the units under the names. An empty cell "
    "takes its default.",
    "Where the input is impossible, problem says why, and there is no number.",
    "The bounds measure the surrogate against the solver, and are not a safety factor.",
    "Where in_domain is FALSE the model was not trained on such a cylinder, and the bounds claim "
    "no coverage. cylcap predict says why.",
    f"Each row has its own column of {_WORKING}, so a copied row does not work. For more rows, "
    "export again with --rows.",
)
_BOLD, _SHADED = Font(bold=True), PatternFill("solid", fgColor="FFF8E1")


def export_xlsx(
    path: str | os.PathLike[str],
    *,
    model: ModelSource = None,
    coverage: float = 0.95,
    load_factor: bool = False,
    rows: int = ROWS,
) -> Path:
    """Write the shipped models, or a `model` of your own, as an .xlsx file for `rows` cylinders.

    With `load_factor` it gives that of the loads, in place of the capacity.
    """
    target = check_destination(path, ".xlsx")
    if type(rows) is not int or not 1 <= rows <= _MOST_ROWS:
        raise InputError("rows", f"must be a whole number from 1 to {_MOST_ROWS}, not {rows!r}")
    book = _workbook(trace_predict(model, coverage, load_factor), rows)
    with atomic_write(target) as temporary:
        book.save(temporary)
    return target


def _workbook(program: Program, rows: int) -> Workbook:
    outputs = [name for name in program.branches[0].outputs if name not in RRD_OUTPUTS]
    headers = [*outputs, "unit", "problem", *program.inputs]
    letters = {name: get_column_letter(headers.index(name) + 1) for name in program.inputs}
    working, results = _working(program, outputs, letters)

    book = Workbook(write_only=True)
    cases, about = book.create_sheet(_CASES), book.create_sheet("About")
    for number, name in enumerate(headers, 1):
        width = 40 if name == "problem" else max(len(name) + 2, 11)
        cases.column_dimensions[get_column_letter(number)].width = width
    cases.freeze_panes = f"B{_FIRST_ROW}"
    for name, field in program.inputs.items():
        if field.choices:
            cells = f"{letters[name]}{_FIRST_ROW}:{letters[name]}{_FIRST_ROW + rows - 1}"
            choices = quoted(",".join(field.choices))
            menu = DataValidation("list", formula1=choices, allow_blank=True, sqref=cells)
            cases.data_validations.append(menu)
    cases.append([_styled(cases, name, font=_BOLD) for name in headers])
    units = {name: field.unit for name, field in program.inputs.items()}
    cases.append([(units | {"governing_imperfection": "mm"}).get(name) or None for name in headers])
    for case in range(rows):
        found = [f"={_WORKING}!{_for_case(address, case)}" for address in results]
        cases.append([*found, *(_styled(cases, None, fill=_SHADED) for _ in letters)])

    about.column_dimensions["A"].width = 28
    for line in _about(program):
        about.append(line)
    _write_working(book.create_sheet(_WORKING), working, rows)
    weights = book.create_sheet(WEIGHTS)
    for numbers in working.weights:
        weights.append(numbers)
    return book


def _working(
    program: Program, outputs: list[str], letters: dict[str, str]
) -> tuple[Working, list[str]]:
    """With the addresses of the outputs, of the unit and of the problem."""
    needed = [x for each in program.requirements for x in (each.holds, *each.values.values())]
    for branch in program.branches:
        needed += [branch.applies, branch.unit, *(branch.outputs[name] for name in outputs)]
    cells = {name: f"{_CASES}!${letter}${ROW}" for name, letter in letters.items()}
    working = Working(needed, cells)
    first, *_, last = letters.values()
    empty = working.add(f"COUNTA({_CASES}!${first}${ROW}:${last}${ROW})=0")
    broken = [(f"NOT({working[x.holds]})", working.refusal(x)) for x in program.requirements]
    problem = working.first([(empty, '""'), *broken], '""')

    def chosen(values: list[str], refused: str) -> str:
        taken = zip((working[x.applies] for x in program.branches), values, strict=True)
        return working.first([(empty, '""'), (f'{problem}<>""', refused), *taken], refused)

    results = [
        chosen(
            [working[branch.outputs[name]] for branch in program.branches],
            "FALSE" if name == "in_domain" else "NA()",
        )
        for name in outputs
    ]
    unit = chosen([working[branch.unit] for branch in program.branches], '""')
    return working, [*results, unit, problem]


def _write_working(sheet: Any, working: Working, cases: int) -> None:
    for row in range(1, working.height + 1):
        formula, rows = working.cells.get(row, (None, 0))
        cells: list[Any] = []
        for case in range(cases if formula else 0):
            text = _for_case(f"={formula}", case)
            filled = _for_case(f"{COLUMN}{row}:{COLUMN}{row + rows - 1}", case)
            cells.append(ArrayFormula(filled, text) if rows else text)
        sheet.append(cells)


def _for_case(formula: str, case: int) -> str:
    return formula.replace(COLUMN, get_column_letter(case + 1)).replace(ROW, str(_FIRST_ROW + case))


def _styled(sheet: Any, value: Any, **styles: Any) -> Any:
    cell = WriteOnlyCell(sheet, value)
    for name, style in styles.items():
        setattr(cell, name, style)
    return cell


def _about(program: Program) -> Iterator[list[Any]]:
    about = program.about
    result = program.result.replace("_", " ")
    yield [f"Buckling {result} of steel cylinders, from cylcap {about['cylcap']}"]
    yield from ([note] for note in _NOTES)
    yield ["coverage", about["coverage"]]
    yield []
    yield from (
        [name, field.unit or None, field.description] for name, field in program.inputs.items()
    )
    for model in about["models"]:
        yield []
        yield [f"The {model['name']} model", "least", "greatest", model["analysis"].upper()]
        yield from ([name, x, None, "if its cell is empty"] for name, x in model["fixed"].items())
        for name, ends in model["domain"].items():
            yield [MEASURES[name].field, *ends, MEASURES[name].label]
