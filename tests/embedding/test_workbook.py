"""LibreOffice against Python."""

from zipfile import ZipFile

import pytest
from runtimes import OUTPUTS, in_libreoffice, in_python

import cylcap

TUBE = {"radius": 750, "thickness": 5, "length": 2000, "fy": 355}
GOOD = [
    {"outer_diameter": 3000, "d_over_t": 900, "length": 450, "fy": 355, "quality": "c "},
    TUBE | {"load": "axial", "length": 40_000, "imperfection": 1.5},
    TUBE | {"axial_force": 900, "corrosion": 0.5},
    TUBE | {"stiffeners": 6, "spacing": 300, "stiffener": "hss:40x25x3"},
]
REFUSED = {
    "thickness: a wall of 800 mm is too thick": TUBE | {"thickness": 800},
    "imperfection: must be a non-negative, finite number, not text": TUBE | {"imperfection": "5mm"},
}


@pytest.mark.slow
def test_libreoffice_recalculates_the_workbook_to_python_s_values(tmp_path, cli):
    path, cases = tmp_path / "cylcap.xlsx", [*GOOD, *REFUSED.values(), {}]
    assert cli("export", "xlsx", "--out", path, "--rows", len(cases)).status == 0
    with ZipFile(path) as file:
        assert not any("vba" in name.lower() for name in file.namelist())
    *rows, empty = in_libreoffice(path, cases)
    for row, expected in zip(rows, in_python(GOOD), strict=False):
        found = [float({"TRUE": 1, "FALSE": 0}.get(row[x], row[x])) for x in OUTPUTS[:5]]
        assert found == pytest.approx([*map(float, expected[:5])], rel=1e-5) and not row["problem"]
    assert [row["unit"] for row in rows[:2]] == ["kN·m", "kN"]
    assert {row["in_domain"] for row in rows[: len(GOOD)]} == {"TRUE", "FALSE"}
    for row, message in zip(rows[len(GOOD) :], REFUSED, strict=True):
        assert row["problem"].startswith(message)
        assert (row["capacity"], row["lower"], row["in_domain"]) == ("#N/A", "#N/A", "FALSE")
    assert not any(empty.values())


@pytest.mark.parametrize("rows", [0, 2.5, 101])
def test_a_bad_count_of_rows_is_refused(tmp_path, rows):
    with pytest.raises(cylcap.InputError, match=r"^rows: "):
        cylcap.export_xlsx(tmp_path / "cylcap.xlsx", rows=rows)
