# The SystemC model: its demo, tests and benchmark.

SYSTEMC_BUILD := $(BUILD)/systemc
SYSTEMC_RUN := SYSTEMC_DISABLE_COPYRIGHT_MESSAGE=1 $(SYSTEMC_BUILD)/systemc
DEMO_JSON := $(BUILD)/demo.json
DEMO_SERIAL := $(BUILD)/demo-serial

# $(call build-systemc,TARGETS). Without MAKEFLAGS, no inner make expands a `$` in FILE.
build-systemc = unset MAKEFLAGS MAKELEVEL && $(call configure,systemc,-DLPBUS_SYSTEMC_TESTS=ON) && \
	cmake --build $(SYSTEMC_BUILD) --parallel $(JOBS) --target $(1)

.PHONY: systemc-toolchain demo test-demo flipped-wire systemc-checked test-systemc tsan bench-systemc
TESTS += test-demo test-systemc

systemc-toolchain: toolchain
	@scripts/need-packages libsystemc-dev

# The file's name reaches the shell in the environment, so that it stays text.
unexport FILE
ifeq ($(origin FILE),command line)
demo: export LPBUS_DEMO_FILE = $(value FILE)
DEMO_INPUTS := "$$LPBUS_DEMO_FILE"
else
DEMO_INPUTS := $(SYSTEMC_BUILD)/lib/liblpbus.so $(BUILD)/demo-text.md
endif

# To fit one screen, the second part leaves out the legend and the commands that build the scheme.
demo: systemc-toolchain command
	@{ $(call build-systemc,lpbus_demo); } >/dev/null
	@cat docs/*.md >$(BUILD)/demo-text.md
	@$(SYSTEMC_RUN)/lpbus_demo $(if $(PHASES),--phases) $(DEMO_JSON) $(DEMO_INPUTS)
	@$(LPBUS) compare $(DEMO_JSON) --html $(BUILD)/demo.html >/dev/null
	@echo "Charts and each phase are in $(BUILD)/demo.html; PHASES=1 prints the phases here."
	@$(SYSTEMC_RUN)/lpbus_demo --serial $(DEMO_SERIAL).recording $(DEMO_INPUTS)
	@rm -f $(DEMO_SERIAL).lpbp
	@$(LPBUS) recommend $(DEMO_SERIAL).recording --save-profile $(DEMO_SERIAL).lpbp >$(DEMO_SERIAL).txt
	@echo "This is from lpbus recommend on its recording; $(DEMO_SERIAL).txt has the whole answer."
	@sed '1,/^$$/d; /^bound,/d; /^lpbus /,$$d' $(DEMO_SERIAL).txt

# There is a profile only if a trained scheme won on the serial memory, whose traffic must give no warning.
test-demo: demo
	grep -q "<svg" $(BUILD)/demo.html
	test -s $(DEMO_SERIAL).lpbp
	test -z "$$($(LPBUS) compare $(DEMO_SERIAL).recording 2>&1 >/dev/null)"

flipped-wire: systemc-toolchain
	@$(call build-systemc,lpbus_flipped_wire)
	@$(SYSTEMC_RUN)/lpbus_flipped_wire

systemc-checked: systemc-toolchain
	@scripts/need-packages libsystemc-doc
	$(call build-systemc,lpbus_systemc_checked)

test-systemc: systemc-checked command
	cd $(SYSTEMC_BUILD) && ctest --output-on-failure --parallel $(JOBS) --no-tests=error \
		--tests-regex '^(systemc|accellera)_'
	cd $(SYSTEMC_BUILD)/systemc && "$(CURDIR)/systemc/tests/replay.sh" "$(abspath $(LPBUS))"

# This builds Rust's standard library again, so `make test` leaves it out.
tsan: systemc-toolchain
	CARGO=$(CARGO) systemc/tests/sanitize-threads $(BUILD)/tsan

bench-systemc: systemc-toolchain
	@$(call build-systemc,lpbus_link_bench)
	@$(SYSTEMC_RUN)/lpbus_link_bench
