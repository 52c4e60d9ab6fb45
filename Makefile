PREFIX ?= /usr/local
JOBS ?= $(shell nproc)
WERROR ?= OFF
STUDIES ?= loaded heavy drones sparse multirate mobile baselines still fading scale tcp-line multicast $(basename $(notdir $(wildcard studies/*-choices.toml)))

export PATH := $(PATH):$(HOME)/.cargo/bin:$(CURDIR)/build/pypi/cmake/data/bin

export CARGO_BUILD_JOBS ?= $(JOBS)

CMAKE_BUILD = cmake --build build --parallel $(JOBS)
COMPARE = MANET_BENCHMARK=build/rust-manet-benchmark target/release/manet compare --parallel $(JOBS)
# Some shells leave the tilde in PREFIX=~/manet alone.
INSTALL_PREFIX = $(if $(filter ~/%,$(firstword $(PREFIX))),$(subst ^~/,$(HOME)/,^$(PREFIX)),$(PREFIX))
FUZZ = --manifest-path tests/fuzz/Cargo.toml
# Clippy links nothing, so libFuzzer need not be compiled for it.
WITHOUT_LIBFUZZER = CUSTOM_LIBFUZZER_PATH=unused/libfuzzer.a
FIND = find $(1) ! -path 'tests/fuzz/target/*'
C_SOURCES = $(shell $(call FIND,ns3-module tests cmake bindings) ! -path 'tests/released/*' ! -name manet.h '(' -name '*.cc' -o -name '*.c' -o -name '*.h' ')')
PYTHON_SOURCES = ns3-module/wscript $(shell find wscript-glue bindings/python scripts -name '*.py')
PYTHON_TESTS = $(wildcard tests/*.py)
BIOME = npx --yes @biomejs/biome@2.6.11
PYTHON_TOOL = PYTHONPATH="$$(scripts/pypi-package linters)" python3 -m
SCRIPTS = .ci/run wscript-glue/find-cargo $(filter-out %.py,$(wildcard scripts/*)) $(shell $(call FIND,tests cli/tests) -name '*.sh')

.PHONY: build demo test test-full lint format header docs digests install bench bench-speed bench-engines clean
.PHONY: contrib ns2 install-ns2 bench-ns2
.NOTPARALLEL:
MAKEFLAGS += --no-print-directory
unexport NS3

build:
	@scripts/setup build
	cmake -S . -B build -DMANET_WERROR=$(WERROR)
	$(CMAKE_BUILD)

demo: build
	$(COMPARE) demo

test: build ns2
	@scripts/setup test
	cargo test --workspace --locked
	$(CMAKE_BUILD) --target test-programs
	cd build && ctest --output-on-failure --no-tests=error --parallel $(JOBS) --label-exclude slow

test-full: test
	@scripts/setup test-full
	cd build && ctest --output-on-failure --no-tests=error --label-regex slow
	cargo run --release --locked --package manet-check
	cargo test --locked --package manet-protocols --test endurance -- --ignored
	scripts/fuzz 60
	MANET_SUITE_CASES=3000 MANET_SUITE_SEED=2 cargo test --release --locked --package manet-protocols --test properties

lint:
	@scripts/setup lint
	cargo fmt --all --check
	cargo clippy --workspace --all-targets --locked -- --deny warnings
	cargo fmt $(FUZZ) --check
	$(WITHOUT_LIBFUZZER) cargo clippy $(FUZZ) --target-dir target --locked -- --deny warnings
	RUSTDOCFLAGS='--deny warnings' cargo doc --workspace --no-deps --locked
	clang-format --dry-run --Werror $(C_SOURCES)
	shellcheck $(SCRIPTS)
	$(PYTHON_TOOL) ruff format --check $(PYTHON_SOURCES) $(PYTHON_TESTS)
	$(PYTHON_TOOL) ruff check $(PYTHON_SOURCES) $(PYTHON_TESTS)
	$(PYTHON_TOOL) mypy $(PYTHON_SOURCES)
	$(BIOME) ci --error-on-warnings
	npx --yes --package typescript@7.1.2 tsc --project cli/src/play/page
	scripts/check-licences

format:
	cargo fmt --all
	cargo fmt $(FUZZ)
	clang-format -i $(C_SOURCES)
	$(PYTHON_TOOL) ruff format $(PYTHON_SOURCES) $(PYTHON_TESTS)
	$(BIOME) check --write

header:
	MANET_WRITE_HEADER=1 cargo test --package manet-ffi --no-default-features --test header

docs:
	MANET_WRITE_DOCS=1 cargo test --package manet-cli --package manet-study manual_

digests:
	MANET_WRITE_DIGESTS=1 cargo test --package manet-protocols --test digests

install: build
	cmake --install build --prefix '$(INSTALL_PREFIX)'

# The path goes through the environment, so that neither make nor the shell reads it.
contrib: export MANET_TREE = $(value NS3)
contrib:
	@scripts/contrib "$$MANET_TREE"

bench: build $(if $(filter command line,$(origin STUDIES)),,bench-speed)
	for study in $(STUDIES); do $(COMPARE) $$study || exit; done

bench-speed: build
	$(CMAKE_BUILD) --target rust-manet-decisions
	scripts/bench-speed

bench-engines: build
	scripts/bench-engines

ns2:
	@scripts/setup ns2
	cmake -S bindings/ns2 -B build/ns2 -DMANET_WERROR=$(WERROR)
	cmake --build build/ns2 --parallel $(JOBS)

install-ns2: ns2
	cmake --install build/ns2 --prefix '$(INSTALL_PREFIX)'

bench-ns2: ns2
	@scripts/setup bench-ns2
	scripts/bench-ns2

clean:
	rm -rf build target tests/fuzz/target
