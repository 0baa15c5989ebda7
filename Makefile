# Every target does its own set-up, in .venv. It needs only Python 3.10 or later and a C compiler.
# CC picks the compiler, as in `make test CC=clang`.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip --quiet --disable-pip-version-check install
C_SOURCES := $(shell find csrc -name '*.c')
C_FILES := $(C_SOURCES) $(shell find csrc -name '*.h') rebound_pebbles/include/rebound_pebbles.h
BUILT := $(VENV)/.built-$(firstword $(shell echo '$(CC)' | cksum))
SITE = $(shell $(BIN)/python -c "import sysconfig; print(sysconfig.get_path('platlib'))")

.PHONY: demo install test test-slow docs gallery lint sanitize sanitize-short bench clean

demo: install
	@mkdir -p output
	$(BIN)/rebound-pebbles efficiency -e 0 0.001 0.003 0.01 0.02 0.03 0.05 0.07 0.1 --plot output/efficiency.png
	@echo "The curve is in output/efficiency.png"

install: $(BUILT)

test: install $(VENV)/.group-test
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 4

test-slow: install $(VENV)/.group-test $(VENV)/.group-cross
	$(BIN)/python -m pytest -m slow

docs: install $(VENV)/.group-docs
	rm -rf build/manual output/manual
	$(BIN)/python docs/site/assemble.py build/manual
	$(BIN)/python -m sphinx -q -W --keep-going -c docs/site -d build/manual/.doctrees build/manual output/manual
	@echo "The manual is in output/manual/index.html"

gallery: install
	$(BIN)/python docs/site/gallery.py $(ONLY)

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
	$(INSTALL) "pip>=25.1" "setuptools>=77" "rebound>=5.2.2,<6"
	$(INSTALL) --no-cache-dir --no-build-isolation "reboundx>=5.1,<6"
	@touch $@

$(BUILT): $(VENV)/.dependencies setup.py $(C_FILES)
	@rm -f $(VENV)/.built-*
	PYTHONWARNINGS="ignore:Editable installation" $(INSTALL) --no-build-isolation --editable .
	@touch $@

# Python compiles the few modules that it imports sooner than pip would compile them all, provided that it may keep them.
unexport PYTHONDONTWRITEBYTECODE
$(VENV)/.group-%: $(VENV)/.dependencies
	$(INSTALL) --no-compile --only-binary :all: --group $*
	@touch $@
