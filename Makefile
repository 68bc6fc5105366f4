PYTHON ?= python3
VENV ?= .venv

.PHONY: demo test lint

demo: $(VENV)/.installed
	$(VENV)/bin/infer-germline test-data/reads.fasta.gz --out-dir demo-output

test: $(VENV)/.installed
	$(VENV)/bin/pip install --quiet --editable '.[test]'
	$(VENV)/bin/pytest

lint: $(VENV)/.installed
	$(VENV)/bin/pip install --quiet --editable '.[lint]'
	$(VENV)/bin/ruff check .
	$(VENV)/bin/ruff format --check .
	$(VENV)/bin/mypy --strict gls_airr tools

$(VENV)/.installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(VENV)/bin/pip install --quiet --editable .
	touch $@

include mk/deploy.mk
