# The packages for Python and Node.js. docs/start/install.md explains them.
PYTHON ?= python3

.PHONY: wheel npm test-npm

wheel: $(EXTENSION) ## pack the Python package into build/dist, as a wheel and an sdist
	@$(PYTHON) -B packages/python/rail_backend.py $(DIST) $(BUILD)/rail.so

npm: $(EXTENSION) ## pack the npm package into build/dist
	@sh tools/dist/pack-npm.sh $(BUILD)/rail.so $(RAIL_VERSION) $(DIST)

test-npm: npm $(SQLITE) $(TCLSH) ## try it with better-sqlite3 12, which is fetched and compiled
	@$(RUN) $(TCLSH) test/packages/npm_drivers.tcl
