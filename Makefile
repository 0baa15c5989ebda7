# Every target does its own set-up, in .venv. It needs only Python 3.10 or later and a C compiler.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
PIP := $(BIN)/python -m pip --quiet --disable-pip-version-check
C_SOURCES := $(shell find csrc -name '*.c')
C_FILES := $(C_SOURCES) $(shell find csrc -name '*.h') rebound_pebbles/include/rebound_pebbles.h
SITE = $(shell $(BIN)/python -c "import sysconfig; print(sysconfig.get_path('platlib'))")

.PHONY: demo install test test-slow lint sanitize sanitize-short bench clean

demo: install
	@mkdir -p output
	$(BIN)/rebound-pebbles efficiency -e 0 0.001 0.003 0.01 0.02 0.03 0.05 0.07 0.1 --plot output/efficiency.png
	@echo "The curve is in output/efficiency.png"

install: $(VENV)/.built

test: install $(VENV)/.group-test
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 4

test-slow: install $(VENV)/.group-test
	$(BIN)/python -m pytest -m slow

lint: install $(VENV)/.group-lint $(VENV)/.group-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(CC) -std=gnu11 -fsyntax-only -Wall -Wextra -Wshadow -Wvla -Werror -Icsrc -Irebound_pebbles/include \
	    -isystem $(SITE)/src -isystem $(SITE)/reboundx $(C_SOURCES)

sanitize: install $(VENV)/.group-test
	$(BIN)/python tests/run_sanitized.py

sanitize-short: install $(VENV)/.group-test
	$(BIN)/python tests/run_sanitized.py -m sanitize

bench: install $(VENV)/.group-bench
	$(BIN)/python -m benchmarks $(ONLY)

clean:
	rm -rf $(VENV) build output *.egg-info rebound_pebbles/*.so

# A reboundx from pip's cache would point at the environment where it was first built.
$(VENV)/.dependencies: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(PIP) install "pip>=25.1" "setuptools>=77"
	$(PIP) install --no-cache-dir "rebound>=5.2.2,<6" "reboundx>=5.1,<6"
	@touch $@

$(VENV)/.built: $(VENV)/.dependencies setup.py $(C_FILES)
	PYTHONWARNINGS="ignore:Editable installation" $(PIP) install --no-build-isolation --editable .
	@touch $@

$(VENV)/.group-%: $(VENV)/.dependencies
	$(PIP) install --only-binary :all: --group $*
	@touch $@
