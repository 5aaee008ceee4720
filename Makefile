PYTHON ?= python3
HMD ?= ../shared/hmd
NEWER ?= ../shared/hmd-2025
BIN := .venv/bin
# Without compiled modules, every process that a test starts would take seconds longer.
unexport PYTHONDONTWRITEBYTECODE
PYTEST := OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -q -n 2 --dist worksteal

# Unless CMDSTAN names one, the slow tests get a CmdStan and its compiler from conda-forge.
CONDA := $(shell command -v micromamba || command -v mamba || command -v conda)
ifeq ($(CMDSTAN),)
ifneq ($(CONDA),)
OWN_CMDSTAN := build/cmdstan/installed
WITH_CMDSTAN = CMDSTAN="$$PWD/build/cmdstan/bin/cmdstan" \
	CXX="$$(ls "$$PWD"/build/cmdstan/bin/*-*-*++ | head -n 1)"
endif
endif

.PHONY: app test test-slow lint package-test oldest-test benchmark sweep graduation-sweep calibration cached-fits

app: .venv/installed
	$(BIN)/frontier app $(ARGS)

test: .venv/installed-dev
	$(PYTEST) -m "not slow" $(ARGS)

test-slow: .venv/installed-dev $(OWN_CMDSTAN)
	$(WITH_CMDSTAN) $(PYTEST) -m slow $(ARGS)

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

package-test: .venv/installed-dev
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -q tests/package/installs.py $(ARGS)

oldest-test: .venv/installed-dev
	$(BIN)/uv venv -q --clear --python 3.11 build/oldest
	sed 's/>=/==/' requirements.txt > build/oldest.txt
	$(BIN)/uv pip install -q --python build/oldest -c build/oldest.txt -e '.[dev]'
	OPENBLAS_NUM_THREADS=1 build/oldest/bin/pytest -q -n 2 --dist worksteal $(ARGS)

benchmark: .venv/installed-dev
	$(BIN)/python -m benchmarks.fitting $(HMD) $(NEWER)
	$(BIN)/python -m benchmarks.sampling $(HMD) $(NEWER)
	$(BIN)/python -m benchmarks.reading $(HMD)
	$(BIN)/python -m benchmarks.graduation $(HMD)
	$(BIN)/python -m benchmarks.tables
	$(BIN)/python -m benchmarks.app
	$(BIN)/python -m benchmarks.controls

sweep: .venv/installed-dev
	mkdir -p build
	$(BIN)/python -m benchmarks.sweep $(HMD) build/sweep.csv

graduation-sweep: .venv/installed
	mkdir -p build
	$(BIN)/python -m benchmarks.graduation_sweep build/graduations.csv $(HMD) $(NEWER)

calibration: .venv/installed
	$(BIN)/python -m benchmarks.calibration

cached-fits: .venv/installed
	$(BIN)/frontier rebuild --data $(HMD) --newer $(NEWER)

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit("Frontier needs Python 3.11 or newer." if sys.version_info < (3, 11) else 0)'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml requirements.txt | $(BIN)/python
	$(BIN)/python -m pip install -q -e .
	touch $@

.venv/installed-dev: pyproject.toml requirements.txt | $(BIN)/python
	$(BIN)/python -m pip install -q uv  # it installs the rest a minute sooner than pip
	$(BIN)/uv pip install -q --python .venv -e '.[dev]'
	touch .venv/installed $@

build/cmdstan/installed:
	$(CONDA) create -q -y -p "$$PWD/build/cmdstan" --override-channels -c conda-forge cmdstan
	touch $@
