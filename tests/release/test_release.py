"""Programs and files of every release keep working. Additions pass; removals and changes fail.

Each folder here is one release, as record.py found it. Never edit one to make a test pass.
"""

import json
from pathlib import Path

import numpy as np
import pytest
import release_files
from record import PARTS
from release_names import REQUIRED

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/names.json"))
MARKS = {"solver": pytest.mark.solver, "training": pytest.mark.slow, "optimiser": pytest.mark.slow}
MODELS = [path for folder in RELEASES for path in sorted(folder.glob("models/*.h5"))]

# Recorded facts that were wrong and have been corrected, each with the reason.
CORRECTED = {
    "cylcap.tower(): edges was": (
        "A flange or a step does not hold the wall along the meridian, so BC1-BC1 overstated a "
        "tower's resistance. Such a tower now defaults to BC2-BC2."
    ),
    "POST /v1/tower: edges was": "The route has the default of cylcap.tower.",
    "curve_interaction --json: .prediction.rrd_note was": (
        "The note is null wherever there are RRD parameters, and a moment with a force has them."
    ),
}


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def release(request, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return request.param


def recorded(release, part):
    return json.loads((release / f"{part}.json").read_text())


def broken_promises(released, current):
    broken = [f"{subject} is gone" for subject in released if subject not in current]
    for subject in sorted(released.keys() & current.keys()):
        for fact, was in released[subject].items():
            if fact not in current[subject]:
                broken.append(f"{subject}: {fact} is gone")
            elif not still_holds(fact, was, now := current[subject][fact]):
                broken.append(f"{subject}: {fact} was {was}, and is {now}")
    return broken


def still_holds(fact, was, now):
    if isinstance(was, list):
        return set(now) <= set(was) if REQUIRED in fact else set(was) <= set(now)
    return was is None or was == now


def assert_promises_kept(released, current):
    broken = [x for x in broken_promises(released, current) if not x.startswith(tuple(CORRECTED))]
    assert not broken, "\n".join(broken)


def assert_same_numbers(found, expected, rtol):
    for name, values in expected.items():
        np.testing.assert_allclose(found[name], values, rtol=rtol, err_msg=name)


def test_an_addition_passes_and_a_change_does_not():
    was = {"f()": {REQUIRED: ["a"], "a": ["position 0", "keyword"], "b": ["default 1"]}}
    assert broken_promises(was, {"f()": was["f()"] | {REQUIRED: [], "c": []}, "g()": {}}) == []
    for change in ({REQUIRED: ["a", "c"]}, {"a": ["keyword"]}, {"b": ["default 2"]}):
        assert len(broken_promises(was, {"f()": was["f()"] | change})) == 1
    assert len(broken_promises(was, {"f()": {}})) == 3
    assert broken_promises(was, {}) == ["f() is gone"]


@pytest.mark.parametrize("part", [pytest.param(p, marks=MARKS.get(p, ())) for p in PARTS])
def test_the_interface_is_kept(part, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    current = PARTS[part]()
    for release in RELEASES:
        assert_promises_kept(recorded(release, part), current)


@pytest.mark.parametrize("model", MODELS, ids=lambda path: f"{path.parts[-3]}-{path.stem}")
def test_a_model_gives_its_old_numbers(model):
    release, name = model.parents[1], model.stem
    expected = recorded(release, "numbers")[f"models/{name}.h5"]
    found = release_files.model_numbers(release, name)
    inside = np.array(expected["in_domain at 0.95"], bool)
    assert inside.any() and not inside.all()
    for key, values in expected.items():
        new, old = np.array(found[key]), np.array(values)
        np.testing.assert_allclose(new[inside], old[inside], rtol=1e-9, err_msg=key)
        if not key.startswith("upper"):
            # Outside the domain the number is a low estimate, which may be made safer still.
            assert not (new[~inside] > old[~inside] * (1 + 1e-9)).any(), key


@pytest.mark.parametrize("name", ["finished.h5", "stopped/data.h5"])
def test_a_data_set_opens_whole_and_is_left_unchanged(release, name):
    def contents():
        return {path: path.read_bytes() for path in release.rglob("*.h5")}

    before, expected = contents(), recorded(release, "numbers")[name]
    assert_same_numbers(release_files.dataset_numbers(release / name), expected, 0)
    assert contents() == before


def test_a_design_space_draws_its_old_cases(release):
    spaces = {k: v for k, v in recorded(release, "numbers").items() if k.startswith("spaces/")}
    assert spaces
    for name, expected in spaces.items():
        assert_same_numbers(release_files.drawn_cases(release / name), expected, 1e-9)


@pytest.mark.solver
def test_a_stopped_sweep_resumes_to_the_same_data_set(release):
    assert_promises_kept(recorded(release, "sweep"), release_files.resume(release))
    expected = recorded(release, "numbers")["finished.h5"]
    assert_same_numbers(release_files.dataset_numbers("resumed"), expected, 1e-6)
