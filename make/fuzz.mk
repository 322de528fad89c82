# Fuzzing with clang's libFuzzer, ASan and UBSan: see docs/contributing/testing.md.
FUZZ_CC ?= clang
FUZZ_SECONDS ?= 60
FUZZ_TARGETS = values names files calls
FUZZ_SOURCES := $(wildcard test/fuzz/*.c)
FUZZ_COMMON = $(filter-out $(FUZZ_TARGETS:%=test/fuzz/%.c),$(FUZZ_SOURCES))

# Addresses differ from run to run, so feedback from comparisons or from the depth of the stack
# would keep a seeded run from repeating.
FUZZ_CFLAGS = -O0 -gline-tables-only $(ASSERTS) $(SANITIZERS) -fsanitize=fuzzer-no-link \
              -fno-sanitize-coverage=trace-cmp,stack-depth,indirect-calls

FUZZ = sh tools/fuzz.sh $(BUILD)/fuzz

.PHONY: fuzz fuzz-short fuzz-build fuzz-programs

fuzz: fuzz-build ## fuzz each target for FUZZ_SECONDS=60; ONLY=values, names, files or calls picks one
	@$(FUZZ) $(FUZZ_SECONDS) $(or $(ONLY),$(FUZZ_TARGETS))

fuzz-short: fuzz-build ## the short fuzzing of CI, which tries the same inputs each time
	@$(FUZZ) short $(or $(ONLY),$(FUZZ_TARGETS))

fuzz-build: $(DEPS)/library.ok
	@compiler=$$(sh tools/setup/fuzz-compiler.sh $(DEPS) '$(FUZZ_CC)') && \
	    $(MAKE) --no-print-directory fuzz-programs BUILD=$(BUILD)/fuzz DEPS=$(DEPS) \
	    CC="$$compiler" CFLAGS='$(FUZZ_CFLAGS)'

fuzz-programs: $(FUZZ_TARGETS:%=$(BUILD)/fuzz-%)

$(FUZZ_TARGETS:%=$(BUILD)/fuzz-%): $(BUILD)/fuzz-%: $(BUILD)/obj/test/fuzz/%.o \
    $(FUZZ_COMMON:%.c=$(BUILD)/obj/%.o) $(OBJECTS) $(BUILD)/link.command
	@echo "link $@"
	@$(LINK) -fsanitize=fuzzer -o $@ $(filter %.o,$^) -L$(DEPS)/lib -lsqlite3 $(LDLIBS)

-include $(FUZZ_SOURCES:%.c=$(BUILD)/obj/%.d)
