# The whole suite on other versions of SQLite and other compilers: docs/contributing/testing.md.
PORTS = $(DEPS)/ports
SQLITES = 3.32 3.40 newest
COMPILERS = gcc clang

# The files that depend most on SQLite's plans and types.
SQL_LAYER_TESTS = sqlite/arguments sqlite/cases sqlite/host_authorizer sqlite/host_databases \
                  sqlite/host_schemas sqlite/host_writes sqlite/joins sqlite/random_sql \
                  sqlite/signatures sqlite/sources sqlite/statements

.PHONY: test-versions test-one-version test-newest
.PRECIOUS: $(PORTS)/%.ok

$(PORTS)/%.ok:
	@sh tools/ports/provide.sh $(PORTS)/$* && touch $@

$(PORTS)/%/hosts/tclsh: $(PORTS)/%.ok tools/ports/hosts.sh test/ports/binding_gaps.c | $(TCLSH)
	@CC='$(CC)' sh tools/ports/hosts.sh $(PORTS)/$* $(TCLSH)

test-newest: HOSTS = $(PORTS)/sqlite-newest/hosts
test-newest: $(EXTENSION) $(PORTS)/sqlite-newest/hosts/tclsh ## run the SQL layer's tests on the newest SQLite
	@sh tools/ports/same-version.sh $(PORTS)/sqlite-newest
	@$(RUN) $(TCLSH) test/run.tcl $(or $(ONLY),$(SQL_LAYER_TESTS))

CLANG_IF_MISSING = $(if $(shell command -v clang),,$(filter clang,$(COMPILERS)))

# One build for each compiler, which every version loads, as it would a released file.
test-versions: ## run the tests on each of SQLITES='3.32 3.40 newest' with COMPILERS='gcc clang'
	@$(MAKE) --no-print-directory -s $(SQLITES:%=$(PORTS)/sqlite-%/hosts/tclsh) \
	    $(CLANG_IF_MISSING:%=$(PORTS)/%.ok)
	@failed=; for compiler in $(COMPILERS); do for version in $(SQLITES); do \
	    echo "== SQLite $$version, $$compiler"; \
	    PATH="$$PATH:$(abspath $(PORTS))/clang/bin" $(MAKE) --no-print-directory test-one-version \
	        CC=$$compiler BUILD=$(BUILD)/ports/$$compiler DEPS=$(DEPS) \
	        VERSION_UNDER_TEST=$(PORTS)/sqlite-$$version || failed="$$failed $$version/$$compiler"; \
	done; done; \
	[ -z "$$failed" ] || { echo "FAILED:$$failed"; exit 1; }

ifdef VERSION_UNDER_TEST
HOSTS = $(VERSION_UNDER_TEST)/hosts

# These come before the build's own folders, and so the test programs get this version.
$(TEST_PROGRAMS): private LINK += -L$(VERSION_UNDER_TEST)/lib \
                                  -Wl,-rpath,"$(realpath $(VERSION_UNDER_TEST))/lib"
$(TEST_PROGRAMS): FORCE

# The source must also compile against this version's headers.
test-one-version: $(EXTENSION) $(TEST_PROGRAMS)
	@$(COMPILE) -Werror -I$(VERSION_UNDER_TEST)/include -fsyntax-only \
	    $(filter ext/rail.c ext/sqlite/%,$(SOURCES))
	@sh tools/ports/same-version.sh $(VERSION_UNDER_TEST) $(TEST_PROGRAMS)
	@$(RUN) $(TCLSH) test/run.tcl $(ONLY)
endif
