# make        builds build/eegnet
# make run    installs what is missing, then serves a demo study on loopback
# make test   installs what is missing, then runs the linters, the type check and every test
# make bench  measures speed and memory against their goals; BENCH="page upload" runs only those
# make bench-ica  sets ICA and the sweep beside other solvers; BENCH="speed sweep" runs only those
# make fuzz   fuzzes each reader of files for FUZZ_SECONDS; FUZZ="edf table" runs only those
# SANITIZE=1 builds with AddressSanitizer and UBSan, into build/sanitize.

VERSION := 0.1.0
JOBS ?= $(shell nproc)
CFLAGS ?= -O2 -g
LIBRARIES := libmicrohttpd sqlite3 jansson OpenCL libsodium inih openblas lapacke fftw3 libarchive

ifdef SANITIZE
BUILD := build/sanitize
override CFLAGS += -O1 -fsanitize=address,undefined,float-cast-overflow \
	-fno-sanitize-recover=all -fno-omit-frame-pointer
else
BUILD := build
HARDENING := -D_FORTIFY_SOURCE=2 -fstack-protector-strong
endif

WARNINGS := -Wall -Wextra -Wpedantic -Wshadow -Wformat=2 -Wvla -Wstrict-prototypes \
	-Wmissing-prototypes -Wundef -Werror
LANGUAGE = -std=c11 -D_GNU_SOURCE -DEEGNET_VERSION='"$(VERSION)"' -DCL_TARGET_OPENCL_VERSION=120 \
	-pthread -fopenmp-simd -Iserver -Itests $(LIBRARY_CFLAGS)
LIBRARY_CFLAGS := $(patsubst -I%,-isystem %,$(shell pkg-config --cflags $(LIBRARIES) 2>/dev/null))
LDLIBS := -Wl,--as-needed $(shell pkg-config --libs $(LIBRARIES) 2>/dev/null) -ledf -lm -pthread

SOURCES := $(wildcard server/*/*.c)
UNIT_SOURCES := $(wildcard tests/unit/test_*.c)
SUPPORT_SOURCES := $(wildcard tests/support/*.c)
C_SOURCES := server/main.c $(SOURCES) $(UNIT_SOURCES) $(SUPPORT_SOURCES) \
	$(wildcard tests/fuzz/*.c tests/bench/*.c tests/drivers/*.c)
C_HEADERS := $(wildcard server/*/*.h tests/*/*.h)
EMBEDDED := $(sort $(shell find static kernels migrations schema -type f ! -name '.*' 2>/dev/null))
UNIT_TESTS := $(UNIT_SOURCES:tests/unit/%.c=$(BUILD)/unit/%)

.PHONY: all run test unit-tests fuzzers fuzz bench bench-ica lint format schema clean FORCE
.SECONDARY:
.DELETE_ON_ERROR:

all: $(BUILD)/eegnet

OBJECTS := $(SOURCES:%.c=$(BUILD)/obj/%.o) $(BUILD)/obj/embedded_files.o

$(BUILD)/eegnet: $(BUILD)/obj/server/main.o $(BUILD)/libeegnet.a
	@echo "LINK $@"
	@$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LDLIBS)

$(BUILD)/libeegnet.a: $(OBJECTS)
	@rm -f $@
	@$(AR) qcs $@ $^

$(BUILD)/obj/%.o: %.c Makefile
	@mkdir -p $(@D)
	@echo "CC $<"
	@$(CC) $(LANGUAGE) $(WARNINGS) $(HARDENING) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c -o $@ $<

# Rewritten only when the list of files changes, so that removing a file rebuilds too.
$(BUILD)/embedded_files.c: FORCE
	@mkdir -p $(@D)
	@sh tools/embed.sh $(EMBEDDED) >$@.new
	@if cmp -s $@.new $@; then rm $@.new; else mv $@.new $@; fi

$(BUILD)/obj/embedded_files.o: $(BUILD)/embedded_files.c $(EMBEDDED)
	@mkdir -p $(@D)
	@$(CC) $(LANGUAGE) $(CFLAGS) -c -o $@ $<

unit-tests: $(UNIT_TESTS) $(patsubst tests/%.c,$(BUILD)/%.so,$(wildcard tests/drivers/*.c))

# Faulty OpenCL drivers, which the tests have the ICD loader take up.
$(BUILD)/drivers/%.so: tests/drivers/%.c Makefile
	@mkdir -p $(@D)
	@$(CC) $(LANGUAGE) $(WARNINGS) -O1 -shared -fPIC -o $@ $<

$(BUILD)/unit/%: $(BUILD)/obj/tests/unit/%.o $(SUPPORT_SOURCES:%.c=$(BUILD)/obj/%.o) $(BUILD)/libeegnet.a
	@mkdir -p $(@D)
	@$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LDLIBS) -lcmocka

$(BUILD)/bench/%: $(BUILD)/obj/tests/bench/%.o $(BUILD)/obj/tests/support/simulated_votes.o \
		$(BUILD)/libeegnet.a
	@mkdir -p $(@D)
	@$(CC) $(CFLAGS) $(LDFLAGS) -o $@ $^ $(LDLIBS)

# libFuzzer comes with clang. Only the code that reads users' files is built with it.
FUZZ_CC ?= clang
FUZZ_SECONDS ?= 120
FUZZ_FLAGS := -O1 -gline-tables-only -fsanitize=address,undefined -fno-sanitize-recover=all \
	-Wno-pass-failed
FUZZ_TARGETS := $(wildcard tests/fuzz/fuzz_*.c)
FUZZED := $(filter-out $(FUZZ_TARGETS) %_json.c,$(wildcard tests/fuzz/*.c server/base/*.c \
	server/formats/*.c server/recording/edf*.c)) server/recording/deidentify.c \
	server/recording/file_hash.c server/signal/labels.c server/signal/electrodes.c

fuzzers: $(FUZZ_TARGETS:tests/fuzz/fuzz_%.c=build/fuzz/%)

build/fuzz/obj/%.o: %.c Makefile
	@mkdir -p $(@D)
	@echo "FUZZ CC $<"
	@$(FUZZ_CC) $(LANGUAGE) $(FUZZ_FLAGS) -fsanitize=fuzzer-no-link -MMD -MP -c -o $@ $<

build/fuzz/libfuzzed.a: $(FUZZED:%.c=build/fuzz/obj/%.o)
	@rm -f $@
	@$(AR) qcs $@ $^

$(FUZZ_TARGETS:tests/fuzz/fuzz_%.c=build/fuzz/%): build/fuzz/%: build/fuzz/obj/tests/fuzz/fuzz_%.o \
		build/fuzz/libfuzzed.a
	@$(FUZZ_CC) $(FUZZ_FLAGS) -fsanitize=fuzzer -o $@ $^ $(LDLIBS)

# Sub-makes, because the library flags above can only be found once the packages are there.
run:
	@sh deploy/install-dependencies.sh run
	@$(MAKE) --no-print-directory -j$(JOBS) all
	@$(BUILD)/eegnet serve --demo --data demo-data $(if $(LISTEN),--listen $(LISTEN))

test:
	@sh deploy/install-dependencies.sh test
	@$(MAKE) --no-print-directory -j$(JOBS) all unit-tests fuzzers lint
	@$(MAKE) --no-print-directory -j$(JOBS) SANITIZE=1 all unit-tests
	@node tests/run.js build build/sanitize

fuzz:
	@sh deploy/install-dependencies.sh test
	@$(MAKE) --no-print-directory -j$(JOBS) fuzzers
	@FUZZ_SECONDS=$(FUZZ_SECONDS) FUZZ="$(FUZZ)" node tests/fuzz/fuzz.test.js

bench:
	@sh deploy/install-dependencies.sh bench
	@$(MAKE) --no-print-directory -j$(JOBS) all $(addprefix $(BUILD)/bench/,page kappa coverage)
	@node tests/bench/run.js $(BENCH)

# A Python with MNE 1.13 or later, Picard and scikit-learn. The default is made from conda-forge.
PEERS_PYTHON ?= build/peers/bin/python

bench-ica: | $(PEERS_PYTHON)
	@sh deploy/install-dependencies.sh run
	@$(MAKE) --no-print-directory -j$(JOBS) all $(BUILD)/bench/ica
	@$(PEERS_PYTHON) -B tests/bench/ica/run.py $(BUILD) $(BENCH)

build/peers/bin/python:
	@command -v micromamba >/dev/null || { echo "Picard comes from conda-forge. Install" \
		"micromamba, or set PEERS_PYTHON to the path of a Python that has the peers."; exit 1; }
	micromamba create -y -q -p $(CURDIR)/build/peers --override-channels -c conda-forge \
		python=3.12 python-picard scikit-learn 'mne-base>=1.13' threadpoolctl

# Releases of the clang tools disagree in small ways; 14 is the one that CI uses.
CLANG_FORMAT ?= $(shell command -v clang-format-14 || echo clang-format)
CLANG_TIDY ?= $(shell command -v clang-tidy-14 || echo clang-tidy)
# The analyser's steps a function. Its own default, 225000, takes five times as long.
TIDY_NODES ?= 40000
FORMATTED := $(C_SOURCES) $(C_HEADERS) $(wildcard kernels/*.cl)

lint: $(C_SOURCES:%=build/tidy/%.ok)
	@if [ -n "$(CI)" ] || $(CLANG_FORMAT) --version | grep -q 'version 14\.'; \
	then $(CLANG_FORMAT) --dry-run --Werror $(FORMATTED); \
	else echo "The layout of C is not checked here: that needs clang-format 14."; fi
	@sh tools/check-layers.sh
	npx --no-install prettier --log-level warn --check .
	npx --no-install eslint .
	npx --no-install tsc --project .

build/tidy/%.ok: % $(C_HEADERS) .clang-tidy
	@mkdir -p $(@D)
	@echo "TIDY $<"
	@$(CLANG_TIDY) --quiet $< -- $(LANGUAGE) -fno-caret-diagnostics \
		-Xclang -analyzer-config -Xclang max-nodes=$(TIDY_NODES)
	@touch $@

format:
	@$(CLANG_FORMAT) -i $(FORMATTED)
	npx --no-install prettier --log-level warn --write .

# The current schema in one piece, for reading. A test holds it to the migrations.
schema:
	@rm -f build/schema.db && mkdir -p build
	cat migrations/*.sql | sqlite3 -bail build/schema.db
	sqlite3 build/schema.db '.schema --nosys' >schema/schema.sql

clean:
	rm -rf build

-include $(C_SOURCES:%.c=$(BUILD)/obj/%.d) $(C_SOURCES:%.c=build/fuzz/obj/%.d)
