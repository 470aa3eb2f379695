"""A tower's lightest walls under every requirement. A stand-in takes the whole shell's place."""

import itertools
from pathlib import Path

import numpy as np
import pytest

import cylcap
from benchmarks.verification.tower_cases import strakes
from cylcap import InputError, tower
from cylcap.solving.proportional import Least
from cylcap.towers import by_analysis
from cylcap.towers.sizing import by_method
from cylcap.towers.sizing.joints import Formula
from cylcap.towers.whole_shell import ShellAnswer, WholeShell
from cylcap.verifying.result import Analysis, Convergence, Run, Trial

EXAMPLES = Path(__file__).parents[2] / "examples"
MAST = strakes(10_000, np.linspace(3000, 2200, 6), [20] * 5)
LOADS = {"fy": "S355", "axial_force": 900, "shear": 250, "moment": 1000, "flanges": ["20m"]}
RANGES = {"z [m]": [0, 50], "DEL [kNm]": [5000, 200]}
LIMITS = {"min_thickness": 9, "top_mass": "60t", "frequency": (0.47, 0.6), "fatigue": RANGES}
LIMITS |= {"detail": 71, "cycles": 1e7, "slope": 4}


def sized(source=MAST, **options):
    return tower(source, **LOADS | {"optimize": True, "solve": False} | options)


def walls_of(result):
    return np.array([row["thickness"] for row in result.strakes])


def each_thinner(walls):
    return (walls - step for step in np.eye(len(walls)))


@pytest.fixture
def shell(monkeypatch):
    """Each joint is up to 4 % off the formula's trend, which itself is off with the wall."""

    class Shell:
        refined, stop_at, fails = 1.0, None, False

        def __init__(self):
            self.calls = []

    def solve(self, case, gradient=False):
        own.calls.append(self.refine)
        if len(own.calls) == own.stop_at:
            raise KeyboardInterrupt
        checked, joints = self.assessment, self.tower.elevation
        row = [each.name for each in checked.cases].index(case.name)
        usage = Formula.of(checked).joints[row] ** 1.1 * (0.8 + 0.03 * np.sin(joints))
        factor = (own.refined if self.refine else 1.0) / usage.max()
        factor, status = (np.nan, "not_converged") if own.fails else (factor, "converged")
        rest = joints[usage.argmax()], 0 * joints, 1, 1, 0.0, None, None, Least(None, None, None)
        return ShellAnswer(case.name, factor, status, "peak", *rest)

    own = Shell()
    monkeypatch.setattr(WholeShell, "solve", solve)
    return own


def test_every_limit_holds_and_no_strake_can_be_thinner():
    best = sized(**LIMITS)
    assert best.passes and best.feasible
    assert {"fatigue", "frequency", "min_thickness"} <= {row["sized_by"] for row in best.strakes}
    for walls in each_thinner(walls_of(best)):
        fits = np.abs(np.diff(walls)).max() <= 5
        assert not (fits and tower(MAST | {"t [mm]": walls}, **LOADS, **LIMITS).passes)


def test_walls_for_a_frequency_are_nearly_the_lightest_of_all():
    source, plates = strakes(15_000, [3000] * 4, [20] * 3), np.arange(8, 23, 2)
    asked = {"top_mass": "60t", "frequency": (0.56, 1), "axial_force": 600, "fy": 355}
    best = tower(source, optimize=True, solve=False, plates=plates, max_step=20, **asked)
    every = map(np.array, sorted(itertools.product(plates, repeat=3), key=sum))
    first_mode = best.compliance.asked.vibration
    least = next(x for x in every if first_mode(best.assessment.with_walls(x)).frequency >= 0.56)
    assert best.feasible and least.sum() > 30 and walls_of(best).sum() == least.sum()


@pytest.mark.parametrize(
    ("options", "stop"),
    [
        ({"plates": [6, 8]}, "buckling needs a plate over 8 mm in strakes 1, 2"),
        ({"fy": "A572 Gr 65", "shear": 3000}, "its grade ends there"),
        (LIMITS | {"plates": [10, 12, 14], "frequency": None}, "fatigue needs a plate over 14"),
        ({"min_thickness": 40, "plates": [20, 30]}, "min_thickness needs a plate over 30"),
        (LIMITS | {"frequency": (3, 4), "plates": range(8, 30)}, "must be 3 to 4 Hz, so widen"),
        (LIMITS | {"frequency": (0, 0.1), "plates": range(8, 30)}, "at most 0.1 Hz, so narrow"),
    ],
)
def test_a_request_that_none_meets_gives_what_stops_it_and_the_nearest(options, stop):
    nearest = sized(**options)
    assert not (nearest.feasible or nearest.passes) and stop in nearest.message


def test_the_nearest_walls_are_no_thicker_than_they_need_be():
    assert walls_of(sized(plates=[6, 7, 8]))[-1] == walls_of(sized())[-1] < 8


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_the_walls_are_read_back_with_the_same_verdict(tmp_path, suffix):
    steel = {"corrosion": 1.5, "quality": "C", "gamma_m": 1.25, "edges": "BC1-BC2"}
    best = sized(MAST | {"Outfitting": [1.1] * 5}, out=tmp_path / f"a{suffix}", **steel, **LIMITS)
    rest = LOADS | LIMITS | {"fy": None, "min_thickness": None}
    again = tower(tmp_path / f"a{suffix}", **rest)
    assert again.passes and "--flanges 20000mm" in " ".join(best.notes)
    for name in ("utilisation", "buckling_utilisation", "frequency", "mass"):
        assert getattr(again, name) == pytest.approx(getattr(best, name), rel=1e-12)
    assert tower(tmp_path / f"a{suffix}", **LOADS, **LIMITS, **steel).passes


def test_a_written_pile_keeps_its_buried_part_and_asks_for_its_mudline(tmp_path):
    best = sized(mudline="15m", code="dnv_c202", out=tmp_path / "a.csv")
    again = tower(tmp_path / "a.csv", mudline="15m", **LOADS)
    assert (again.code, again.utilisation) == ("dnv_c202", pytest.approx(best.utilisation))
    with pytest.raises(InputError, match="--mudline 15m"):
        tower(tmp_path / "a.csv", **LOADS)


def test_no_file_is_written_that_would_lose_something(tmp_path):
    sized(out=(path := tmp_path / "a.csv"))
    hot = MAST | {"Temperature [°C]": [400] * 5}
    for source, out in ((path, path), (MAST, tmp_path / "a.json"), (hot, tmp_path / "b.csv")):
        with pytest.raises(InputError, match=r"^out"):
            sized(source, out=out)


@pytest.mark.parametrize("refined", [1.0, 0.975])
def test_walls_for_a_load_factor_hold_when_refined_and_none_can_be_thinner(shell, refined):
    shell.refined = refined
    best = sized(solve=True, load_factor=1.5, trials=40)

    def factor(walls):
        source = MAST | {"t [mm]": walls}
        return tower(source, solve=True, refine=True, **LOADS).solver_load_factor

    assert best.feasible and factor(walls_of(best)) >= 1.5
    assert all(factor(walls) < 1.5 for walls in each_thinner(walls_of(best)))
    assert {row["sized_by"] for row in best.strakes} <= {"whole_shell", "thinnest_plate"}


@pytest.mark.slow
def test_forty_cans_take_far_fewer_solves_than_one_a_strake_in_each_case(shell):
    cases = {"shear [kN]": [1500, 900, 1200, 300], "moment [kNm]": [8e3, 3e4, 2e4, 1e3]}
    source = strakes(3000, np.linspace(7000, 4200, 41), [40] * 40)
    options = {"fy": 355, "loads": cases, "flanges": "30m,60m,90m", "solve": True}
    best = tower(source, optimize=True, load_factor=1.3, **options)
    assert best.feasible and best.solver_load_factor >= 1.3 and len(shell.calls) <= 35


def test_a_solver_that_fails_confirms_nothing(shell):
    shell.fails = True
    best = sized(solve=True)
    assert not best.feasible and "the solver failed" in best.message


def test_ctrl_c_keeps_the_best_walls_so_far(shell, cli, tmp_path):
    shell.stop_at = 5
    with pytest.raises(KeyboardInterrupt) as raised:
        sized(solve=True, load_factor=1.5)
    partial = raised.value.partial
    assert not partial.feasible and "interrupted" in partial.message
    assert tower(MAST | {"t [mm]": walls_of(partial)}, solve=True, **LOADS).shell.load_factor >= 1.5

    shell.calls.clear()
    tower(MAST, out=tmp_path / "given.csv", **LOADS)
    words = ("--shear", 250, "--optimize", "--load-factor", 1.5, "--out", tmp_path / "new.csv")
    found = cli("tower", tmp_path / "given.csv", *words)
    assert found.status == 130 and "interrupted" in found.out
    assert tower(tmp_path / "new.csv", shear=250).mass < tower(MAST, **LOADS).mass


def test_progress_names_the_best_walls_so_far(shell, capsys, monkeypatch):
    monkeypatch.setattr("cylcap.optimising.progress._QUIET_SECONDS", 0)
    best = sized(solve=True, load_factor=1.5, progress=True)
    assert f"best so far is {best.mass:.0f} kg" in capsys.readouterr().err


@pytest.mark.slow
def test_the_report_sets_the_walls_beside_the_given_ones():
    page = cylcap.tower_report(sized(**LIMITS))
    assert "New walls beside the given ones" in page and "<td>frequency</td>" in page
    assert "Request not met" in cylcap.tower_report(sized(plates=[6]))


@pytest.fixture
def verdicts(monkeypatch):
    """The welds govern the first load case, and waves that are 6 % weaker the second."""
    calls = []

    def run_of(shell, case, form):
        joints = shell.tower.elevation
        usage = Formula.of(shell.assessment).joints[case] * (0.85 + 0.02 * np.sin(joints))
        factor = 1.1 / usage.max() / (1.06 if form == "eigenmode" else 1)
        return Run("converged", factor, "peak", joints[usage.argmax()])

    def of_case(shell, run, case):
        calls.append("verdict")
        own = run_of(shell, case, form := ("weld", "eigenmode")[case])
        trial = Trial(form, form, 1.0, 1.0, own)
        found = {"imperfections": [trial], "weakest": trial, "convergence": Convergence(own, own)}
        return Analysis("gmnia", 1.1, r_k=own.load_factor, **found)

    def one_solve(self, shell, case, like):
        calls.append("solve")
        return run_of(shell, case, like.form)

    for module in (by_analysis, by_method):
        monkeypatch.setattr(module, "of_case", of_case)
    monkeypatch.setattr(by_method.ByMethod, "_one_solve", one_solve)
    return calls


def test_walls_for_a_method_pass_it_when_read_back_and_none_can_be_thinner(verdicts, tmp_path):
    cases = {"shear [kN]": [250, 120], "moment [kNm]": [500, 4000], "N [kN]": [900, 900]}
    options = {"fy": 355, "loads": cases, "flanges": "20m"}
    asked = {"method": "gmnia", "k_gmnia": 0.95, "constants": {"u_n": 0.02}, "trials": 30}
    best = tower(MAST, optimize=True, out=tmp_path / "a.csv", **asked, **options)
    assert best.feasible and best.passes and best.solved is None
    assert verdicts.count("verdict") <= 5 < verdicts.count("solve")
    again = tower(tmp_path / "a.csv", **options)
    assert (again.analysed.method, again.utilisation) == (best.analysed.method, best.utilisation)
    for walls in each_thinner(walls_of(best)):
        assert not tower(MAST | {"t [mm]": walls}, method="gmnia", **options).passes
    with pytest.raises(InputError, match="load_factor"):
        sized(method="gmnia", load_factor=1.5)
