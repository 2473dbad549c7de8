# SPDX-License-Identifier: MIT
# 'make help' lists the targets. Each stage uses every core, so stages run one at a time.

.NOTPARALLEL:
MAKEFLAGS += --no-print-directory
export LINUX_SRC QEMU_SRC JOBS

.PHONY: all deps tools kernel qemu kernel-edit kernel-save qemu-edit qemu-save clean help

all: tools qemu kernel ## Build everything; the command is build/bin/limber

deps: ## Install the Debian packages
	@scripts/install-packages

tools: ## Build limber, the agent, limber-load and the tests
	@scripts/build-tools

kernel: ## Build the lab's kernel
	@scripts/build-kernel lab

qemu: ## Build QEMU
	@scripts/build-qemu

kernel-edit qemu-edit: ## Open a patched git tree under build/edit
	@scripts/edit-series $(@:-edit=) open

kernel-save qemu-save: ## Write that tree's commits and new files back
	@scripts/edit-series $(@:-save=) save

clean: ## Remove build/, but for open trees; the cache stays
	@[ ! -d build ] || find build -mindepth 1 -maxdepth 1 ! -name edit -exec rm -rf {} +

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z].*## / { printf "%-24s %s\n", $$1, $$2 }' Makefile
