# The tables of results in docs/profiles.md and docs/memories.md. IMAGES adds your own files to the second.

.PHONY: profile-results

profile-results: command
	@scripts/need-packages binutils binutils-riscv64-unknown-elf netpbm jq bible-kjv
	@scripts/profile-results $(LPBUS) $(BUILD)/profile-results $(IMAGES)
