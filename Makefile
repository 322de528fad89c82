BUILD ?= build
CFLAGS ?= -O2 -g
RAIL_CFLAGS = -std=c11 -Iext -fPIC -fvisibility=hidden -ffp-contract=off -Wall -Wextra -Wconversion
SOURCES := $(sort $(shell find ext -name '*.c'))
OBJECTS := $(SOURCES:ext/%.c=$(BUILD)/obj/%.o)

$(BUILD)/rail.so: $(OBJECTS)
	$(CC) $(CFLAGS) -shared -o $@ $(OBJECTS)

$(BUILD)/obj/%.o: ext/%.c
	@mkdir -p $(@D)
	$(CC) $(RAIL_CFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

-include $(OBJECTS:.o=.d)
