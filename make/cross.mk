# Builds for Windows and 64-bit Arm Linux, and their smoke tests: docs/contributing/testing.md.
.PHONY: windows aarch64 test-windows test-aarch64

# $(call cross,TARGET,COMPILER,SQLITE-HEADERS) is a make that builds into $(BUILD)/TARGET.
cross = $(MAKE) --no-print-directory BUILD=$(BUILD)/$(1) DEPS=$(DEPS) CC=$(PORTS)/$(2)/bin/cc \
        CPPFLAGS='-isystem $(PORTS)/$(3)/include -Werror'
# For Windows, gcc spills 32-byte vectors as if it had aligned the stack for them, and has not.
WINDOWS_MAKE = $(call cross,windows,mingw,windows-sqlite/Library) \
               CFLAGS='$(CFLAGS) -Wa,-muse-unaligned-vector-move'
AARCH64_MAKE = $(call cross,aarch64,aarch64-gcc,aarch64-sqlite) \
               LDFLAGS=-L$(PORTS)/aarch64-sqlite/lib

# The tests whose programs check code that differs by processor: memory order, and vectors.
AARCH64_TESTS = base/thread_pool packing/kernels
EMULATED = $(BUILD)/aarch64/emulated

WINE = $(abspath $(PORTS))/wine/bin
AARCH64_ROOT = $(abspath $(PORTS))/aarch64-sqlite/root
QEMU = "$(abspath $(PORTS))/qemu/bin/qemu-aarch64" -L "$(AARCH64_ROOT)"
SMOKE = $(RUN) $(TCLSH) test/ports/smoke.tcl

$(BUILD)/rail.dll: $(OBJECTS) $(BUILD)/link.command
	@echo "link $@"
	@$(LINK) -shared -static-libgcc -o $@ $(OBJECTS) $(LDLIBS)

windows: $(DEPS)/ports/mingw.ok $(DEPS)/ports/windows-sqlite.ok
windows: ## cross-build build/windows/rail.dll
	@+$(WINDOWS_MAKE) -s $(BUILD)/windows/rail.dll

aarch64: $(DEPS)/ports/aarch64-gcc.ok $(DEPS)/ports/aarch64-sqlite.ok
aarch64: ## cross-build build/aarch64/rail.so
	@+$(AARCH64_MAKE) -s $(BUILD)/aarch64/rail.so

# Wine's services are started first, or they would hold the pipe of each shell open.
test-windows: windows $(DEPS)/ports/wine.ok $(EXTENSION) $(SQLITE) $(TCLSH)
test-windows: ## compare rail.dll, under Wine, with the native build
	@! $(PORTS)/mingw/bin/objdump -p $(BUILD)/windows/rail.dll | grep 'DLL Name' | \
	    grep -v -i -e kernel32.dll -e msvcrt.dll || \
	    { echo "FAILED: rail.dll needs a library that Windows does not have"; exit 1; }
	@{ "$(WINE)/wineserver" -p120; "$(WINE)/wine" cmd /c exit; } </dev/null >/dev/null 2>&1
	@$(SMOKE) $(BUILD)/windows/rail "$(WINE)/wine" \
	    "$(abspath $(PORTS))/windows-sqlite/Library/bin/sqlite3.exe"; \
	status=$$?; "$(WINE)/wineserver" --kill; exit $$status

test-aarch64: aarch64 $(DEPS)/ports/qemu.ok $(EXTENSION) $(SQLITE) $(TCLSH)
test-aarch64: ## compare the build for aarch64, under QEMU, with the native one
	@$(SMOKE) $(BUILD)/aarch64/rail $(QEMU) "$(AARCH64_ROOT)/usr/bin/sqlite3"
	@+$(AARCH64_MAKE) -s $(AARCH64_TESTS:%=$(BUILD)/aarch64/test/%)
	@for name in $(AARCH64_TESTS); do \
	    mkdir -p $$(dirname $(EMULATED)/test/$$name); \
	    printf '#!/bin/sh\nexec %s "%s" "$$@"\n' '$(QEMU)' "$(abspath $(BUILD))/aarch64/test/$$name" \
	        >$(EMULATED)/test/$$name && chmod +x $(EMULATED)/test/$$name || exit; \
	done
	@$(RUN) RAIL_BUILD=$(EMULATED) $(TCLSH) test/run.tcl $(AARCH64_TESTS)
