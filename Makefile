PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint repro benchmark

run: .venv/.run
	$(BIN)/damstat run $(ARGS)

test: .venv/.dev
	$(BIN)/pytest $(ARGS)

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

repro: .venv/.dvc
	PATH="$(CURDIR)/$(BIN):$$PATH" dvc repro

benchmark: .venv/.run
	$(BIN)/python benchmarks/speed.py $(ARGS)

.venv/.run: pyproject.toml requirements.txt
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet -c requirements.txt -e .
	touch $@

# The extras, dev and dvc.
.venv/.%: .venv/.run
	$(BIN)/pip install --quiet -c requirements.txt -e ".[$*]"
	touch $@
