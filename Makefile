PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready
PORT ?= 8000
STUDENTS ?= 40
PINS_oldest = $(shell sed -n '/^dependencies/,/^]/s/ *"\(.*\)>=\(.*\)",/\1==\2/p' pyproject.toml)
PINS_newest = pyarrow # optional for users, and so tested here
NOTEBOOKS := $(sort $(wildcard book/*.ipynb))
PYTEST := pytest -n auto --maxprocesses 4
LIBRARY_TESTS := relialib tests --ignore tests/book --ignore tests/course --ignore tests/live

# Notebooks must find this environment's kernel, not one that the user has registered.
export PATH := $(CURDIR)/$(BIN):$(PATH)
export JUPYTER_PREFER_ENV_PATH := 1
test test-quick test-oldest test-newest: export OPENBLAS_NUM_THREADS := 1

.PHONY: book serve runtime classroom lint test test-quick test-oldest test-newest lab pdf student course slides figures notebooks bench clean

book: $(READY) .venv/.linter
	$(BIN)/python -m live.wheels
	$(BIN)/python -m live.runtime --optional $(if $(MIRROR),--source $(MIRROR))
	$(BIN)/python -m tools.build_site

serve: $(READY)
	test -f _build/html/index.html -a -d _build/html/_static/live || $(MAKE) book
	$(BIN)/python -m live.serve _build/html --port $(PORT)

runtime: $(READY)
	$(BIN)/python -m live.runtime $(if $(MIRROR),--source $(MIRROR))

# The book with Python inside it, for readers who have no internet.
classroom: runtime
	RELIALIB_RUNTIME="$$($(BIN)/python -m live.runtime)" $(MAKE) book

lint: $(READY) .venv/.linter
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	cd live && DENO_NO_UPDATE_CHECK=1 ../$(BIN)/deno lint --quiet
	cd live && DENO_NO_UPDATE_CHECK=1 ../$(BIN)/deno fmt --quiet --check
	DENO_NO_UPDATE_CHECK=1 $(BIN)/deno lint --quiet --config live/deno.json book/_static/*.js
	DENO_NO_UPDATE_CHECK=1 $(BIN)/deno fmt --quiet --check --config live/deno.json book/_static/*.js
	$(BIN)/mypy

test: lint
	$(BIN)/$(PYTEST) --dist loadscope --nbval --nbval-current-env relialib tests $(NOTEBOOKS)

test-quick: lint
	$(BIN)/$(PYTEST) --dist worksteal $(LIBRARY_TESTS)

# The library's own tests, on the lowest versions that pyproject.toml allows and on the latest.
test-oldest test-newest: test-%:
	$(PYTHON) -m venv --clear .venv-$*
	.venv-$*/bin/pip install --quiet -e . hypothesis nbformat pytest pytest-xdist $(PINS_$*)
	.venv-$*/bin/$(PYTEST) $(LIBRARY_TESTS)

lab: $(READY)
	$(BIN)/jupyter lab book

pdf: $(READY)
	$(BIN)/python -m tools.pdf

student: $(READY)
	$(BIN)/python -m tools.student _build/student

course: $(READY)
	@test -n '$(SEED)' || { echo 'Choose a whole number of about 15 random digits, and keep it secret: make course SEED=<number>'; exit 1; }
	$(BIN)/python -m course 'courses/$(SEED)' --seed '$(SEED)' --students $(STUDENTS)

slides: $(READY)
	$(BIN)/python -m course.slides $(CHAPTERS)

figures: $(READY)
	rm -rf _build/figures
	$(BIN)/python -m tools.figures _build/figures

notebooks: $(READY)
	$(BIN)/python -m tools.run_notebooks $(NOTEBOOKS) $(wildcard book/*.md)

bench: .venv-bench/.ready
	.venv-bench/bin/python -m benchmarks

clean:
	rm -rf _build

$(READY): pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Python 3.11 or later is needed: try make PYTHON=python3.12")'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet -c constraints.txt -e '.[book,test]'
	$(BIN)/python -c 'import matplotlib.pyplot' # builds the font cache, which would warn in a notebook
	touch $@

.venv/.linter: live/linter.txt | $(READY)
	$(BIN)/pip install --quiet --require-hashes -r live/linter.txt
	touch $@

.venv-bench/.ready: pyproject.toml benchmarks/peers.txt
	test -x .venv-bench/bin/pip || $(PYTHON) -m venv .venv-bench
	.venv-bench/bin/pip install --quiet -e . -r benchmarks/peers.txt
	touch $@
