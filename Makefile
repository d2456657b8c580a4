PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test test-quick test-lowest lint generated repro benchmark

run: .venv/.run
	$(BIN)/damstat run $(ARGS)

test: .venv/.dev
	$(BIN)/pytest -n auto $(ARGS)

# Without the tests that need a whole run, a browser or real files.
test-quick: .venv/.dev
	$(BIN)/pytest -n auto -m "not slow" $(ARGS)

# The tests again, on the oldest libraries that damstat supports.
test-lowest: .venv-lowest/.dev
	.venv-lowest/bin/pytest -n auto --ignore tests/test_packaging.py $(ARGS)

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# The files that follow from the code: params.yaml, dvc.yaml and docs/equations.md.
generated: .venv/.dev
	for tool in params_file dvc_file equations_page; do $(BIN)/python tools/$$tool.py || exit 1; done

repro: .venv/.dvc
	PATH="$(CURDIR)/$(BIN):$$PATH" python tools/run_dvc.py repro

benchmark: .venv/.run
	$(BIN)/python benchmarks/speed.py $(ARGS)

.venv/.run: pyproject.toml requirements.txt
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet -c requirements.txt -e .
	touch $@

.venv-lowest/.dev: pyproject.toml requirements-lowest.txt
	$(PYTHON) -m venv .venv-lowest
	.venv-lowest/bin/pip install --quiet -c requirements-lowest.txt -e ".[dev]"
	touch $@

# The extras: dev, dvc and ras.
.venv/.%: .venv/.run
	$(BIN)/pip install --quiet -c requirements.txt -e ".[$*]"
	touch $@
