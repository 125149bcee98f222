# Each target sets up what it needs in $(VENV), once, and again when pyproject.toml changes.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: picture demo test lint validate bench

demo: $(VENV)/.has-evac
	$(BIN)/evac run examples/ward/ward.fds --seed 1 --out demo --report

picture: demo
	$(BIN)/evac report demo/ward_evac.nc --figures demo/figures
	cp demo/figures/ward_evac_snapshot.png docs/images/ward.png

test: $(VENV)/.has-tools
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist loadfile

validate: $(VENV)/.has-tools
	$(BIN)/python -m validation $(ARGS)

bench: $(VENV)/.has-evac
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[bench]'
	$(BIN)/python -m validation.benchmarks.speed
	$(BIN)/python -m validation.benchmarks.large_floor
	$(BIN)/python -m validation.benchmarks.step_size
	$(BIN)/python -m validation.benchmarks.gcfm_peer

lint: $(VENV)/.has-tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	npx --yes @biomejs/biome@2.6.11 ci --error-on-warnings

$(VENV)/pyvenv.cfg:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "evac needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV) || { rm -f $@; exit 1; }

$(VENV)/.has-evac: pyproject.toml | $(VENV)/pyvenv.cfg
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	touch $@

$(VENV)/.has-tools: pyproject.toml | $(VENV)/pyvenv.cfg
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[dev,cluster,analysis]'
	touch $@ $(VENV)/.has-evac
