import shutil

import h5py
import numpy as np
import pytest
import toy_solver
from sweep_spaces import contents, make_space

from surrogate.errors import FileFormatError, InputError
from training.batches import Answer
from training.dataset import load_dataset
from training.ledger import Ledger
from training.sampling import planned_rows
from training.sweep import sweep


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
        file.attrs["format_version"] = 2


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
    ledger = Ledger(folder / "data.h5", make_space(), {"version": "toy_solver.smooth"})
    ledger.plan("cases", planned_rows(ledger.space))
    ledger.record(*Answer.crashed(np.arange(3), "out of memory"))
    return ledger


def test_a_damaged_part_is_named_and_can_be_deleted(tmp_path):
    (part,) = unfinished(tmp_path).parts.iterdir()
    truncate(part)
    with pytest.raises(FileFormatError, match=r"0\.h5: .*delete it"):
        run(tmp_path)
    part.unlink()
    assert load_dataset(run(tmp_path)).converged.all()


def test_parts_are_never_mixed_into_another_sweep(tmp_path):
    ledger = unfinished(tmp_path / "one")
    shutil.copy(run(tmp_path / "other"), ledger.path)
    with pytest.raises(FileFormatError, match="another sweep's"):
        load_dataset(ledger.path)
    ledger.path.unlink()
    with pytest.raises(InputError, match=r"data\.h5 is gone"):
        run(tmp_path / "one")


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(InputError, match=r"data\.h5: no such file"):
        load_dataset(tmp_path)
