# `make run` and `make test` set up all that they need, in .venv, from Python 3.11 to 3.13.
#
#   make run ARGS="study=pal2023 case=3"    plan
#   make test ARGS="-k power_flow"          test
#   make test PYTHON=python3.13             on that Python, rebuilding .venv if it has another
#   make lint                               format, lint, types and layers
#   make constraints                        pin new dependencies; ARGS=--upgrade renews every pin

VENV := .venv
BIN := $(VENV)/bin
INSTALLED := $(VENV)/.installed
CANDIDATES := $(or $(PYTHON),python3 python3.13 python3.12 python3.11 python)
SUPPORTED := import sys; sys.exit(not (3, 11) <= sys.version_info[:2] <= (3, 13))

.PHONY: run test lint install constraints

run: $(INSTALLED)
	@$(BIN)/evcs $(ARGS)

test: $(INSTALLED)
	$(BIN)/pytest -n 2 $(ARGS)

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

install: $(INSTALLED)

# One version of each package for every supported Python, so that no line needs a marker.
constraints: | $(BIN)/uv
	cp constraints.txt $(VENV)/pins.txt
	echo uv | $(BIN)/uv pip compile pyproject.toml - --all-extras --quiet --python $(BIN)/python \
		--universal --python-version 3.11 --fork-strategy fewest --no-header --no-annotate \
		--output-file $(VENV)/pins.txt $(ARGS)
	@sed 's/ *;.*//' $(VENV)/pins.txt | uniq | cut -d= -f1 | uniq -d | sed 's/$$/ has no one version for all/' | (! grep .)
	sed 's/ *;.*//' $(VENV)/pins.txt | uniq > constraints.txt

# Without compiled bytecode, every start takes more than twice as long.
$(INSTALLED): pyproject.toml constraints.txt | $(BIN)/uv
	@echo "Installing evcs-planner and its dependencies in $(VENV) ..." >&2
	@$(BIN)/uv pip install --quiet --python $(BIN)/python --compile-bytecode \
		--constraint constraints.txt --editable ".[dev]"
	@$(BIN)/python -m compileall -q evcs_core flows plugins
	@touch $@

$(BIN)/uv:
	@for python in $(CANDIDATES); do \
		if "$$python" -c '$(SUPPORTED)' 2>/dev/null; then exec "$$python" -m venv --clear $(VENV); fi; \
	done; \
	echo "error: evcs-planner needs Python 3.11, 3.12 or 3.13, and found none (tried: $(CANDIDATES))." >&2; \
	echo "       Install one, or name yours: make $(MAKECMDGOALS) PYTHON=/path/to/python3.12" >&2; \
	exit 1
	@$(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt uv

ifneq ($(PYTHON),)
ifneq ($(shell "$(PYTHON)" -V 2>&1 || true),$(shell $(BIN)/python -V 2>&1 || true))
.PHONY: $(BIN)/uv $(INSTALLED)
endif
endif
