# make deps run     install what is needed, build, and serve on port 8080
# make deps test    the same for the tests; `make help` lists the rest

BUILD ?= build
PREFIX ?= /usr/local
CFLAGS ?= -O3 -g
CXXFLAGS ?= $(CFLAGS)
PYTHON ?= /usr/bin/python3
JOBS := $(shell nproc)
MAKEFLAGS += --no-print-directory
VERSION := $(shell sed -n 's/^\#define EIG_VERSION "\(.*\)"/\1/p' core/eigenserve.h)
MULTIARCH := $(shell $(CC) -print-multiarch 2>/dev/null)

WARNINGS := -Wall -Wextra -Wshadow -Wvla -Wformat=2 $(if $(CI),-Werror)
INCLUDES := -I. -D_GNU_SOURCE -isystem /usr/include/suitesparse \
	$(addprefix -isystem ,$(wildcard /usr/include/dragonbox-*))
# Complex products need no check for NaN, since nothing that is not finite gets in.
MATH := -fno-math-errno $(if $(findstring clang,$(CC)),,-fcx-fortran-rules)
COMPILE = $(CC) -std=c11 -pthread -fPIC -fno-semantic-interposition $(INCLUDES) $(WARNINGS) $(MATH) $(CPPFLAGS) $(CFLAGS) $(SANITIZE) -MMD -MP
# Arb is a library of its own only before FLINT 3.
ARB = $(if $(wildcard /usr/include/flint/arb.h),,$(if $(findstring /,$(shell $(CC) -print-file-name=libflint-arb.so)),-lflint-arb))
CORE_LIBS = -lbtf -lcholmod -lumfpack -ldmumps_seq -llapacke -lopenblas $(ARB) -lflint -lmpfr -lgmp -lm
API_LIBS = -ljansson -ldeflate -lz -lbz2 -llzma -lzstd -lexpat $(CORE_LIBS)
LINK = $(CXX) -pthread $(LDFLAGS) $(SANITIZE) -Wl,--as-needed

# A file that includes generic.h, at any remove, is compiled for real and for complex numbers. NAME_simd.c is compiled
# for AVX2 and for AVX-512, and for any processor too unless there is a NAME.c for that.
CORE := $(sort $(shell find core -name '*.c'))
including = $(shell grep -rlF --include='*.$(1)' $(foreach header,$(2),-e 'include "$(header)"') core)
and_including = $(if $(filter-out $(1),$(call including,h,$(1))),$(call and_including,$(sort $(1) $(call including,h,$(1)))),$(1))
GENERIC := $(sort $(call including,c,$(call and_including,core/kernels/generic.h)))
SIMD := $(filter %_simd.c,$(CORE))
FLAGS.real := -DEIG_COMPLEX=0
FLAGS.complex := -DEIG_COMPLEX=1
FLAGS.avx2 := -DEIG_AVX2 -mavx2 -mfma -ffp-contract=fast
FLAGS.avx512 := -DEIG_AVX512 -mavx512f -mavx512dq -mavx2 -mfma -ffp-contract=fast
X86_LEVELS := $(if $(findstring x86_64,$(MULTIARCH)),.avx2 .avx512)
objects = $(patsubst %,$(BUILD)/obj/%$(2).o,$(basename $(1)))
typed_objects = $(call objects,$(filter-out $(GENERIC),$(1)),$(2)) \
	$(foreach type,.real .complex,$(call objects,$(filter $(GENERIC),$(1)),$(type)$(2)))
CORE_OBJECTS := $(call typed_objects,$(filter-out $(CORE:.c=_simd.c),$(CORE))) \
	$(foreach level,$(X86_LEVELS),$(call typed_objects,$(SIMD),$(level)))
API_OBJECTS := $(call objects,$(sort $(shell find api -name '*.c' -o -name '*.cc')))
SERVER_OBJECTS := $(call objects,$(wildcard server/*.c server/*/*.c))

PACKAGES := gcc g++ libmicrohttpd-dev libjansson-dev libopenblas-pthread-dev liblapacke-dev libfast-float-dev \
	libdragonbox-dev libflint-dev libmpfr-dev libsuitesparse-dev libmumps-seq-dev libdeflate-dev libyaml-dev zlib1g-dev \
	libbz2-dev liblzma-dev libzstd-dev libexpat1-dev libsqlite3-dev libpq-dev nettle-dev
# A second make builds in parallel, and sees what `make deps` has just installed.
SUBMAKE = $(MAKE) $(if $(filter -j%,$(MAKEFLAGS)),,-j$(JOBS))
SUDO := $(if $(filter 0,$(shell id -u)),,sudo)
AFTER_DEPS := $(filter deps,$(MAKECMDGOALS))

.PHONY: all binaries run deps help clean
all: $(AFTER_DEPS) ## build build/eigenserve and build/libeigenserve.a
	+@$(SUBMAKE) binaries
binaries: $(BUILD)/eigenserve $(BUILD)/libeigenserve.a
	@:

run: all ## serve, with the flags in ARGS
	$(BUILD)/eigenserve $(ARGS)

deps: ## install the packages that the other goals on the command line need
	@server/package/install-deps $(foreach package,$(sort $(PACKAGES)),'$(package)')

help:
	@grep -h '^[a-z-]*:.*##' $(MAKEFILE_LIST) | sed 's/:.*## /\t/' | expand -t 16

clean: ## remove what was built
	rm -rf $(BUILD)

# GCC 12 takes FLINT's one-element array types for overruns.
$(BUILD)/obj/core/exact/%: WARNINGS += $(if $(findstring clang,$(CC)),,-Wno-stringop-overread -Wno-stringop-overflow)

define compile
$(BUILD)/obj/%$(1).o: %.c
	@mkdir -p $$(@D)
	@echo cc $$< $(1:.%=%)
	@$$(COMPILE) $(2) -c $$< -o $$@
endef
$(foreach type,. .real .complex,$(foreach level,. .avx2 .avx512, \
	$(eval $(call compile,$(type:.=)$(level:.=),$(FLAGS$(type)) $(FLAGS$(level))))))

$(BUILD)/obj/%.o: %.cc
	@mkdir -p $(@D)
	@echo c++ $<
	@$(CXX) -std=c++17 -fno-exceptions $(INCLUDES) $(WARNINGS) $(CPPFLAGS) $(CXXFLAGS) $(SANITIZE) -MMD -MP -c $< -o $@

$(BUILD)/libeigenserve.a: $(CORE_OBJECTS)
	@rm -f $@
	@$(AR) qcs $@ $^

$(BUILD)/eigenserve: $(SERVER_OBJECTS) $(API_OBJECTS) $(BUILD)/libeigenserve.a
	@echo link $@
	@$(LINK) $^ -lmicrohttpd -lyaml -lsqlite3 -lnettle $(API_LIBS) -o $@

$(BUILD)/obj/server/http/routes.o: openapi.yaml $(wildcard server/web/*/*)

include server/mpi/mpi.mk
include server/package/package.mk
-include tests/tests.mk
-include $(shell find $(BUILD)/obj -name '*.d' 2>/dev/null)
