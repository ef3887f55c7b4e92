# The generated Verilog: its tests, its SystemC example and its cost.

.PHONY: test-rtl verilated rtl-cost
TESTS += test-rtl

RTL_TRAFFIC := $(abspath $(BUILD))/demo.recording

# The features are those of test-rust, so that the two share one build.
test-rtl: verilated python-tools
	@scripts/need-packages iverilog verilator yosys
	@$(call build-systemc,lpbus_demo)
	LPBUS_DEMO_RECORDING=$(RTL_TRAFFIC) $(SYSTEMC_RUN)/lpbus_demo $(BUILD)/rtl-demo.json \
		Cargo.toml LICENSE-APACHE >/dev/null
	LPBUS_DEMO_RECORDING=$(RTL_TRAFFIC) LPBUS_PYTHON=$(abspath $(PYTHON_TOOLS))/bin/python \
		$(CARGO) test --features dev-header,dev-c --test rtl -- --ignored

verilated: command
	@scripts/need-packages verilator libsystemc-dev
	cmake -S systemc/verilated -B $(BUILD)/verilated --log-level=WARNING \
		-DCMAKE_EXPORT_COMPILE_COMMANDS=ON -DLPBUS_CARGO_TARGET_DIR=$(CURDIR)/target \
		-DLPBUS_COMMAND=$(abspath $(LPBUS))
	cmake --build $(BUILD)/verilated --parallel $(JOBS)
	SYSTEMC_DISABLE_COPYRIGHT_MESSAGE=1 $(BUILD)/verilated/verilated

# The table of docs/measurements.md. It takes minutes, and is no part of `make test`.
# TRACE, TRACE_FLAGS and SCHEMES reach the shell in the environment, so that they stay text.
unexport TRACE TRACE_FLAGS SCHEMES
rtl-cost: export LPBUS_TRACE = $(value TRACE)
rtl-cost: export LPBUS_TRACE_FLAGS = $(value TRACE_FLAGS)
rtl-cost: export LPBUS_SCHEMES = $(value SCHEMES)
rtl-cost: command
	@scripts/need-packages iverilog yosys nextpnr-ice40 qflow-tech-osu018
	@set -f && IFS=';' && TRACE=$$LPBUS_TRACE TRACE_FLAGS=$$LPBUS_TRACE_FLAGS \
		benches/rtl/cost.sh $(LPBUS) $(BUILD)/rtl-cost $$LPBUS_SCHEMES
