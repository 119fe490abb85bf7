# make            build every program into target/release
# make test       all tests, then every suite under instances/
# make install    install every program into PREFIX/bin
# make bench      time the suites in SUITES, such as SUITES="$CORPUS/treewidth/exact.tsv"

CARGO ?= cargo
PREFIX ?= $(or $(CARGO_HOME),$(HOME)/.cargo)
TARGET := $(or $(CARGO_TARGET_DIR),target)
SUITES ?= $(wildcard instances/*/*.tsv)

.PHONY: all test install bench clean

all:
	$(CARGO) build --release --locked

test:
	$(CARGO) test --locked
	for suite in $(wildcard instances/*/*.tsv); do "$(TARGET)/debug/pleach-run" "$$suite" || exit 1; done

install:
	$(CARGO) install --locked --path . --root "$(PREFIX)"

bench: all
	for suite in $(SUITES); do "$(TARGET)/release/pleach-run" $(BENCH_FLAGS) "$$suite" || exit 1; done

clean:
	$(CARGO) clean
