# NOT YET RUN. This file has only been checked with actionlint, and the project has only been
# tested on Linux. Expect to mend both on macOS and Windows.
name: Tests (not yet run)

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  tests:
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 60
    env:
      FATIGUELIB_REQUIRE_RELEASE: "1"
    steps:
      - name: Keep the line ends, since tests compare the bytes of files
        run: git config --global core.autocrlf false
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0 # tests/released reads releases 0.1 and 0.2 from the history
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - name: Every check
        if: runner.os == 'Linux'
        run: bash .ci/run
      - name: The tests
        if: runner.os != 'Linux'
        run: |
          python -m pip install -qU --target .uv "uv==0.13.*"
          .uv/bin/uv run --group dev pytest -n auto
