# The C that `lpbus c` prints: its tests and its cost.

.PHONY: test-c-header c-header-costs header-for-lint
TESTS += test-c-header c-header-costs

# The features are those of test-rust, so that the two share one build.
test-c-header: toolchain firmware-tools
	@scripts/need-packages clang gcc-avr avr-libc simavr iverilog sdcc sdcc-ucsim
	$(CARGO) test --features dev-header,dev-c --test header -- --ignored

c-header-costs: command firmware-tools
	@LPBUS="$(abspath $(LPBUS))" tests/header/costs

# How scripts and tests build a program for a target's board, and run it.
board-compiler-%:
	@echo $(cc.$*) $(FIRMWARE_CFLAGS)

board-emulator-%:
	@echo $(emulator)

lint-c: header-for-lint

# What the programs of tests/header include.
header-for-lint: command
	mkdir -p $(BUILD)/header
	$(LPBUS) c limited-weight:bits=8,wires=12,map=delta >$(BUILD)/header/bus.h
	$(LPBUS) c stored:bits=8,lanes=4 --name flash --output $(BUILD)/header/flash.h
	echo 0 >$(BUILD)/header/values.inc
