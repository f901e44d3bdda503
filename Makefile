PYTHON ?= python3
CORES ?= all
VENV ?= .venv
export PATH := $(abspath $(VENV))/bin:$(PATH)
SOURCES := pyproject.toml setup.py constraints.txt \
	$(shell find ddflp_core -name '*.pyx' -o -name '*.pxd' -o -name '*.h')
SCRIPT := ddflp_core/report/assets/script

.PHONY: demo test lint install

demo: install
	"$(VENV)/bin/snakemake" --cores $(CORES) --configfile config/demo.yaml

test: install
	"$(VENV)/bin/pytest" --numprocesses auto --maxprocesses 8 --dist worksteal

lint: install node_modules/installed
	npx eslint $(SCRIPT)
	npx prettier --check $(SCRIPT)
	"$(VENV)/bin/ruff" check .
	"$(VENV)/bin/ruff" format --check .
	"$(VENV)/bin/mypy"
	"$(VENV)/bin/cython-lint" $(filter %.pyx %.pxd,$(SOURCES))
	"$(VENV)/bin/snakefmt" --check Snakefile workflow/rules
	"$(VENV)/bin/snakemake" --lint

install: $(VENV)/installed

$(VENV)/installed: $(SOURCES)
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Needs Python 3.11 or newer")'
	test -x "$(VENV)/bin/pip" || $(PYTHON) -m venv "$(VENV)"
	"$(VENV)/bin/pip" install --quiet --constraint constraints.txt --editable '.[dev]'
	"$(VENV)/bin/python" -m compileall -q ddflp_core
	touch "$@"

node_modules/installed: package.json
	npm install --no-package-lock --no-audit --no-fund --silent
	touch "$@"
