PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo test judges voices

demo: $(VENV)/installed
	$(BIN)/clsa demo --out runs/demo

test: $(VENV)/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/pytest -q

# PocketSphinx and Resemblyzer, for benchmarks/. Resemblyzer brings PyTorch, which is large.
judges: $(VENV)/installed
	$(BIN)/pip install --quiet --constraint constraints.txt --editable ".[judges]"

# Retrains the shipped voices. The grown rules belong to them, and must then be grown again.
voices: $(VENV)/installed
	for code in en zh de es; do \
		$(BIN)/clsa train ../shared/data/$$code --lang $$code --split train \
			--config configs/voices/$$code.toml --out clsa/data/voices/$$code.voice || exit; \
	done

$(VENV)/installed: pyproject.toml constraints.txt
	test -x $(BIN)/pip || $(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --constraint constraints.txt --editable .
	touch $@

$(VENV)/installed-dev: $(VENV)/installed
	$(BIN)/pip install --quiet --constraint constraints.txt --editable ".[dev]"
	touch $@
