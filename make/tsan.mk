# Many connections in threads, and the extension's own workers, under ThreadSanitizer. Older
# runtimes cannot start where the kernel spreads memory widely, so they are given a fixed layout if
# the system allows it.
TSAN = $(BUILD)/tsan
FIXED_LAYOUT = $(shell setarch "$$(uname -m)" -R true 2>/dev/null && echo setarch "$$(uname -m)" -R)

.PHONY: tsan

tsan: $(EXTENSION) $(SQLITE) $(TCLSH) ## run many connections in threads under ThreadSanitizer
	@$(MAKE) --no-print-directory $(TSAN)/test/sqlite/hosts $(TSAN)/test/packing/techniques \
	    BUILD=$(TSAN) DEPS=$(DEPS) CFLAGS='-Og -g1 $(ASSERTS) -fsanitize=thread'
	@for technique in elite_pool branch_and_cut lagrangian; do TSAN_OPTIONS=halt_on_error=1 \
	    $(FIXED_LAYOUT) $(TSAN)/test/packing/techniques $$technique 200 >/dev/null || exit; done
	@TSAN_OPTIONS=halt_on_error=1 RAIL_HOSTS_PROGRAM=$(TSAN)/test/sqlite/hosts \
	    $(RUN) $(FIXED_LAYOUT) $(TCLSH) test/run.tcl host_threads
