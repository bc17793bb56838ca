PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --constraint requirements.txt --editable

.PHONY: run test check fuzz openapi benchmark frontend

run: $(VENV)/has-service
	$(BIN)/tailgauge serve

test: $(VENV)/has-test
	$(BIN)/pytest

check: $(VENV)/has-check
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo
	$(BIN)/hadolint Dockerfile
	$(BIN)/kubernetes-validate --strict $(filter-out deploy/kustomization.yaml,$(wildcard deploy/*.yaml))

fuzz: $(VENV)/has-check
	$(BIN)/python -m tests.fuzz

openapi: $(VENV)/has-service
	$(BIN)/python -m service.contract.record
	$(BIN)/tailgauge openapi > openapi/openapi.json

benchmark: $(VENV)/has-benchmark .venv-financepy/has-financepy
	$(BIN)/python -m benchmarks.targets

frontend: $(VENV)/has-service
	examples/frontend/start

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/has-service: pyproject.toml requirements.txt | $(BIN)/python
	$(INSTALL) .
	touch $@

$(VENV)/has-%: pyproject.toml requirements.txt | $(BIN)/python
	$(INSTALL) '.[$*]'
	touch $@

# FinancePy pins older releases of NumPy and Numba, so it cannot share the environment.
.venv-financepy/has-financepy:
	$(PYTHON) -m venv $(@D)
	$(@D)/bin/python -m pip install --quiet financepy==1.1.2
	touch $@
