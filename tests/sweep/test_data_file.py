import shutil
from dataclasses import replace
from pathlib import Path

import h5py
import numpy as np
import pytest
import toy_solver
from sweep_spaces import assert_same_cases, contents, make_space

from surrogate.errors import FileFormatError, InputError
from training.data.data_store import FORMAT_VERSION, DataStore
from training.data.dataset import load_dataset
from training.space.design_space import load_space
from training.sweep.batches import Answer
from training.sweep.run import sweep
from training.sweep.sampling import planned_rows

FIXTURES = Path(__file__).parent / "fixtures"


def run(out):
    return sweep(make_space(), out, solver=toy_solver.smooth, workers=0)


def truncate(path):
    path.write_bytes(path.read_bytes()[:-200])


def flip_a_stored_bit(path):
    with h5py.File(path) as file:
        chunk = file["cases"].id.get_chunk_info(0)
    content = bytearray(path.read_bytes())
    content[chunk.byte_offset + chunk.size // 2] ^= 1
    path.write_bytes(content)


def make_foreign(path):
    with h5py.File(path, "w") as file:
        file["cases"] = np.arange(3)


def make_newer(path):
    with h5py.File(path, "r+") as file:
        file.attrs["format_version"] = FORMAT_VERSION + 1


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (truncate, "truncated"),
        (flip_a_stored_bit, "damaged"),
        (lambda path: path.write_text("radius,fy\n1,2\n"), "not a cylcap data set"),
        (lambda path: path.write_bytes(b""), "not a cylcap data set"),
        (make_foreign, "not a cylcap data set"),
        (make_newer, "upgrade cylcap"),
    ],
)
def test_a_bad_file_is_refused_and_left_alone(tmp_path, damage, words):
    damage(run(tmp_path))
    before = contents(tmp_path)
    for use in (load_dataset, run):
        with pytest.raises(FileFormatError, match=words):
            use(tmp_path)
    assert contents(tmp_path) == before


def unfinished(folder):
    store = DataStore(folder / "data.h5", make_space(), {"version": "toy_solver.smooth"})
    store.plan("cases", planned_rows(store.space))
    store.record(*Answer.crashed(np.arange(3), "out of memory"))
    return store


def test_a_damaged_part_is_named_and_can_be_deleted(tmp_path):
    (part,) = unfinished(tmp_path).parts.iterdir()
    truncate(part)
    with pytest.raises(FileFormatError, match=r"0\.h5: .*delete it"):
        run(tmp_path)
    part.unlink()
    assert load_dataset(run(tmp_path)).converged.all()


def test_parts_are_never_mixed_into_another_sweep(tmp_path):
    store = unfinished(tmp_path / "one")
    shutil.copy(run(tmp_path / "other"), store.path)
    with pytest.raises(FileFormatError, match="another sweep's"):
        load_dataset(store.path)
    store.path.unlink()
    with pytest.raises(InputError, match=r"data\.h5 is gone"):
        run(tmp_path / "one")


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(InputError, match=r"data\.h5: no such file"):
        load_dataset(tmp_path)


def test_version_1_of_a_data_set_and_its_parts_is_read():
    dataset = load_dataset(FIXTURES / "data_v1.h5")
    assert (len(dataset), dataset.pending, dataset.finished) == (9, 3, False)
    assert dataset.reason[~dataset.converged].tolist() == ["crashed: out of memory"]
    assert (dataset.space.name, dataset.space.seed) == ("fixture", 7)
    solved = dataset.take(dataset.converged)
    expected = toy_solver.smooth(solved.groups, "bending", "gmnia", 0, None)["capacity"]
    assert solved.capacity == pytest.approx(expected)


def test_version_1_of_a_data_set_has_no_first_buckling_loads_or_gradients():
    dataset = load_dataset(FIXTURES / "data_v1.h5")
    assert np.isnan([dataset.first_buckling, *dataset.slopes.values()]).all()


def test_version_2_of_a_data_set_has_gradients_for_its_training_cases():
    dataset = load_dataset(FIXTURES / "data_v2.h5")
    assert np.all((dataset.first_buckling > 0) & (dataset.first_buckling <= dataset.capacity))
    by_radius = dataset.slopes["r_over_t"] * dataset.groups["r_over_t"]
    assert np.isfinite(by_radius).tolist() == (dataset.role == "train").tolist()
    assert 1 < np.nanmedian(by_radius) < 2


def test_version_1_of_a_space_still_draws_the_same_cases():
    drawn = planned_rows(load_space(FIXTURES / "space_v1.toml"))
    stored = DataStore.read(FIXTURES / "data_v1.h5").rows
    assert drawn[["analysis", "role"]].tolist() == stored[["analysis", "role"]].tolist()
    for name in ("r_over_t", "omega", "delta_over_t", "fy_over_E"):
        assert drawn[name] == pytest.approx(stored[name], rel=1e-12)


def test_version_1_of_an_unfinished_sweep_resumes(tmp_path):
    shutil.copytree(FIXTURES, tmp_path, dirs_exist_ok=True)
    path = sweep(
        tmp_path / "space_v1.toml", tmp_path / "data_v1.h5", solver=toy_solver.smooth, workers=0
    )
    dataset = load_dataset(path)
    assert dataset.finished and dataset.converged.sum() == 14


def test_version_2_of_a_data_set_has_no_rings_and_is_rewritten_whole(tmp_path):
    old = DataStore.read(FIXTURES / "data_v2.h5")
    assert not old.rows["rings"].any() and np.all(old.rows["ring_side"] == 1)
    replace(old, path=tmp_path / "data.h5").save()
    assert_same_cases(tmp_path / "data.h5", old.path)


def test_version_3_of_a_space_and_its_data_set_hold_rings_and_a_mix_of_loads():
    drawn = planned_rows(load_space(FIXTURES / "space_v3.toml"))
    dataset = load_dataset(FIXTURES / "data_v3.h5")
    for name in ("axial_stress", "moment", "torque", "rings", "ring_flange"):
        assert drawn[name].any() and drawn[name] == pytest.approx(dataset.groups[name], rel=1e-12)
    expected = toy_solver.smooth(dataset.groups, "mixed", "gmnia", 0, None)["capacity"]
    assert dataset.capacity == pytest.approx(expected)
