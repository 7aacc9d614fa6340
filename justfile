# List the steps.
default:
    @just --list

# Run the tests that need no launcher, or those whose names hold FILTER.
quick filter="":
    cargo test --lib {{ quote(filter) }}

# Run every test.
test:
    cargo test

# Format the code, and check it and its dependencies' licences.
lint:
    cargo fmt
    cargo clippy --locked --all-targets -- -D warnings
    cargo deny check licenses

# Run every check. It installs what it needs, so it expects root on Debian.
ci:
    .ci/run

# Measure the sections of docs/performance.md that are named, or all.
bench *sections:
    cargo build --release
    python3 benchmarks/run.py {{ sections }}
