# The samples for pandas and Spark, each in a Python of its own: see docs/jobs/warehouses.md.
.PHONY: test-pandas test-spark

SITE = $(BUILD)/ports/site

test-pandas: ## check the sample for pandas
test-spark: ## check that the sample for Spark gives the rows of one process

# The package comes out of its wheel, as it would for a user.
test-pandas test-spark: test-%: $(EXTENSION) $(DEPS)/ports/%.ok
	@rm -rf $(SITE)/$*
	@$(PORTS)/$*/bin/python -B packages/python/rail_backend.py $(SITE)/$* $(BUILD)/rail.so >/dev/null
	@$(PORTS)/$*/bin/python -m zipfile -e $(SITE)/$*/*.whl $(SITE)/$*
	@prefix="$(abspath $(PORTS))/$*"; JAVA_HOME="$$prefix/lib/jvm" PATH="$$prefix/bin:$$PATH" \
	    PYTHONPATH="$(abspath $(SITE))/$*:$(CURDIR)/samples/warehouse" PYTHONDONTWRITEBYTECODE=1 \
	    python test/ports/$*_sample.py
