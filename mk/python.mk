# The Python package.

PYTHON_SITE := $(abspath $(BUILD))/python/site

.PHONY: wheel unoptimised-wheel test-python lint-python-types
TESTS += test-python
LINTS += lint-python-types

# $(call wheel,DIR,OPTIONS): one wheel in DIR, for every CPython from 3.11 on.
wheel = rm -f $(1)/lpbus-*.whl && CARGO="$(CARGO)" $(PYTHON_TOOLS)/bin/maturin build --quiet \
	--interpreter $(PYTHON_TOOLS)/bin/python --target-dir target --out $(1) $(2)

# $(BUILD)/wheel/lpbus-*.whl
wheel: toolchain python-tools
	$(call wheel,$(BUILD)/wheel,--release)

# This wheel shares most of its dependencies' builds with the Rust tests. It is unpacked in PYTHON_SITE.
unoptimised-wheel: toolchain python-tools
	export CARGO_PROFILE_DEV_OPT_LEVEL=0 && $(call wheel,$(BUILD)/python)
	rm -rf $(PYTHON_SITE)
	$(PYTHON_TOOLS)/bin/pip install --quiet --disable-pip-version-check --no-deps --no-index \
		--target $(PYTHON_SITE) $(BUILD)/python/lpbus-*.whl

test-python: unoptimised-wheel
	@scripts/need-packages iverilog gcc-riscv64-unknown-elf
	PYTHONPATH="$(PYTHON_SITE):$(CURDIR)/python/examples" \
		$(PYTHON_TOOLS)/bin/python -m pytest --quiet -p no:cacheprovider tests/python
	for program in tests/compat/*/program.py; do \
		PYTHONPATH="$(PYTHON_SITE)" $(PYTHON_TOOLS)/bin/python $$program || exit; \
	done

lint-python-types: python-tools
	$(PYTHON_TOOLS)/bin/mypy --cache-dir $(BUILD)/mypy python/lpbus python/examples
