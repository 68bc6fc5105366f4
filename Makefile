PYTHON ?= python3
VENV ?= .venv
# A file's tests share their samples, so each file stays in one process.
PARALLEL = --numprocesses auto --maxprocesses 4 --dist loadfile
# Between them these use every dependency.
QUICK_TESTS = $(addprefix tests/,alignment comparison formats inference/paper reference released \
	reporting simulation test_workers.py tools/test_compare_sets.py tools/test_infer_germline.py)

.PHONY: demo test test-lowest lint docs

demo: $(VENV)/.installed
	$(VENV)/bin/infer-germline test-data/reads.fasta.gz --out-dir demo-output

test: $(VENV)/.installed
	$(VENV)/bin/pip install --quiet --editable '.[test]'
	$(VENV)/bin/pytest $(PARALLEL)

# The quick tests, with each dependency at the lowest version that pyproject.toml allows.
test-lowest:
	$(PYTHON) -m venv --clear $(VENV)/lowest
	$(PYTHON) scripts/lowest_versions.py > $(VENV)/lowest/pins.txt
	$(VENV)/lowest/bin/pip install --quiet --constraint $(VENV)/lowest/pins.txt --editable '.[test]'
	$(VENV)/lowest/bin/pytest $(PARALLEL) $(QUICK_TESTS)

lint: $(VENV)/.installed
	$(VENV)/bin/pip install --quiet --editable '.[lint]'
	$(VENV)/bin/ruff check .
	$(VENV)/bin/ruff format --check .
	$(VENV)/bin/mypy --strict gls_airr tools
	$(VENV)/bin/mypy --strict --platform win32 gls_airr tools

# The manual as a site, in site/. A broken link is an error.
docs: $(VENV)/.installed
	$(VENV)/bin/pip install --quiet --editable '.[docs]'
	$(VENV)/bin/mkdocs build

$(VENV)/.installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(VENV)/bin/pip install --quiet --editable .
	touch $@

include mk/deploy.mk
