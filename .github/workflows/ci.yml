name: CI

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:

permissions:
  contents: read

env:
  CARGO_INCREMENTAL: "0"
  # The reference corpus is not public. Its tests may skip; whatever else is missing fails.
  CHIPDECK_CORPUS: none

defaults:
  run:
    shell: bash

jobs:
  # The archive for Windows is made here too, with the toolchain that the checks under Wine have tested.
  debian:
    runs-on: ubuntu-latest
    container: rust:1.95-bookworm
    timeout-minutes: 120
    steps:
      - uses: actions/checkout@v4
      - run: git config --global --add safe.directory "$PWD"
      - run: rustup component add clippy rustfmt
      - run: bash .ci/run
      - name: Pack the release builds
        run: |
          rm -r target/dist
          cargo xtask compare --target x86_64-pc-windows-gnu
          cargo xtask dist
          cargo xtask dist --target x86_64-pc-windows-gnu
      - uses: actions/upload-artifact@v4
        with:
          name: linux-and-windows
          path: target/dist/*
          if-no-files-found: error

  native:
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 120
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: rustup toolchain install 1.95 --profile minimal --component clippy && rustup default 1.95
      - run: cargo xtask lint
      - run: cargo xtask test
      # On Windows this only shows that a build with MSVC needs no runtime library either.
      - run: cargo xtask dist
      - if: runner.os == 'macOS'
        name: Validate the Audio Unit on both processors
        run: |
          cargo xtask install --target universal-apple-darwin
          # The registrar looks for new components only when it starts.
          killall AudioComponentRegistrar || true
          sudo softwareupdate --install-rosetta --agree-to-license
          arch -arm64 auval -strict -v aumu Play Chdk
          arch -x86_64 auval -strict -v aumu Play Chdk
      - if: runner.os == 'macOS'
        uses: actions/upload-artifact@v4
        with:
          name: macos
          path: target/dist/*
          if-no-files-found: error

  release:
    if: github.ref_type == 'tag'
    needs: [debian, native]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          merge-multiple: true
      # Naming the archives makes this fail if one is missing, or if the tag is not the package's version.
      - name: Attach the archives to a release
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: |
          archives=("chipdeck-${GITHUB_REF_NAME#v}"-{linux-x86_64.tar.gz,macos-universal.tar.gz,windows-x86_64.zip})
          sha256sum "${archives[@]}" > SHA256SUMS
          gh release create "$GITHUB_REF_NAME" --verify-tag --generate-notes "${archives[@]}" SHA256SUMS
