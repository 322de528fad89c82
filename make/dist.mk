# The amalgamation, and installing. docs/start/install.md explains them.
PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
DATADIR ?= $(PREFIX)/share

DIST = $(BUILD)/dist
ONE_FILE = $(BUILD)/one-file
RAIL_VERSION = $(shell sed -n 's/.*RAIL_VERSION "\(.*\)"/\1/p' ext/base/version.h)

.PHONY: install install-static uninstall dist test-dist

# The folders reach the script through the environment, so they may hold any character.
install install-static uninstall: export RAIL_DESTDIR = $(DESTDIR)
install install-static uninstall: export RAIL_LIBDIR = $(LIBDIR)
install install-static uninstall: export RAIL_INCLUDEDIR = $(INCLUDEDIR)
install install-static uninstall: export RAIL_DATADIR = $(DATADIR)

install: $(EXTENSION) $(DIST)/sqlite-rail.h ## install the extension and sql/; PREFIX=, DESTDIR=
	@sh tools/dist/install.sh add $^ sql/*.sql

install-static: install $(ONE_FILE)/libsqlite-rail.a ## the same, and a static library
	@sh tools/dist/install.sh add $(ONE_FILE)/libsqlite-rail.a

uninstall: ## remove what was installed with the same PREFIX= and DESTDIR=
	@sh tools/dist/install.sh remove rail.so rail.dylib sqlite-rail.h libsqlite-rail.a sql/*.sql

dist: $(DIST)/sqlite-rail.c $(DIST)/sqlite-rail.h ## write the source as one file, in build/dist

test-dist: $(SQLITE) $(TCLSH)
test-dist: $(ONE_FILE)/rail.so $(EXTENSION) $(TEST_PROGRAMS) ## run the tests on that file
	@$(RUN) RAIL_EXTENSION=$(ONE_FILE)/rail $(TCLSH) test/run.tcl $(ONLY)

# The folders are listed since they change when a file is removed.
$(DIST)/sqlite-rail.c: $(shell find $(wildcard ext tools/dist)) | $(TCLSH)
	@echo "write $@"
	@mkdir -p $(@D)
	@$(TCLSH) tools/dist/amalgamate.tcl ext $(RAIL_VERSION) >$@

$(DIST)/sqlite-rail.h: tools/dist/sqlite-rail.h.in ext/base/version.h
	@echo "write $@"
	@mkdir -p $(@D)
	@sed 's/@VERSION@/$(RAIL_VERSION)/' $< >$@

# Compiled as a user would: without the flags that only the Makefile knows.
COMPILE_ONE_FILE = $(CC) -isystem $(DEPS)/include -fPIC -Wall -Wextra -Wconversion \
                   $(CPPFLAGS) $(CFLAGS)

$(ONE_FILE)/rail.so: $(DIST)/sqlite-rail.c $(BUILD)/compile.command | $(DEPS)/headers.ok
	@echo "compile $<"
	@mkdir -p $(@D)
	@$(COMPILE_ONE_FILE) -Werror $(LDFLAGS) -shared -o $@ $< -pthread $(LDLIBS)
	@ln -sf rail.so $(@D)/rail.dylib

$(ONE_FILE)/libsqlite-rail.a: $(DIST)/sqlite-rail.c $(BUILD)/compile.command | $(DEPS)/headers.ok
	@echo "compile $<"
	@mkdir -p $(@D)
	@$(COMPILE_ONE_FILE) -DSQLITE_CORE -c -o $(@D)/sqlite-rail.o $<
	@rm -f $@ && $(AR) rcs $@ $(@D)/sqlite-rail.o
