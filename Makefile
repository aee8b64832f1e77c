PYTHON ?= python3
READY := .venv/.installed
export PATH := $(CURDIR)/.venv/bin:$(PATH)

.PHONY: book pdf test lint bench clean

book: $(READY)
	.venv/bin/jupyter-book build . --all --warningiserror --nitpick --keep-going

pdf: book
	.venv/bin/python -m fxcore.site.pdf _build/html _build/fxcore.pdf

test: $(READY)
	.venv/bin/pytest -n auto --dist loadgroup

lint: $(READY)
	.venv/bin/ruff check .
	.venv/bin/ruff format --check .
	.venv/bin/mypy
	.venv/bin/lint-imports --no-logo

bench: $(READY)
	.venv/bin/python -m pip install --quiet --no-deps -r benchmarks/requirements.txt
	.venv/bin/python -m benchmarks $(ONLY)

clean:
	rm -rf _build

$(READY): requirements.txt pyproject.toml
	$(PYTHON) -m venv .venv
	.venv/bin/python -m pip install --quiet -r requirements.txt
	.venv/bin/python -m pip install --quiet --no-deps --no-build-isolation -e .
	touch $@
