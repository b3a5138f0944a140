PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
export PATH := $(abspath $(BIN)):$(PATH)

.PHONY: report test proofs lab benchmark wrong-libraries clean

report: $(VENV)/.base
	$(BIN)/tfverify check --jobs -1 --out report

test: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/pytest -q -n auto
	$(BIN)/pytest -q -n auto --nbmake notebooks

# Needs Coq and no Python package: run as "coq", the runner does not import tfverify.
proofs:
	PYTHONPATH=paper_checks $(PYTHON) -m coq

lab: $(VENV)/.notebooks
	$(BIN)/jupyter lab $(LAB_OPTIONS) notebooks/1-tour.ipynb

benchmark: $(VENV)/.dev $(VENV)/.benchmarks
	$(BIN)/python -m benchmarks $(NAMES)

wrong-libraries: $(VENV)/.base
	$(BIN)/python -m benchmarks.wrong_libraries $(NAMES)

clean:
	rm -rf $(VENV) report

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "tfverify needs Python 3.11 or later: try make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.base: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q -e .
	@touch $@

$(VENV)/.%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q -e '.[$*]'
	@touch $@
