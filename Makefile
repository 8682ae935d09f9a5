# Each target makes .venv for itself. PYTHON must be 3.11 or newer.
PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --constraint constraints.txt --editable
KERNELS := $(shell grep -rl --include='*.py' '^@kernel' agents rankedpatrol_env)

.PHONY: demo test lint bench wheel-check

demo: .venv/.base .venv/.kernels
	$(BIN)/rankedpatrol compare --jobs -1

test: .venv/.full .venv/.kernels
	$(BIN)/python -m pytest --numprocesses 2 --dist worksteal

lint: .venv/.full
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

bench: .venv/.base .venv/.kernels
	$(BIN)/python -m benchmarks

wheel-check: .venv/.full
	$(BIN)/python .ci/wheel_check.py

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.base: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) .
	touch $@

.venv/.full: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) '.[rl,cluster,trees,dev]'
	touch $@ .venv/.base

# numba notices a change to a kernel's own file, but not to a kernel that it calls in another.
.venv/.kernels: $(KERNELS) | $(BIN)/python
	find agents rankedpatrol_env -name '*.nb[ic]' -delete
	touch $@
