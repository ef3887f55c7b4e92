# The installed library and the files of a release, as a project outside this tree uses them.

# $(call pack,OUTPUT,WHEEL-FOLDER)
pack = scripts/pack-dist $(1) $(BUILD)/release $(2)/lpbus-*.whl \
	$(FIRMWARE_TARGETS:%=$(FIRMWARE)/%/liblpbus.a)

.PHONY: dist test-packaging test-dist
TESTS += test-packaging test-dist

# $(BUILD)/dist
dist: release firmware-libraries wheel
	@$(call pack,$(BUILD)/dist,$(BUILD)/wheel)

test-packaging: toolchain
	@scripts/need-packages libsystemc-dev gcc-arm-none-eabi
	MAKE="$(MAKE)" tests/packaging/run

# It differs from `dist` only in its wheel, so that it builds nothing that other tests do not.
test-dist: release firmware-libraries unoptimised-wheel firmware-tools
	@scripts/need-packages libsystemc-dev
	@$(call pack,$(BUILD)/test-dist,$(BUILD)/python)
	tests/packaging/dist $(BUILD)/test-dist "$(abspath $(PYTHON_TOOLS))/bin/python" \
		"$$($(MAKE) -s board-emulator-thumbv7m-none-eabi)"
