# The Rust tests: every test binary, doc example and unit test.

.PHONY: test-rust test-build-script test-spice test-compat bench-design
TESTS += test-rust test-build-script test-spice test-compat

# The few unit tests build the whole library again, which is quick only with no optimisation.
test-rust: toolchain
	@scripts/need-packages binutils iverilog srecord
	$(CARGO) test --features dev-header,dev-c --no-fail-fast --test '*'
	$(CARGO) test --features dev-header,dev-c --doc
	CARGO_PROFILE_DEV_OPT_LEVEL=0 $(CARGO) test --features dev-header,dev-c --lib

# The features here and below are those of test-rust, so that they share one build.
test-build-script: toolchain
	mkdir -p $(BUILD)/build-script
	$(CARGO) build --target-dir target --features dev-header,dev-c --example build-script
	OUT_DIR=$(BUILD)/build-script target/debug/examples/build-script
	printf '#include "display.h"\nint main(void) { return DISPLAY_WIRES != 9; }\n' | \
		cc -x c -I $(BUILD)/build-script -o $(BUILD)/build-script/user - && $(BUILD)/build-script/user

test-spice: toolchain
	@scripts/need-packages ngspice
	$(CARGO) test --features dev-header,dev-c --test compare -- --ignored --nocapture

# The programs themselves run with the Rust, C and SystemC tests.
test-compat:
	cd tests/compat && sha256sum --check --quiet SHA256SUMS

bench-design: toolchain
	$(CARGO) bench --no-default-features --features dev-c --bench design
