import jax
import pytest

from solver_jax.linalg.staging import tracing_for


@pytest.fixture
def x64():
    with jax.enable_x64():
        yield


@pytest.fixture
def for_cpu():
    """For a test that compiles a part of the solver itself."""
    with tracing_for("cpu"):
        yield
