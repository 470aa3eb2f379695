# Each target makes its own virtual environment from nothing but Python 3.11 or newer.
PYTHON ?= python3

DEMO_VENV := .venv-demo
DEV_VENV := .venv-dev

.PHONY: demo test lint clean

# Sweep a small design space, train a model on it, and try the model on a physical test.
demo: $(DEMO_VENV)/installed
	$(DEMO_VENV)/bin/cylcap generate artifacts/spaces/demo.toml --out out/demo
	$(DEMO_VENV)/bin/python examples/stephens_b1.py out/demo/model.h5

test: $(DEV_VENV)/installed
	$(DEV_VENV)/bin/python -m pytest -n 2 --dist loadgroup $(PYTEST_ARGS)

lint: $(DEV_VENV)/installed
	$(DEV_VENV)/bin/ruff check .
	$(DEV_VENV)/bin/ruff format --check .
	$(DEV_VENV)/bin/mypy
	$(DEV_VENV)/bin/lint-imports

clean:
	rm -rf $(DEMO_VENV) $(DEV_VENV) out/demo build dist

$(DEV_VENV)/installed: EXTRAS := [dev]

$(DEMO_VENV)/installed $(DEV_VENV)/installed: pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or newer is needed; name it, as in make PYTHON=python3.12")'
	$(PYTHON) -m venv $(@D)
	$(@D)/bin/python -m pip install --quiet --disable-pip-version-check --editable ".$(EXTRAS)"
	touch $@
