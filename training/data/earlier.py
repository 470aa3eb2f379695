"""Labels from other data sets, which are only roughly right and help to fit a surface's shape."""

import os
from dataclasses import replace

import numpy as np

from surrogate.cylinder.loads import MIXABLE, TENSILE, mix_of, with_mix
from surrogate.errors import InputError
from surrogate.inference.baseline import section_utilisation
from surrogate.inference.domain import contains
from training.data.dataset import Dataset, load_dataset
from training.space.design_space import DesignSpace


def earlier_cases(path: str | os.PathLike[str], dataset: Dataset) -> Dataset:
    """Those of another data set that may teach this one's model."""
    earlier, space = load_dataset(path), dataset.space
    as_mix = bool(space.loads and not earlier.space.loads)
    own, other = (_kind(x, as_mix) for x in (space, earlier.space))
    if own != other or space.combined:
        wanted = "the same load, analysis, form, edges and stiffening, and no axial_share"
        raise InputError("earlier", f"the two data sets must have {wanted}; leave it out")
    earlier = earlier.take(earlier.mask("train", "adaptive", "calibration", "test"))
    if as_mix:
        earlier = _as_mix(earlier, dataset.solved_space)
    # Two sweeps with one seed draw the same cases, and those that are held out must stay unseen.
    held_out = dataset.take(np.isin(dataset.role, ("calibration", "test", "can")))
    same = [np.isin(values, held_out.groups[name]) for name, values in earlier.groups.items()]
    usable = earlier.take(~np.all(same, 0))
    if not len(usable):
        raise InputError("earlier", f"{path} has no case that this model can use; leave it out")
    return usable


def _kind(space: DesignSpace, as_mix: bool) -> tuple[object, ...]:
    load = () if as_mix else (space.load, space.form, space.combined)
    return *load, space.analysis, space.edges, space.stiffened, space.states("rings")


def _as_mix(cases: Dataset, space: DesignSpace) -> Dataset:
    """Each capacity, with any force that was held, is a mix whose load factor is about 1."""
    load = cases.space.load
    (name,) = (k for k, x in MIXABLE.items() if x.name == load and k not in TENSILE)
    mix = {k: x + 0 * cases.capacity for k, x in mix_of(cases.groups).items()}
    mix[name] = cases.capacity
    usable = contains(space.domain, cases.groups, np)
    for unknown in mix.keys() - space.loads.keys():
        usable &= mix[unknown] == 0
    groups = with_mix(cases.groups, mix)
    # A wall under an imposed deformation may harden past the end of a proportional solve.
    used = section_utilisation(mix, groups, np) * ("m" in space.analysis)
    return replace(cases, groups=groups, capacity=1 / np.maximum(used, 1.0), slopes={}).take(usable)
