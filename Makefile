# Every target installs what it needs into .venv. On Windows, use pip as the README shows.

PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
MARKS ?= not journey
DEV := --quiet --requirement requirements.txt --editable ".[dev]"
SLOW := --ignore tests/test_packaging.py --ignore tests/test_notebook_tutorial.py
OLDEST := $(VENV)-oldest
BENCHMARKS ?= $(basename $(notdir $(shell grep -l '__main__' benchmarks/*.py)))

# The tests start many Pythons, and each would compile all that it imports again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run quick test test-journeys test-oldest lint bench docs pictures requirements browser system-browser

# Pass flags as in: make run ARGS="--workers 2 --port 8000"
run: $(VENV)/run.installed
	$(BIN)/torusflow serve $(ARGS)

# Compile first, so that no test waits for it. In the given order, the slow browser tests start early.
test: browser
	$(BIN)/python -c "from torusflow.solver import warm_up; warm_up()"
	$(BIN)/pytest -n 2 --dist loadfile --no-loadscope-reorder -m "$(MARKS)" $(ARGS)

# For the inner loop: all but the tests that need a browser, a build, a kernel or the package index.
quick: $(VENV)/dev.installed
	$(BIN)/pytest -q -n 2 --dist loadfile --ignore tests/browser $(SLOW) $(ARGS)

# The long browser tests, among them every lesson, every view under axe, and the static site.
test-journeys: browser
	$(BIN)/pytest -n 2 --dist loadfile -m journey tests/browser $(ARGS)

# Every dependency at its declared lower bound, in a venv of its own. The tests that need a browser, a build or a kernel are left out.
test-oldest: $(OLDEST)/installed
	$(OLDEST)/bin/pytest -n 2 --dist loadfile --ignore tests/browser $(SLOW) $(ARGS)

lint: $(VENV)/dev.installed node_modules/.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-cache
	$(BIN)/mypy
	$(BIN)/node lint/check.js

bench: browser
	@set -e; for name in $(BENCHMARKS); do echo "== $$name"; $(BIN)/python -m benchmarks.$$name; done

# The manual as a website, in dist/manual. A broken link fails it.
docs: $(VENV)/dev.installed
	$(BIN)/mkdocs build

pictures: browser
	$(BIN)/python -m manual.pictures
	$(BIN)/python -m manual.notebook

# Keeps the present pins where it can; ARGS=--upgrade moves them. It needs no pins itself, as they may be stale.
requirements: | $(BIN)/pip
	$(BIN)/pip install --quiet uv
	$(BIN)/uv pip compile --quiet --universal --python-version 3.11 --no-annotate \
		--custom-compile-command "make requirements" --output-file requirements.txt pyproject.toml $(ARGS)

browser: $(VENV)/dev.installed system-browser
	@$(BIN)/python -m tests.browser.install

# This needs no venv, so with --jobs it goes on beside the making of one.
system-browser:
	@$(PYTHON) -m tests.browser.install --system

$(VENV)/run.installed: pyproject.toml requirements.txt | $(BIN)/pip
	$(BIN)/pip install --quiet --requirement requirements.txt --editable .
	touch $@

# uv takes a quarter of pip's time, but only pip reads the settings of a mirror.
$(VENV)/dev.installed: pyproject.toml requirements.txt | $(BIN)/pip
	($(BIN)/pip install --quiet uv && $(BIN)/uv pip install --python $(BIN)/python $(DEV)) \
		|| $(BIN)/pip install --no-compile $(DEV)
	touch $(VENV)/run.installed $@

# Only the checks need Node. It comes with the dev extra.
node_modules/.installed: package.json package-lock.json | $(VENV)/dev.installed
	PATH="$(abspath $(BIN)):$$PATH" npm ci --ignore-scripts --loglevel error
	touch $@

$(OLDEST)/installed: pyproject.toml
	$(PYTHON) -m venv --clear $(OLDEST)
	$(OLDEST)/bin/python tests/lower_bounds.py > $(OLDEST)/bounds.txt
	$(OLDEST)/bin/pip install --quiet --constraint $(OLDEST)/bounds.txt --editable ".[dask]" pandas psutil pytest pytest-xdist playwright
	touch $@

$(BIN)/pip:
	@$(PYTHON) -c "import sys; sys.exit(sys.version_info < (3, 11) and 'torusflow needs Python 3.11 or later. Name one: make PYTHON=python3.12')"
	$(PYTHON) -m venv $(VENV)
