# Coverage of ext/ by the tests. Without optimisation every branch of the source is one of the
# program; inline functions are kept so that one without a caller counts too. The data outside the
# repository is hidden from the tests, so that every machine counts the same.
GCOV ?= gcov
COVERAGE = $(BUILD)/coverage
COVERAGE_CFLAGS = -O0 $(ASSERTS) --coverage -fprofile-update=atomic -fkeep-inline-functions

.PHONY: coverage coverage-report

coverage: $(SQLITE) $(TCLSH) ## show the lines and branches that the tests reach (gcc, Linux)
	@[ ! -d $(COVERAGE) ] || find $(COVERAGE) -name '*.gcda' -delete
	@RAIL_SHARED=$(COVERAGE)/no-data $(MAKE) --no-print-directory test BUILD=$(COVERAGE) \
	    DEPS=$(DEPS) CFLAGS='$(COVERAGE_CFLAGS)' LDFLAGS='-Wl,--exclude-libs,libgcov.a'
	@$(MAKE) --no-print-directory coverage-report

coverage-report: $(TCLSH)
	@$(GCOV) --stdout --branch-probabilities --branch-counts $(SOURCES:%.c=$(COVERAGE)/obj/%.o) \
	    >$(COVERAGE)/gcov.txt
	@$(TCLSH) tools/coverage.tcl $(COVERAGE)/gcov.txt $(COVERAGE)/missed.txt 95 90
