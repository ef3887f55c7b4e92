# A RISC-V system that runs from coded flash, as an example and a test.

.PHONY: xip test-xip
TESTS += test-xip

xip: command python-tools
	@scripts/need-packages gcc-riscv64-unknown-elf iverilog jq
	@examples/xip/run $(LPBUS) "$$($(PYTHON_TOOLS)/bin/python -c \
		'import pythondata_cpu_picorv32 as it; print(it.data_location)')" $(BUILD)/xip

test-xip: xip
	tests/xip/check $(BUILD)/xip
