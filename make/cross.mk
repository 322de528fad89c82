# Builds for Windows and for 64-bit Arm Linux, and their smoke tests: see docs/platforms.md.
.PHONY: windows aarch64 test-windows test-aarch64

# $(call cross,TARGET,COMPILER,SQLITE-HEADERS) is a make that builds into $(BUILD)/TARGET.
cross = $(MAKE) --no-print-directory BUILD=$(BUILD)/$(1) DEPS=$(DEPS) CC=$(PORTS)/$(2)/bin/cc \
        CPPFLAGS='-isystem $(PORTS)/$(3)/include -Werror'
WINDOWS_MAKE = $(call cross,windows,mingw,windows-sqlite/Library)
AARCH64_MAKE = $(call cross,aarch64,aarch64-gcc,aarch64-sqlite) \
               LDFLAGS=-L$(PORTS)/aarch64-sqlite/lib

# The test programs that check code which differs by processor.
AARCH64_PROGRAMS = $(patsubst %.c,$(BUILD)/aarch64/%,$(wildcard test/kernels.c))

WINE = $(abspath $(PORTS))/wine/bin
AARCH64_ROOT = $(abspath $(PORTS))/aarch64-sqlite/root
QEMU = "$(abspath $(PORTS))/qemu/bin/qemu-aarch64" -L "$(AARCH64_ROOT)"
SMOKE = $(RUN) $(TCLSH) test/ports/smoke.tcl

$(BUILD)/rail.dll: $(OBJECTS) $(BUILD)/link.command
	@echo "link $@"
	@$(LINK) -shared -static-libgcc -o $@ $(OBJECTS) $(LDLIBS)

windows: $(DEPS)/ports/mingw.ok $(DEPS)/ports/windows-sqlite.ok ## cross-build build/windows/rail.dll
	@+$(WINDOWS_MAKE) -s $(BUILD)/windows/rail.dll

aarch64: $(DEPS)/ports/aarch64-gcc.ok $(DEPS)/ports/aarch64-sqlite.ok ## cross-build build/aarch64/rail.so
	@+$(AARCH64_MAKE) -s $(BUILD)/aarch64/rail.so

# Wine's services are started first, or they would hold the pipe of each shell open.
test-windows: windows $(DEPS)/ports/wine.ok $(EXTENSION) $(SQLITE) $(TCLSH) ## compare rail.dll, under Wine, with the native build
	@! $(PORTS)/mingw/bin/objdump -p $(BUILD)/windows/rail.dll | grep 'DLL Name' | \
	    grep -v -i -e kernel32.dll -e msvcrt.dll || \
	    { echo "FAILED: rail.dll needs a library that Windows does not have"; exit 1; }
	@{ "$(WINE)/wineserver" -p120; "$(WINE)/wine" cmd /c exit; } </dev/null >/dev/null 2>&1
	@$(SMOKE) $(BUILD)/windows/rail "$(WINE)/wine" \
	    "$(abspath $(PORTS))/windows-sqlite/Library/bin/sqlite3.exe"; \
	status=$$?; "$(WINE)/wineserver" --kill; exit $$status

test-aarch64: aarch64 $(DEPS)/ports/qemu.ok $(EXTENSION) $(SQLITE) $(TCLSH) ## the same for aarch64, under QEMU
	@$(SMOKE) $(BUILD)/aarch64/rail $(QEMU) "$(AARCH64_ROOT)/usr/bin/sqlite3"
