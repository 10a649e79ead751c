# Tests, linters, fuzzers and benchmarks.

goal = $(filter $(1),$(MAKECMDGOALS:lint-quick=lint))
PACKAGES += $(if $(call goal,test lint soak bench),check pkg-config python3-pytest python3-scipy python3-yaml python3-jsonschema)
PACKAGES += $(if $(call goal,test),curl zstd haproxy dpkg-dev lintian chromium|chromium-browser fonts-dejavu-core)
PACKAGES += $(if $(call goal,test),python3-mpmath texlive-latex-base calculix-ccx)
PACKAGES += $(if $(call goal,test),postgresql git python3-pip python3-setuptools python3-wheel)
PACKAGES += $(if $(call goal,test lint bench),$(MPI_PACKAGES))
PACKAGES += $(if $(call goal,test lint),$(if $(shell command -v npm),,nodejs npm))
PACKAGES += $(if $(call goal,lint),clang-format clang-tidy shellcheck python3-flake8 mypy yamllint)
PACKAGES += $(if $(call goal,bench),python3-fastapi python3-uvicorn python3-uvloop python3-httptools libgsl-dev wrk)
PACKAGES += $(if $(call goal,fuzz),clang libclang-rt-dev)

export PYTHONDONTWRITEBYTECODE := 1
PYTEST = EIGENSERVE_BINARY=$(BUILD)/eigenserve $(PYTHON) -m pytest -q -p no:cacheprovider
NODE_BIN := tests/web/node_modules/.bin
ASAN = BUILD=$(BUILD)/asan CFLAGS='-O1 -g1 -DEIG_SEPARATE_ALLOCATIONS' SANITIZE='-fsanitize=address,undefined -fno-sanitize-recover=all'
TSAN = BUILD=$(BUILD)/tsan CFLAGS='-O1 -g1' SANITIZE=-fsanitize=thread

$(BUILD)/core_tests: $(call objects,tests/main.c $(wildcard tests/core/*.c)) $(BUILD)/libeigenserve.a
	@$(LINK) $^ $(CORE_LIBS) $(shell pkg-config --libs check) -o $@

$(BUILD)/api_tests: $(call objects,tests/main.c $(wildcard tests/api/*.c) server/machine.c server/memory/budget.c) \
		$(API_OBJECTS) $(BUILD)/libeigenserve.a
	@$(LINK) $^ $(API_LIBS) $(shell pkg-config --libs check) -o $@

$(NODE_BIN)/tsc: tests/web/package-lock.json $(AFTER_DEPS:deps=| deps)
	cd tests/web && npm ci --silent --ignore-scripts --no-audit --no-fund && touch node_modules/.bin/tsc

.PHONY: test test-asan test-tsan test-c test-http test-threads test-deployment test-postgres test-web lint lint-quick format tidy soak fuzz bench
test: all $(NODE_BIN)/tsc ## run all tests: plain, under ASan and UBSan, and the threads under TSan
	+@$(SUBMAKE) test-c test-http
	+@$(SUBMAKE) test-deployment test-web
	+@$(SUBMAKE) test-postgres
	+@$(SUBMAKE) test-asan test-tsan

test-asan:
	+@$(MAKE) $(ASAN) test-c test-http

test-tsan:
	+@$(MAKE) $(TSAN) test-threads

test-c: $(BUILD)/core_tests $(BUILD)/api_tests
	OPENBLAS_NUM_THREADS=1 $(BUILD)/api_tests
	OPENBLAS_NUM_THREADS=1 $(BUILD)/core_tests

test-http: $(BUILD)/eigenserve
	$(PYTEST) tests/http

# Address randomization is off because GCC 12's TSan cannot cope with that of recent kernels.
test-threads: $(BUILD)/eigenserve
	TSAN_OPTIONS='halt_on_error=1 suppressions=$(CURDIR)/tests/http/tsan.supp' EIGENSERVE_BINARY=$< \
		$$(setarch -R true 2>/dev/null && echo setarch -R) $(PYTHON) -m pytest -q -p no:cacheprovider \
		tests/http/test_load.py tests/http/test_children.py tests/http/test_helpers.py tests/http/test_jobs.py

# Taken out of its package, which before Debian 13 is the server's: installing that would start it.
$(BUILD)/promtool:
	apt-cache show prometheus >/dev/null 2>&1 || $(SUDO) apt-get -qq update
	cd $(BUILD) && { apt-get -qq download promtool || apt-get -qq download prometheus; } 2>/dev/null && \
		dpkg-deb --fsys-tarfile prom*.deb | tar -x --strip-components 3 ./usr/bin/promtool && rm prom*.deb

test-deployment: mpi $(BUILD)/promtool
	$(PYTEST) tests/deployment --ignore tests/deployment/test_postgres.py

# It runs alone: beside its thousand jobs, a browser gets too little time to keep its deadlines.
test-postgres: all
	$(PYTEST) tests/deployment/test_postgres.py

test-web: all $(NODE_BIN)/tsc
	cd tests/web && EIGENSERVE_BINARY=$(abspath $(BUILD))/eigenserve npm test --silent

C_FILES = $(shell find core api server tests -name node_modules -prune -o \( -name '*.[ch]' -o -name '*.cc' \) -print)
# The analyzer gets a third of its usual paths through each function. Loops over matrices use up any number.
TIDY = clang-tidy --quiet $< -- $(INCLUDES) $(WARNINGS) -Xclang -analyzer-config -Xclang max-nodes=75000
TIDY_SOURCES = $(filter-out $(GENERIC) $(SIMD),$(CORE)) $(filter-out core/%,$(filter %.c %.cc,$(C_FILES)))

lint: lint-quick ## run the formatter's check, the linters and the type checker
	+@echo clang-tidy; $(SUBMAKE) -k tidy

lint-quick: $(AFTER_DEPS) $(NODE_BIN)/tsc
	@echo clang-format; clang-format --dry-run -Werror $(C_FILES)
	$(PYTHON) tests/floors.py
	$(PYTHON) -m flake8 tests api/clients
	$(PYTHON) -m mypy --strict --cache-dir $(BUILD)/mypy api/clients/python/eigenserve
	shellcheck .ci/run docker/collect-runtime $(addprefix server/package/,install-deps postinst prerm)
	yamllint -s docker openapi.yaml
	cd tests/web && npm run --silent lint

format: $(NODE_BIN)/tsc ## format the C and the JavaScript
	@clang-format -i $(C_FILES)
	@cd tests/web && npm run --silent format -- --write

tidy: $(TIDY_SOURCES:%=%.tidy) $(patsubst %,%.tidy-generic,$(filter-out $(SIMD),$(GENERIC))) $(if $(X86_LEVELS),$(SIMD:%=%.tidy-simd))
%.tidy: %
	@$(TIDY) $(if $(filter %.cc,$<),-std=c++17,-std=c11) 2>/dev/null
%.tidy-generic: %
	@$(TIDY) -std=c11 $(FLAGS.real) 2>/dev/null && $(TIDY) -std=c11 $(FLAGS.complex) 2>/dev/null
%.tidy-simd: %
	@$(TIDY) -std=c11 $(FLAGS.avx512) $(FLAGS.complex) 2>/dev/null
	@$(if $(filter $<,$(GENERIC)),$(TIDY) -std=c11 $(FLAGS.avx512) $(FLAGS.real) 2>/dev/null)

SOAK ?= 50
soak: all ## run the property tests SOAK times as long, and a long mixed load
	+@$(SUBMAKE) $(BUILD)/core_tests
	for suite in properties dense batch truth ends; do \
		OPENBLAS_NUM_THREADS=1 CK_RUN_SUITE=$$suite EIGENSERVE_SOAK=$(SOAK) $(BUILD)/core_tests || exit; done
	EIGENSERVE_BINARY=$(BUILD)/eigenserve PYTHONPATH=tests $(PYTHON) tests/soak/mixed_load.py

FUZZ_SECONDS ?= 120
FUZZERS = $(notdir $(wildcard tests/fuzz/seeds/*))
fuzz: $(AFTER_DEPS) ## fuzz each parser for FUZZ_SECONDS
	+@$(SUBMAKE) BUILD=$(BUILD)/fuzz CC=clang CXX=clang++ CFLAGS='-O1 -g -DEIG_SEPARATE_ALLOCATIONS' \
		SANITIZE='-fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all' $(FUZZERS:%=fuzz-%)
$(BUILD)/fuzzer: $(call objects,tests/fuzz/target.c) $(API_OBJECTS) $(BUILD)/libeigenserve.a
	@$(LINK) -fsanitize=fuzzer $^ $(API_LIBS) -o $@
fuzz-%: $(BUILD)/fuzzer
	@mkdir -p $(BUILD)/corpus/$* $(BUILD)/targets
	@ln -f $< $(BUILD)/targets/$*
	$(BUILD)/targets/$* -max_total_time=$(FUZZ_SECONDS) -max_len=2000 -timeout=2 -verbosity=0 -print_funcs=0 -print_final_stats=1 \
		-artifact_prefix=$(BUILD)/$*- $(BUILD)/corpus/$* tests/fuzz/seeds/$*
.SECONDARY:

# Each side picks its own best kernels; with AVX2=1, those of a processor that has no AVX-512.
BENCH_KERNELS = $(if $(AVX2),EIGENSERVE_SIMD=avx2 OPENBLAS_CORETYPE=Haswell,env -u OPENBLAS_CORETYPE)
bench: mpi ## measure against the peers and draw the chart; ROWS picks some groups by name
	$(BENCH_KERNELS) EIGENSERVE_BINARY=$(BUILD)/eigenserve PYTHONPATH=tests OPENBLAS_NUM_THREADS=1 \
		$(PYTHON) tests/bench/bench.py $(ROWS)
