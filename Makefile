# `make help` lists the targets: see docs/contributing/building.md. Works with GNU make 3.81.
BUILD = build
CFLAGS ?= -O2 -g
CLANG_FORMAT ?= clang-format
CLANG_TIDY ?= clang-tidy

# What the system lacks is fetched into DEPS. The lint and sanitizer builds share it.
DEPS = $(BUILD)/deps
SQLITE = $(DEPS)/bin/sqlite3
TCLSH = $(DEPS)/bin/tclsh
PYTHON3 = $(DEPS)/bin/python3

# Without fused multiply-add, every machine rounds alike and gives the same answer.
RAIL_CFLAGS = -std=c11 -Iext -isystem $(DEPS)/include -fPIC -fvisibility=hidden \
              -ffp-contract=off -Wall -Wextra -Wconversion
COMPILE = $(CC) $(RAIL_CFLAGS) $(CPPFLAGS) $(CFLAGS)
LINK = $(CC) $(CFLAGS) $(LDFLAGS)

SOURCES := $(sort $(shell find ext -name '*.c'))
OBJECTS := $(SOURCES:%.c=$(BUILD)/obj/%.o)
TEST_SOURCES := $(filter-out test/fuzz/% test/ports/%,$(wildcard test/*/*.c))
TEST_OBJECTS := $(TEST_SOURCES:%.c=$(BUILD)/obj/%.o)
TEST_PROGRAMS := $(TEST_SOURCES:%.c=$(BUILD)/%)
files_named = $(sort $(shell find $(wildcard ext test tools samples packages) \
                                  -name node_modules -prune -o -name '$(1)' -print))
C_FILES = $(call files_named,*.[ch])
PYTHON_FILES = $(call files_named,*.py)

# SQLite completes `.load build/rail` with .dylib on macOS, and with .so elsewhere.
EXTENSION := $(BUILD)/rail.so $(if $(filter Darwin,$(shell uname -s)),$(BUILD)/rail.dylib)
HOSTS = $(DEPS)/bin
RUN = RAIL_BUILD=$(BUILD) RAIL_EXTENSION=$(BUILD)/rail \
      RAIL_SHELL=$(HOSTS)/sqlite3 RAIL_TCLSH=$(HOSTS)/tclsh

# Each further group of targets has its own file.
PARTS := $(sort $(wildcard make/*.mk))

# These names reach the scripts through the environment, unexpanded, whatever characters they hold.
override FILE := $(value FILE)
override SAVE := $(value SAVE)
export FILE SAVE

.PHONY: all demo gtfs test test-quick bench displib sanitize lint format clean help FORCE
.PHONY: lint-sources lint-format lint-scripts lint-python lint-warnings lint-tidy objects
.DELETE_ON_ERROR:
.SUFFIXES:

all: $(EXTENSION) ## build the extension, build/rail.so (the default)

demo: $(EXTENSION) $(SQLITE) ## run the samples; FILE=mine.csv shows that file's conflicts
	@$(RUN) sh tools/demo/$(if $(FILE),own-file,samples).sh

gtfs: $(EXTENSION) $(SQLITE) $(PYTHON3) ## show a day's conflicts in a feed: FILE=feed.zip DATE=2027-03-02
	@$(RUN) sh tools/gtfs-report.sh $(PYTHON3)

test test-quick: $(EXTENSION) $(TEST_PROGRAMS) $(SQLITE) $(TCLSH) $(PYTHON3)

test: ## run the tests; ONLY=docs picks by name
	@$(RUN) $(TCLSH) test/run.tcl $(ONLY)

test-quick: ## run all but the slow test files, in under half a minute
	@$(RUN) $(TCLSH) test/run.tcl --quick $(ONLY)

bench: $(EXTENSION) $(SQLITE) $(TCLSH) ## measure speed and memory against targets; ONLY= as above
	@$(RUN) $(TCLSH) test/bench/run.tcl $(ONLY)

displib: $(EXTENSION) $(SQLITE) $(TCLSH) ## write DISPLIB's plans and judge them: ONLY=wab_small_1 EFFORT=20
	@RAIL_BENCH_INSTANCES='$(ONLY)' RAIL_BENCH_EFFORT='$(EFFORT)' \
	    $(RUN) $(TCLSH) test/bench/run.tcl dispatch/records

# Only the builds that look for faults check each ASSERT, never the extension that users load.
ASSERTS = -DRAIL_ASSERTS
SANITIZERS = -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer

sanitize: $(SQLITE) $(TCLSH) ## run the tests under ASan, UBSan and the leak checker (Linux)
	@CC='$(CC)' sh tools/sanitized-hosts.sh $(DEPS)/bin $(BUILD)/sanitize/bin
	@RAIL_SANITIZED=1 $(MAKE) --no-print-directory test BUILD=$(BUILD)/sanitize DEPS=$(DEPS) \
	    HOSTS=$(BUILD)/sanitize/bin CFLAGS='-O1 -g1 $(ASSERTS) $(SANITIZERS)'

lint: lint-sources lint-warnings ## run the linters

lint-sources: lint-format lint-scripts lint-python lint-tidy

format: ## lay out the C files with clang-format
	@$(CLANG_FORMAT) -i $(C_FILES)

clean: ## remove everything that was built or fetched
	rm -rf $(BUILD)

help: ## list these targets
	@awk -F ':.*## ' '/^[a-z0-9-]+:.*## / { printf "make %-14s %s\n", $$1, $$2 }' \
	    Makefile $(PARTS)

# Building

$(BUILD)/rail.so: $(OBJECTS) $(BUILD)/link.command
	@echo "link $@"
	@$(LINK) -shared -o $@ $(OBJECTS) -pthread $(LDLIBS)

$(BUILD)/rail.dylib: $(BUILD)/rail.so
	@ln -sf rail.so $@

$(BUILD)/obj/%.o: %.c $(BUILD)/compile.command | $(DEPS)/headers.ok
	@echo "compile $<"
	@mkdir -p $(@D)
	@$(COMPILE) -MMD -MP -c -o $@ $<

$(TEST_PROGRAMS): $(BUILD)/%: $(BUILD)/obj/%.o $(OBJECTS) $(BUILD)/link.command | $(DEPS)/library.ok
	@echo "link $@"
	@mkdir -p $(@D)
	@$(LINK) -o $@ $< $(filter-out $(REPLACED),$(OBJECTS)) \
	    -L$(DEPS)/lib -lsqlite3 -lpthread -ldl -lm $(LDLIBS)

$(BUILD)/test/table/new_family: REPLACED = %/bind/families.o

# Rewritten only when the command differs, so that new flags or a removed source rebuild.
$(BUILD)/compile.command: export COMMAND = $(COMPILE)
$(BUILD)/link.command: export COMMAND = $(LINK) $(OBJECTS) $(LDLIBS)
$(BUILD)/compile.command $(BUILD)/link.command: FORCE
	@mkdir -p $(@D)
	@printf '%s\n' "$$COMMAND" | cmp -s - $@ || printf '%s\n' "$$COMMAND" >$@

-include $(OBJECTS:.o=.d) $(TEST_OBJECTS:.o=.d)

# Set-up. Each step waits for the one before, since a package manager runs one job at a time.

SETUP = CC='$(CC)' CPPFLAGS='$(CPPFLAGS)' LDFLAGS='$(LDFLAGS)' sh tools/setup/provide.sh $(DEPS)

$(DEPS)/headers.ok:
	@$(SETUP) headers && touch $@

$(SQLITE): | $(DEPS)/headers.ok
	@$(SETUP) shell

$(PYTHON3): | $(SQLITE)
	@$(SETUP) python

$(TCLSH): | $(PYTHON3)
	@$(SETUP) tcl

$(DEPS)/library.ok: | $(TCLSH)
	@$(SETUP) library && touch $@

# The parts of lint

lint-format:
	@$(CLANG_FORMAT) --dry-run --Werror $(C_FILES)

lint-scripts:
	@shellcheck --external-sources .ci/run $(call files_named,*.sh)

lint-python:
	@ruff check --quiet $(PYTHON_FILES)
	@mypy --no-error-summary $(filter-out test/%,$(PYTHON_FILES))

lint-warnings: $(DEPS)/headers.ok
	@$(MAKE) --no-print-directory objects BUILD=$(BUILD)/lint DEPS=$(DEPS) CFLAGS='-O2 -Werror'

objects: $(OBJECTS) $(TEST_OBJECTS)

lint-tidy: $(patsubst %.c,$(BUILD)/obj/%.tidy,$(SOURCES) $(wildcard test/*/*.c))

# With its default budget of paths for each function, the analyser would take half of the CI run.
TIDY_FLAGS = -fno-caret-diagnostics -Xclang -analyzer-config -Xclang max-nodes=12000

# The object stands for the source and its headers.
$(BUILD)/obj/%.tidy: $(BUILD)/obj/%.o .clang-tidy
	@echo "tidy $*.c"
	@$(CLANG_TIDY) --quiet $*.c -- $(RAIL_CFLAGS) $(CPPFLAGS) $(TIDY_FLAGS)
	@touch $@

include $(PARTS)
