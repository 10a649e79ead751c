# Tests, linters, fuzzers and benchmarks.

SUBMAKE = $(MAKE) $(if $(findstring -j,$(MAKEFLAGS)),,-j$(JOBS))
CHECK_LIBS = $(shell pkg-config --libs check)
PYTEST = $(PYTHON) -m pytest -q -p no:cacheprovider
export PYTHONDONTWRITEBYTECODE := 1
export OPENBLAS_NUM_THREADS ?= 1

$(BUILD)/core_tests: $(call objects,tests/main.c $(wildcard tests/core/*.c)) $(BUILD)/libeigenserve.a
	$(LINK) $^ $(CORE_LIBS) $(CHECK_LIBS) -o $@

$(BUILD)/api_tests: $(call objects,tests/main.c $(wildcard tests/api/*.c) server/machine.c server/budget.c) $(API_OBJECTS) $(BUILD)/libeigenserve.a
	$(LINK) $^ $(API_LIBS) $(CHECK_LIBS) -o $@
