# The savings in docs/measurements.md. IMAGES adds your own files to the table of memories.

.PHONY: profile-results

profile-results: command
	@scripts/need-packages binutils binutils-riscv64-unknown-elf netpbm jq bible-kjv
	@scripts/profile-results $(LPBUS) $(BUILD)/profile-results $(IMAGES)
