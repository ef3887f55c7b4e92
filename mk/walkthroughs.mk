# The walk-throughs of the manual, with an installation and the wheel, as their readers have.

.PHONY: test-walkthroughs
TESTS += test-walkthroughs

# The features are those of test-rust, so that the two share one build.
test-walkthroughs: test-prefix unoptimised-wheel systemc-toolchain
	@scripts/need-packages gcc-riscv64-unknown-elf iverilog jq
	PATH="$(TEST_PREFIX)/bin:$(abspath $(PYTHON_TOOLS))/bin:$$PATH" PYTHONPATH="$(PYTHON_SITE)" \
		PKG_CONFIG_PATH="$(TEST_PREFIX)/$(LIBDIR)/pkgconfig" LD_LIBRARY_PATH="$(TEST_PREFIX)/$(LIBDIR)" \
		SYSTEMC_DISABLE_COPYRIGHT_MESSAGE=1 \
		$(CARGO) test --features dev-header,dev-c --test command -- --ignored
