# The checks of .ci/run, but for the field tests, whose reference files are not in this repository.
name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

env:
  PROFILE: dev
  CARGO_INCREMENTAL: "0"

jobs:
  make:
    name: make ${{ matrix.targets }}
    runs-on: ubuntu-24.04
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        targets:
          - lint
          - test
          - ci-images verify
          - test TOOLS=current ONLY="against_verilator icarus_verilogs proofs:: flow::"
    steps:
      - uses: actions/checkout@v4
      - run: make ${{ matrix.targets }}
