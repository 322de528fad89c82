# The packages for Python and Node.js. docs/install.md explains them.
PYTHON ?= python3

.PHONY: wheel

wheel: $(EXTENSION) ## pack the Python package into build/dist, as a wheel and an sdist
	@$(PYTHON) -B packages/python/rail_backend.py $(BUILD)/dist $(BUILD)/rail.so
