PYTHON ?= python3
PYTEST_ARGS ?= -m "not slow"
VENV := .venv
BIN := $(VENV)/bin
INSTALLED := $(VENV)/.installed

.PHONY: install solvers run test lint format docs pins

install: $(INSTALLED)

$(INSTALLED): requirements.txt pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --requirement requirements.txt
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --no-deps --no-build-isolation --editable .
	touch $@

# Real OpenFAST and ROSCO, for the slow tests. Needs micromamba.
solvers: install
	PYTHON=$(BIN)/python .ci/install-solvers

run: install
	$(BIN)/mudline run --configfile config/config.yaml

test: install
	$(BIN)/python -m pytest --numprocesses 3 --dist loadgroup $(PYTEST_ARGS)

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/snakefmt --check Snakefile workflow/rules
	$(BIN)/snakemake --lint

format: install
	$(BIN)/ruff check --fix-only .
	$(BIN)/ruff format .
	$(BIN)/snakefmt Snakefile workflow/rules

docs: install
	$(BIN)/python -m mudline.config.manual docs
	$(BIN)/python -m mudline.simulators.openfast.keys.page docs

# Needs uv. Keeps the present pins wherever pyproject.toml allows them.
pins:
	uv pip compile pyproject.toml --extra dev --extra farm --universal --python-version 3.11 \
		--no-header --no-annotate --output-file requirements.txt
