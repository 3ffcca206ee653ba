PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.installed

.PHONY: book test lint pages refresh handouts lab benchmark

book: $(READY)  ## run every chapter and write _build/html; an incremental build would forget warnings
	rm -rf _build/html _build/.doctrees _build/jupyter_execute
	$(BIN)/jupyter-book build . -W -n --keep-going

test: $(READY)  ## pytest, the doctests, and strict nbval over every notebook
	$(BIN)/python -m pytest -q

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

pages: $(READY)  ## check the built book in Chromium
	$(BIN)/python -m tools.check_pages

refresh: $(READY)  ## store new outputs; ONLY=notebooks/01_trees.py for one chapter
	$(BIN)/python -m tools.refresh $(ONLY)

handouts: $(READY)  ## the chapters without their solutions
	rm -rf _build/handouts
	$(BIN)/python -m tools.plain _build/handouts --no-solutions

lab: $(READY)  ## your own copies of the chapters, in JupyterLab
	$(BIN)/python -m tools.plain workbook
	$(BIN)/jupyter-lab workbook

benchmark: $(READY)
	$(BIN)/python benchmarks/run.py

$(READY): requirements.txt pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet -r requirements.txt
	$(BIN)/python -m pip install --quiet --no-deps -e .
	touch $@
