# `make run` and `make test` set up everything they need in .venv.
PYTHON ?= python3
VENV ?= .venv
JOBS ?= 2
BIN := $(VENV)/bin

.PHONY: run test lint browser pins

run: $(VENV)/.has-requirements
	$(BIN)/wormdash serve $(ARGS)

test: $(VENV)/.has-requirements-dev browser
	$(BIN)/pytest -n $(JOBS) --dist loadfile $(ARGS)

lint: $(VENV)/.has-requirements-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# The tests prefer a Chromium on PATH, and otherwise use Playwright's own.
browser: $(VENV)/.has-requirements-dev
	@command -v chromium || command -v chromium-browser || command -v google-chrome \
		|| $(BIN)/playwright install chromium \
		|| echo "No Chromium, so browser tests will be skipped. Debian: apt-get install chromium"

# Needs uv. Existing pins are kept unless ARGS=--upgrade.
UV ?= uv
COMPILE = $(UV) pip compile pyproject.toml --quiet --universal --python-version 3.11 \
	--no-annotate --custom-compile-command "make pins" $(ARGS)
pins:
	$(COMPILE) --all-extras -o requirements-dev.txt
	$(COMPILE) --constraint requirements-dev.txt -o requirements.txt

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' \
		|| { echo "wormdash needs Python 3.11 or newer. Try: make PYTHON=python3.13"; exit 1; }
	$(PYTHON) -m venv $(VENV)

$(VENV)/.has-%: %.txt pyproject.toml | $(BIN)/pip
	$(BIN)/pip install -r $<
	$(BIN)/pip install --no-deps -e .
	@touch $@
