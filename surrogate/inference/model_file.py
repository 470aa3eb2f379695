"""The model file: one HDF5 file that describes itself.

docs/reference/file-formats.md gives its layout.
"""

import hashlib
import json
import os
from functools import lru_cache
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from surrogate.atomic import atomic_write, check_replaceable
from surrogate.errors import FileFormatError, InputError
from surrogate.hdf5 import reading
from surrogate.inference.features import FEATURES
from surrogate.inference.measures import MEASURES
from surrogate.inference.model import Ensemble, Model
from surrogate.inference.networks import ACTIVATIONS, SILU, Network

FORMAT_VERSION = 3
_KIND = "cylcap model"
_FIX = "give a model.h5 that cylcap train or cylcap generate wrote"


def save_model(model: Model, path: str | os.PathLike[str]) -> None:
    arrays: dict[str, np.ndarray] = {}
    description = json.dumps(_describe(model, "", arrays), allow_nan=False)
    with atomic_write(path) as temporary, h5py.File(temporary, "w", locking=False) as file:
        file.attrs.update(format=_KIND, format_version=FORMAT_VERSION)
        file.attrs["sha256"] = _digest(description, arrays)
        file["description"] = np.bytes_(description)
        for name, array in arrays.items():
            file[name] = array


def load_model(path: str | os.PathLike[str]) -> Model:
    """Read a model, or reuse the one in memory if its file is unchanged. A folder means its
    model.h5."""
    name = os.fspath(path)
    if os.path.isdir(name):
        name = os.path.join(name, "model.h5")
    try:
        status = os.stat(name)
    except (FileNotFoundError, NotADirectoryError):
        raise InputError("model", f"{name} does not exist; {_FIX}") from None
    return _read(name, (status.st_dev, status.st_ino, status.st_mtime_ns, status.st_size))


def refuse_to_replace_other_file(path: Path) -> None:
    """A new model may take the place of an older model, but of nothing else. Nor may its card."""
    if path.exists():
        with reading(path, _KIND, FORMAT_VERSION, "move it away, or write the model elsewhere"):
            pass
    check_replaceable(path, _KIND)
    for card in (path.with_suffix(".md"), path.with_suffix(".png")):
        check_replaceable(card)


@lru_cache(maxsize=16)
def _read(path: str, stamp: tuple[int, ...]) -> Model:
    with reading(path, _KIND, FORMAT_VERSION, _FIX) as file:
        text = bytes(file["description"][()]).decode()
        names: list[str] = []
        file.visit(names.append)
        items = {name: file[name] for name in names if name != "description"}
        arrays = {name: item[()] for name, item in items.items() if isinstance(item, h5py.Dataset)}
        # One flipped bit in a weight would give wrong capacities and no other sign.
        if _digest(text, arrays) != file.attrs["sha256"]:
            raise FileFormatError(path, "is damaged: its checksum is wrong; restore or retrain it")
        return _rebuild(json.loads(text), "", arrays, path)


def _describe(model: Model, prefix: str, arrays: dict[str, np.ndarray]) -> dict[str, Any]:
    """All but the model's arrays, which are put in `arrays` under names with this prefix."""
    for name, ensemble in model.ensembles.items():
        arrays[f"{prefix}{name}/scores"] = ensemble.scores
        if ensemble.can_scores is not None:
            arrays[f"{prefix}{name}/can_scores"] = ensemble.can_scores
        arrays |= _stacked(f"{prefix}{name}/members", ensemble.members)
        arrays |= _stacked(f"{prefix}{name}/error", [ensemble.error])
    return {
        "name": model.name,
        "load": model.load,
        "analysis": model.analysis,
        "imperfection_form": model.form,
        "fixed": model.fixed,
        "mixes": model.mixes,
        "curve_mixes": model.curve_mixes,
        "domain": model.domain,
        "modes": model.modes,
        "features": {name: each.features for name, each in model.ensembles.items()},
        "activations": {name: each.activation for name, each in model.ensembles.items()},
        "record": model.record,
        "edges": {
            load: _describe(edge, f"edges/{load}/", arrays) for load, edge in model.edges.items()
        },
    }


def _rebuild(
    description: dict[str, Any], prefix: str, arrays: dict[str, np.ndarray], path: str
) -> Model:
    # Format 1 has neither edges nor a choice of activation.
    used, edges = description["features"], description.get("edges", {})
    activations = description.get("activations", dict.fromkeys(used, SILU))
    unknown = {name for each in used.values() for name in each} - FEATURES.keys()
    unknown |= set(activations.values()) - ACTIVATIONS.keys()
    if unknown := unknown | (description["domain"].keys() - MEASURES.keys()):
        message = f"uses {', '.join(sorted(unknown))}, which this cylcap does not know"
        raise FileFormatError(path, f"{message}; upgrade cylcap")
    ensembles = {
        name: Ensemble(
            tuple(features),
            _unstacked(f"{prefix}{name}/members", arrays),
            next(iter(_unstacked(f"{prefix}{name}/error", arrays)), []),
            arrays[f"{prefix}{name}/scores"],
            activations[name],
            arrays.get(f"{prefix}{name}/can_scores"),
        )
        for name, features in used.items()
    }
    return Model(
        name=description["name"],
        load=description["load"],
        analysis=description["analysis"],
        domain={name: (low, high) for name, (low, high) in description["domain"].items()},
        modes=tuple(description["modes"]),
        ensembles=ensembles,
        record=description["record"],
        edges={load: _rebuild(x, f"edges/{load}/", arrays, path) for load, x in edges.items()},
        form=description.get("imperfection_form", 0.0),
        # Before format 3 a model gave no field a value, and it must keep its numbers.
        fixed=description.get("fixed", {}),
        mixes=tuple(description.get("mixes", ())),
        curve_mixes=tuple(description.get("curve_mixes", ())),
    )


def _stacked(prefix: str, networks: list[Network]) -> dict[str, np.ndarray]:
    arrays = {}
    for number, layers in enumerate(zip(*networks, strict=True)):
        weights, biases = zip(*layers, strict=True)
        arrays[f"{prefix}/weights_{number}"] = np.stack(weights)
        arrays[f"{prefix}/biases_{number}"] = np.stack(biases)
    return arrays


def _unstacked(prefix: str, arrays: dict[str, np.ndarray]) -> list[Network]:
    count = sum(name.startswith(f"{prefix}/weights_") for name in arrays)
    layers = [
        zip(arrays[f"{prefix}/weights_{n}"], arrays[f"{prefix}/biases_{n}"], strict=True)
        for n in range(count)
    ]
    return [list(network) for network in zip(*layers, strict=True)]


def _digest(description: str, arrays: dict[str, np.ndarray]) -> str:
    digest = hashlib.sha256(description.encode())
    for name in sorted(arrays):
        digest.update(f"{name}{arrays[name].shape}".encode())
        digest.update(np.ascontiguousarray(arrays[name], dtype="<f8").tobytes())
    return digest.hexdigest()
