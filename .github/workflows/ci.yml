name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-22.04, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    env:
      CARGO_INCREMENTAL: "0"
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: rustup toolchain install 1.95 --profile minimal --component clippy,rustfmt && rustup default 1.95
      - if: runner.os == 'Linux'
        run: bash .ci/install-packages
      - if: runner.os == 'Linux'
        run: |
          cargo fmt --all --check
          cargo clippy --locked --workspace --all-targets --all-features -- --deny warnings
      # The reference corpus is not public, so its tests must be allowed to skip.
      - run: env -u CI cargo xtask test
      - if: runner.os != 'Windows'
        run: cargo xtask dist
      # Bash on Windows brings a `tar` of its own, which cannot write zip files.
      - if: runner.os == 'Windows'
        shell: pwsh
        run: cargo xtask dist
      - uses: actions/upload-artifact@v4
        with:
          name: chipdeck-${{ runner.os }}
          path: target/dist/*
