# `make run` and `make test` do all the set-up that they need.

BIN := .venv/bin
MINIZINC ?= minizinc
PYTHON ?= $(shell for python in python3 python3.14 python3.13 python3.12 python3.11; do \
	$$python -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null \
	&& echo $$python && break; done)
# Built modules, by the hash of their sources. The tests that install pysolver take them from here.
export PYSOLVER_CACHE ?= $(CURDIR)/build/cache
# COMMAND:PACKAGE, for the tests of the IDE, the HTML report, races against Gecode and git URLs.
TEST_TOOLS := minizinc-ide:minizinc-ide Xvfb:xvfb xdotool:xdotool xclip:xclip \
	chromium:chromium fzn-gecode:flatzinc git:git
SUDO := $(if $(filter 0,$(shell id -u)),,sudo)

# $(call apt,PACKAGES) installs them where there is an apt-get and the right to use it.
apt = { command -v apt-get >/dev/null && echo "Installing $(1) with apt-get" \
	&& { $(SUDO) apt-get update -qq; \
	$(SUDO) env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends $(1); }; }
has_minizinc = command -v "$(MINIZINC)" >/dev/null
has_headers = $(BIN)/python -c 'import os, sys, sysconfig; \
	sys.exit(not os.path.exists(sysconfig.get_path("include") + "/Python.h"))'
missing_tools = $(shell for tool in $(TEST_TOOLS); do \
	command -v "$${tool%:*}" >/dev/null || echo "$$tool" | cut -d: -f2; done)
# Compiles nothing: `build` does, and keeps what it needs to be incremental.
install_with = PYSOLVER_ONLY='^$$' $(BIN)/pip install -q -e '.[$(1)]'

.PHONY: run test differential globals sanitize wine lint experiments build compiler minizinc test-tools clean
.NOTPARALLEL:

run: build minizinc
	@$(has_minizinc)
	$(BIN)/pysolver register
	"$(MINIZINC)" --solver pysolver instances/jobshop.mzn instances/jobshop_6x5.dzn

test: build minizinc .venv/cluster
	@missing='$(missing_tools)'; test -z "$$missing" || echo "Tests that need these will be skipped:" \
	"$$missing. \`make test-tools\` installs them." >&2
	$(BIN)/pytest -n 2

# ARGS: --models, --first-seed and the like.
differential: build minizinc
	MINIZINC="$(MINIZINC)" PYTHONPATH=tests $(BIN)/python -m differential --jobs 2 $(ARGS)

# Renews the table of standard globals in docs/constraints.md.
globals: build minizinc
	MINIZINC="$(MINIZINC)" PYTHONPATH=tests $(BIN)/python -m every_global.table

# Builds and tests a copy, in build/sanitized. ARGS goes to pytest.
sanitize: compiler minizinc
	$(BIN)/python -m build_support.sanitize -n 2 $(ARGS)

# Builds the Windows wheel, and tests it under Wine, in build/wine. ARGS goes to pytest.
wine: .venv/installed
	$(BIN)/python -m build_support.wine $(ARGS)

# ARGS goes to run.py: the names of experiments, --peer, --repeats.
experiments: build minizinc
	@$(BIN)/python -c 'import matplotlib' 2>/dev/null || $(BIN)/pip install -q matplotlib || true
	MINIZINC="$(MINIZINC)" $(BIN)/python instances/experiments/run.py $(ARGS)

lint: .venv/cluster
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-cache
	$(BIN)/mypy --strict fzn_solver

build: compiler
	$(BIN)/python setup.py -q build_ext --inplace

compiler: .venv/installed
	@command -v $(firstword $(CXX)) >/dev/null || $(call apt,g++) \
	|| { echo "pysolver needs a C++17 compiler: install g++ or clang++." >&2; exit 1; }
	@$(has_headers) || $(call apt,python3-dev) \
	|| { echo "pysolver needs Python's headers: install python3-dev or its like." >&2; exit 1; }

minizinc:
	@$(has_minizinc) || { test "$(MINIZINC)" = minizinc && $(call apt,minizinc); } \
	|| echo "Cannot find $(MINIZINC). Get MiniZinc from https://www.minizinc.org/software.html" \
	"(macOS: brew install minizinc) and put it on PATH, or set MINIZINC to it." >&2

test-tools:
	@test -z '$(missing_tools)' || $(call apt,$(missing_tools)) \
	|| { echo "Cannot install these Debian packages: $(missing_tools)." >&2; exit 1; }

.venv/installed: pyproject.toml | $(BIN)/pip
	$(call install_with,dev)
	touch $@

# Ray is large, and lacks wheels for some platforms, so `make run` does without it.
.venv/cluster: .venv/installed
	$(call install_with,cluster) && touch $@ \
	|| echo "Cannot install Ray; the tests that need it will be skipped." >&2

$(BIN)/pip:
	@test -n "$(PYTHON)" || { echo "pysolver needs Python 3.11 or later; set PYTHON to it." >&2; exit 1; }
	@$(PYTHON) -c 'import ensurepip' 2>/dev/null || $(call apt,python3-venv) || true
	$(PYTHON) -m venv .venv
	-$(BIN)/pip install -q --upgrade pip  # the commands that older ones write start 4 ms later

clean:
	rm -rf build dist wheelhouse
	find fzn_solver -name '*.so' -delete
