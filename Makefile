PYTHON ?= python3
PORT ?= 8000
COURSE ?= course
# The course's folder reaches the tools as it was typed, through the environment.
override COURSE := $(value COURSE)
export COURSE
BIN := $(CURDIR)/.venv/bin
OUTER_PATH := $(PATH)
export PATH := $(BIN):$(PATH)

.PHONY: book html pdf publishable test test-slow lab bench address course check-course grades regrade forget lint-js always

book: html  ## build the book and serve it on localhost
	.venv/bin/python -m tools.serve $(PORT)

html: .venv/has-book  ## build _build/html
	@echo "Executing the chapters that changed. The first build takes a few minutes."
	.venv/bin/jupyter-book build . --warningiserror --keep-going

pdf: html .venv/has-pdf  ## print the site with Chromium, as _build/html/book.pdf and sheet.pdf
	.venv/bin/python -m tools.building.printing

publishable: html  ## build _build/html, and fail if readers could not run its cells
	@test -f _build/html/python/manifest.json || { \
	    echo "The site has no Python, so do not publish it. The build says why, above."; \
	    echo "PYODIDE=folder or PYODIDE=pypi takes Pyodide from elsewhere: see book/publishing.md."; \
	    exit 1; } >&2

# ARGS go to pytest. If they name a file or a folder, all its tests run: make test ARGS=tests/exercises
PYTEST = .venv/bin/pytest -n 2 --dist loadscope --no-loadscope-reorder $(if $(filter tests% book% course%,$(ARGS)),,-m "$1") $(ARGS)

test: .venv/has-book .venv/has-course .venv/has-test  ## all that needs only Python, with nbval over every notebook
	.venv/bin/ruff check .
	.venv/bin/mypy
	.venv/bin/lint-imports --no-cache
	$(call PYTEST,not slow)

test-slow: .venv/has-book .venv/has-course .venv/has-test lint-js  ## the rest: browsers, marking, other environments
	$(call PYTEST,slow)

ifeq ($(shell command -v npm),)
lint-js:
	@echo "npm is missing, so ESLint did not check the JavaScript."; test -z "$$CI"
else
lint-js: node_modules/.package-lock.json
	npm run --silent lint
endif

node_modules/.package-lock.json: package.json package-lock.json
	npm ci --ignore-scripts --no-audit --no-fund

lab: .venv/has-book
	.venv/bin/jupyter lab book

course: .venv/has-course  ## fill the folder COURSE if it is new, and write the students' copies to its release
	.venv/bin/python -m tools.course release

check-course: .venv/has-course .venv/has-test  ## run each assignment's solutions against its tests
	.venv/bin/python -m tools.course check

grades: .venv/has-course  ## mark COURSE/submitted and write COURSE/grades.csv; CHOOSE takes the report's codes
	.venv/bin/python -m tools.course grade "$$CHOOSE"

regrade: .venv/has-course  ## make regrade ASSIGNMENT=1_build marks the class again with the changed source
	.venv/bin/python -m tools.course regrade "$$ASSIGNMENT"

forget: .venv/has-course  ## make forget STUDENT=ID takes a student out of the tables
	.venv/bin/python -m tools.course forget "$$STUDENT"

bench: .venv/has-book .venv/has-course .venv/has-test .venv/has-bench
	.venv/bin/python -m benchmarks $(ARGS)

address:  ## make address URL=https://github.com/OWNER/NAME
	$(if $(filter undefined,$(origin URL)),$(error Usage: make address URL=https://github.com/OWNER/NAME))
	$(PYTHON) -m tools.address "$(URL)" "$(BRANCH)" "$(COMMIT)"

.venv/bin/python: .venv/pyvenv.cfg
.venv/pyvenv.cfg: always
	@PATH="$(OUTER_PATH)" $(PYTHON) tools/environment.py $(if $(filter file,$(origin PYTHON)),,--chosen)

# One stamp for each extra of pyproject.toml, installed at the versions in requirements.txt.
.NOTPARALLEL:
.venv/has-%: pyproject.toml requirements.txt .venv/pyvenv.cfg
	.venv/bin/python -m pip install --quiet -c requirements.txt -e ".[chapters,$*]"
	touch $@
