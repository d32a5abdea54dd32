# Short names for the commands in tools/ and tests/, which do the work. See `make help`.

CLASSIC = producer-consumer readers-writers philosophers
BUILD = $${TURNSTILE_BUILD:-build}
PREFIX = /usr/local
NEED = tools/requirements install

.PHONY: all run gdb compile_commands.json test test-all soak iso install deb lint format toolchain clean help

all: ## build the kernel and every built-in program
	@$(NEED) run
	@tools/turnstile build >/dev/null

run: ## run the three classic problems, or PROGRAM= with ARGS= and OPTIONS=
	@$(NEED) run $(if $(filter --grub,$(OPTIONS)),grub)
ifdef PROGRAM
	@tools/turnstile run $(PROGRAM) $(OPTIONS) -- $(ARGS)
else
	@for name in $(CLASSIC); do \
	    printf '\n== %s ==\n' "$$name"; \
	    tools/turnstile run "$$name" $(OPTIONS) -- $(ARGS) || exit; \
	done
endif

gdb: ## debug producer-consumer, or PROGRAM= with ARGS= and OPTIONS=
	@$(NEED) run gdb $(if $(filter --grub,$(OPTIONS)),grub)
	@tools/turnstile gdb $(or $(PROGRAM),producer-consumer) $(OPTIONS) -- $(ARGS)

compile_commands.json: ## tell clangd how the sources, and your own FILES=, are compiled
	@$(NEED) run
	@tools/compile-commands $(FILES)

test: all ## run the tests, or those with a word of TESTS= in their names
	@$(NEED) gdb grub test
	@tests/run $(TESTS)

test-all: all ## the same, with every right and wrong solution to the labs
	@$(NEED) gdb grub test
	@TURNSTILE_TEST_ALL=1 tests/run $(TESTS)

soak: all ## run correct programs under many seeds, CPUs and policies, RUNS= times
	@tests/soak $(RUNS)

iso: ## make build/turnstile.iso, which boots through GRUB
	@$(NEED) run grub
	@tools/turnstile iso

install: ## install the command under PREFIX=, after any DESTDIR=
	@packaging/install "$(DESTDIR)$(PREFIX)"

deb: ## make a Debian package in build/
	@packaging/make-deb "$(BUILD)"

lint: ## check the sources, or FILES=
	@$(NEED) run lint
	@tools/lint $(FILES)

format: ## lay out the sources, or FILES=
	@$(NEED) run lint
	@tools/lint --format $(FILES)

toolchain: ## build i686-elf-gcc from Debian's sources, or from tarballs BINUTILS= and GCC=
	@$(NEED) toolchain $(if $(and $(BINUTILS),$(GCC)),,sources)
	@tools/build-toolchain "$(BUILD)/toolchain" "$(BINUTILS)" "$(GCC)"

clean: ## remove what was built, but for the toolchain
	@cd "$(BUILD)" 2>/dev/null || exit 0; rm -rf compilers i686-*-gcc-* mypy test-sources turnstile.iso debugged.elf \
	    buggy-kernel turnstile_*.deb

help: ## show this
	@awk -F ':.*## ' '/^[a-z].*## / { printf "make %-21s %s\n", $$1, $$2 }' Makefile
