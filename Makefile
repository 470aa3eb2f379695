# Each target makes its own virtual environment from nothing but Python 3.11 or newer.
PYTHON ?= python3
# For `make versions`. uv fetches a Python that the machine lacks.
OLDEST_PYTHON ?= 3.11
NEWEST_PYTHON ?= 3.13

DEMO_VENV := .venv-demo
DEV_VENV := .venv-dev
GPU_VENV := .venv-gpu
PYTEST = bin/python -m pytest -n 2 --dist loadgroup $(PYTEST_ARGS)

.PHONY: demo models quick test versions oldest newest lint gpu-counts clean

# Sweep a small design space, train a model on it, and try the model on a physical test.
demo: $(DEMO_VENV)/installed
	$(DEMO_VENV)/bin/cylcap generate artifacts/spaces/demo.toml --out out/demo
	$(DEMO_VENV)/bin/python examples/stephens_b1.py out/demo/model.h5

# Rebuild the shipped data sets, models and cards, which takes hours. Run it again to resume.
# MODELS_ARGS takes names of models and flags, such as "mixed --workers 4".
models: $(DEMO_VENV)/installed
	$(DEMO_VENV)/bin/python -m training.rebuild $(MODELS_ARGS)

# Every test but those marked solver or slow. It compiles no solver.
quick: $(DEV_VENV)/installed
	$(DEV_VENV)/$(PYTEST) --quick

test: $(DEV_VENV)/installed
	$(DEV_VENV)/$(PYTEST)

# The tests on the oldest versions that pyproject.toml allows, and on the newest that exist.
# Add PYTEST_ARGS=--quick to leave out the solver.
versions: oldest newest

oldest: VERSION := $(OLDEST_PYTHON)
oldest: RESOLUTION := lowest-direct
newest: VERSION := $(NEWEST_PYTHON)
newest: RESOLUTION := highest

oldest newest: $(DEV_VENV)/installed
	$(DEV_VENV)/bin/uv venv --quiet --clear --python $(VERSION) .venv-$@
	$(DEV_VENV)/bin/uv pip install --quiet --python .venv-$@ --resolution $(RESOLUTION) --editable ".[dev]"
	.venv-$@/$(PYTEST)

lint: $(DEV_VENV)/installed
	$(DEV_VENV)/bin/ruff check .
	$(DEV_VENV)/bin/ruff format --check .
	$(DEV_VENV)/bin/mypy
	$(DEV_VENV)/bin/lint-imports

# Compile the batched solver for an H100, which need not be present, and count what it would do.
gpu-counts: $(GPU_VENV)/installed
	$(GPU_VENV)/bin/python -m pip install --quiet --disable-pip-version-check nvidia-cuda-nvcc-cu12 \
		jax-cuda12-plugin==$$($(GPU_VENV)/bin/python -c 'import jaxlib; print(jaxlib.__version__)')
	$(GPU_VENV)/bin/python -m benchmarks.speed.gpu_counts

clean:
	rm -rf $(DEMO_VENV) $(DEV_VENV) $(GPU_VENV) .venv-oldest .venv-newest out/demo build dist

$(DEV_VENV)/installed: EXTRAS := [dev]

$(DEMO_VENV)/installed $(DEV_VENV)/installed $(GPU_VENV)/installed: pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or newer is needed; name it, as in make PYTHON=python3.12")'
	$(PYTHON) -m venv $(@D)
	$(@D)/bin/python -m pip install --quiet --disable-pip-version-check --editable ".$(EXTRAS)"
	touch $@
