# The DPI-C package, and its example under Verilator.

.PHONY: test-dpi
TESTS += test-dpi

test-dpi: test-prefix
	@scripts/need-packages verilator
	systemverilog/example/run $(TEST_PREFIX) $(BUILD)/dpi
	cmp -s systemverilog/example/scoreboard.sv tests/compat/0.2/scoreboard.sv && \
		cmp -s systemverilog/example/memory.sv tests/compat/0.3/memory.sv || \
		systemverilog/example/run $(TEST_PREFIX) $(BUILD)/dpi \
			tests/compat/0.2/scoreboard.sv tests/compat/0.3/memory.sv
