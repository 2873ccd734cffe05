# A thin front for CMake. Each target installs the Debian packages it needs.
BUILD ?= build
JOBS ?= $(shell nproc)
CMAKE_FLAGS ?=

.PHONY: all demo test test-slow bench clean

# $(call make-targets,PURPOSES,TESTS,TARGET)
define make-targets
	@.ci/setup $(1)
	@cmake -S . -B $(BUILD) $(if $(wildcard $(BUILD)/CMakeCache.txt),,-G Ninja) --log-level=WARNING $(2) $(CMAKE_FLAGS)
	@cmake --build $(BUILD) -j $(JOBS) --target $(3)
endef

all:
	$(call make-targets,build,$(if $(wildcard $(BUILD)/CMakeCache.txt),,-DCIL_BUILD_TESTS=OFF),ciltool)

demo: all
	$(BUILD)/ciltool build examples/pl0/pl0.cil -o $(BUILD)/pl0
	$(BUILD)/pl0 examples/pl0/samples/primes.pl0 -o $(BUILD)/primes.obj
	$(BUILD)/ciltool sim $(BUILD)/primes.obj

test:
	$(call make-targets,build test,-DCIL_BUILD_TESTS=ON,all)
	ctest --test-dir $(BUILD) -j $(JOBS) --output-on-failure --label-exclude slow

# The tests that build the whole project again.
test-slow:
	$(call make-targets,build test,-DCIL_BUILD_TESTS=ON,all)
	ctest --test-dir $(BUILD) --output-on-failure --label-regex slow

# Prints the tables of docs/performance.md.
bench: all
	@.ci/setup bench
	python3 test/bench/run.py $(BUILD)/ciltool

clean:
	rm -rf $(BUILD)
