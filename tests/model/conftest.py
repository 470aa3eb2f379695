"""A model of a mix of loads, trained once."""

import mixed_shell
import pytest

import cylcap
from training.space.design_space import parse_space
from training.space.settings import Settings


@pytest.fixture(scope="session")
def mixed_model(tmp_path_factory):
    options = {"solver": mixed_shell.solver, "workers": 0, "progress": False, "batch_size": 5000}
    space, folder = parse_space(mixed_shell.SPACE, "mixed"), tmp_path_factory.mktemp("mixed")
    with pytest.MonkeyPatch.context() as patch:
        # The RRD parameters' networks take no settings from the space, and would take a minute.
        tiny = Settings(members=2, width=12, depth=1, steps=300, learning_rate=0.02, weight_decay=0)
        for module in ("rrd.fit", "fit.ensembles"):
            patch.setattr(f"training.{module}.default_settings", lambda cases: tiny)
        patch.setattr("training.rrd.fit._SURFACE_CURVES_A_SOLVER_CURVE", 6)
        return cylcap.generate(space, folder, **options)
