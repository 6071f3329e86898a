# Needs only make and Python 3.11 to 3.14. Everything is installed into .venv.

is-supported = $(1) -c 'import sys; sys.exit(not (3, 11) <= sys.version_info < (3, 15))' 2>/dev/null
PYTHON ?= $(shell for python in python3 python3.11 python3.12 python3.13 python3.14; do \
	$(call is-supported,$$python) && echo $$python && break; done)
BIN := .venv/bin
PYTEST := $(BIN)/pytest --numprocesses 2 --dist loadgroup

# Without cached bytecode, each of the many processes that Airflow and the tests start compiles all its imports again.
unexport PYTHONDONTWRITEBYTECODE

# uv is much faster. pip is the fallback, since only it reads a mirror from pip's own settings.
install-pinned = $(BIN)/uv pip install --quiet --python $(BIN)/python --compile-bytecode -c requirements.txt -e $(1) \
	|| $(BIN)/python -m pip install --quiet -c requirements.txt -e $(1)

.PHONY: install demo up test test-quick lint bench docs pins

install: .venv/installed

demo: install
	@exec $(BIN)/baliza demo

up: install
	@exec $(BIN)/baliza up

test: .venv/installed-dev
	$(PYTEST)

test-quick: .venv/installed-dev
	$(PYTEST) -m "not slow"

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: install
	$(BIN)/python -m bench

docs: install
	$(BIN)/python docs/generate.py

pins: $(BIN)/uv
	$(BIN)/uv pip compile --quiet pyproject.toml --all-extras --universal --python-version 3.11 --no-header --no-annotate \
		-o requirements.txt

# A .venv whose Python is gone or cannot run Baliza is made again.
ifneq ($(shell $(call is-supported,$(BIN)/python) && echo yes),yes)
.PHONY: $(BIN)/uv .venv/installed .venv/installed-dev
endif

$(BIN)/uv:
	@$(call is-supported,$(or $(PYTHON),false)) \
		|| { echo "Baliza needs Python 3.11 to 3.14. Name it with: make PYTHON=/path/to/python"; exit 1; }
	$(PYTHON) -m venv --clear .venv
	$(BIN)/python -m pip install --quiet uv==0.13.15

.venv/installed: pyproject.toml requirements.txt | $(BIN)/uv
	@echo "Installing Baliza into .venv..."
	@$(call install-pinned,.)
	@touch $@

.venv/installed-dev: pyproject.toml requirements.txt | $(BIN)/uv
	@echo "Installing Baliza and its test tools into .venv..."
	@$(call install-pinned,".[production$(comma)dev]")
	@touch $@ .venv/installed

comma := ,
