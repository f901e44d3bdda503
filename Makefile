PYTHON ?= python3
CORES ?= all
VENV ?= .venv
DOCS_VENV := build/docs-venv
export PATH := $(abspath $(VENV))/bin:$(PATH)
KERNELS := $(shell find ddflp_core -name '*.pyx' -o -name '*.pxd' -o -name '*.h')
SCRIPT := ddflp_core/report/assets/script
# pip would compile every module to bytecode on one core, the libraries' tests included.
PIP_OPTIONS := --quiet --no-compile --constraint constraints.txt
PIP_INSTALL := "$(VENV)/bin/pip" install $(PIP_OPTIONS)
# Like pip, the recipes ignore a module that does not compile.
COMPILE := "$(VENV)/bin/python" -m compileall -qq -j 0 -x /tests/
# Prints a list from pyproject.toml, so that pip can install it without building the package.
requirements = "$(or $(2),$(VENV))/bin/python" -c 'import tomllib; \
	print(*tomllib.load(open("pyproject.toml", "rb"))["project"]$(1), sep="\n")'

.PHONY: demo test lint docs install install-dev

demo: install
	"$(VENV)/bin/snakemake" --cores $(CORES) --configfile config/demo.yaml

test: install-dev
	"$(VENV)/bin/pytest" --numprocesses auto --maxprocesses 8 --dist worksteal

lint: install-dev node_modules/installed
	npx eslint $(SCRIPT)
	npx prettier --check $(SCRIPT)
	"$(VENV)/bin/ruff" check .
	"$(VENV)/bin/ruff" format --check .
	"$(VENV)/bin/mypy"
	"$(VENV)/bin/cython-lint" $(filter %.pyx %.pxd,$(KERNELS))
	"$(VENV)/bin/snakefmt" --check Snakefile workflow/rules
	"$(VENV)/bin/snakemake" --lint

docs: $(DOCS_VENV)/installed
	"$(DOCS_VENV)/bin/mkdocs" build

install: $(VENV)/installed

install-dev: $(VENV)/installed-tools

# The kernels compile while the libraries download. setuptools goes first, since pip would
# otherwise replace it under the running build.
$(VENV)/installed: pyproject.toml constraints.txt setup.py $(KERNELS)
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Needs Python 3.11 or newer")'
	test -x "$(VENV)/bin/pip" || $(PYTHON) -m venv "$(VENV)"
	$(PIP_INSTALL) setuptools
	$(MAKE) --no-print-directory --jobs 2 "$(VENV)/installed-libraries" "$(VENV)/installed-package"
	touch "$@"

$(VENV)/installed-libraries: pyproject.toml constraints.txt
	@$(call requirements,["dependencies"]) > "$(VENV)/libraries.txt"
	$(PIP_INSTALL) --requirement "$(VENV)/libraries.txt"
	-$(COMPILE) "$(VENV)/lib"
	touch "$@"

$(VENV)/installed-package: pyproject.toml setup.py $(KERNELS)
	$(PIP_INSTALL) --no-deps --editable .
	-$(COMPILE) ddflp_core
	touch "$@"

$(VENV)/installed-tools: pyproject.toml constraints.txt | $(VENV)/installed
	@$(call requirements,["optional-dependencies"]["dev"]) > "$(VENV)/tools.txt"
	$(PIP_INSTALL) --requirement "$(VENV)/tools.txt"
	-$(COMPILE) "$(VENV)/lib"
	touch "$@"

# The manual is built from the sources alone, so it needs neither the kernels nor the libraries.
$(DOCS_VENV)/installed: pyproject.toml constraints.txt
	test -x "$(DOCS_VENV)/bin/pip" || $(PYTHON) -m venv "$(DOCS_VENV)"
	@$(call requirements,["optional-dependencies"]["docs"],$(DOCS_VENV)) > "$(DOCS_VENV)/tools.txt"
	"$(DOCS_VENV)/bin/pip" install $(PIP_OPTIONS) --requirement "$(DOCS_VENV)/tools.txt"
	touch "$@"

node_modules/installed: package.json
	npm install --no-package-lock --no-audit --no-fund --silent
	touch "$@"
