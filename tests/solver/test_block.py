"""Block, Card & Mikulas (1965), Table Ic. benchmarks/stringer_buckling.py has all its lengths."""

from pathlib import Path

import pytest


@pytest.mark.parametrize(("side", "strain"), [(1, 0.001340), (-1, 0.000641)])
def test_stringers_outside_are_twice_as_good_as_inside(side, strain, x64, monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[2] / "benchmarks")
    from stringer_buckling import block_strain

    assert block_strain(0.5, side) == pytest.approx(strain, rel=0.01)
