# Each target makes .venv for itself. PYTHON must be 3.11 or newer.
PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --constraint constraints.txt --editable
PYTEST := $(BIN)/python -m pytest --numprocesses 2 --dist worksteal
NEW_ENOUGH := -c 'import sys; sys.exit(sys.version_info < (3, 11))'

.PHONY: demo test test-slow lint docs lessons bench wheel-check unusable

demo: .venv/.base
	$(BIN)/rankedpatrol compare --suite skills-v0 --agent "ranked-cucb(radius=0.5)" --jobs -1

test: .venv/.full
	$(PYTEST) -m "not slow"

test-slow: .venv/.full
	$(PYTEST) -m slow

lint: .venv/.full
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	$(BIN)/python .ci/import_circles.py

docs: .venv/.full
	$(BIN)/python -m docs.builder

lessons: .venv/.full
	$(BIN)/python -m docs.builder --run-lessons $(ONLY)

bench: .venv/.base
	$(BIN)/python -m benchmarks

wheel-check: .venv/.full
	$(BIN)/python .ci/wheel_check.py

# A .venv that is too old, or whose Python has gone, is made again.
.venv/.made: $(shell $(BIN)/python $(NEW_ENOUGH) 2>/dev/null || echo unusable)
	@$(BIN)/python $(NEW_ENOUGH) 2>/dev/null || $(PYTHON) $(NEW_ENOUGH) || { \
		echo "RankedPatrol needs Python 3.11 or newer, and $(PYTHON) is: $$($(PYTHON) -V 2>&1)"; \
		echo "Name a newer one, as in: make PYTHON=python3.12"; exit 1; } >&2
	$(BIN)/python $(NEW_ENOUGH) 2>/dev/null || $(PYTHON) -m venv --clear .venv
	touch $@

.venv/.base: pyproject.toml constraints.txt .venv/.made
	$(INSTALL) .
	touch $@

.venv/.full: pyproject.toml constraints.txt .venv/.made
	$(INSTALL) '.[rl,cluster,gis,trees,dev]'
	touch $@ .venv/.base
