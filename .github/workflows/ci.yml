name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  linux:
    runs-on: ubuntu-latest
    timeout-minutes: 45
    container:
      image: node:20-bookworm
      # Some tests make network namespaces, and some leave processes for init to reap.
      options: --init --privileged
    steps:
      - uses: actions/checkout@v4
      # The checkout belongs to the runner's user, and the container's is root.
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - run: bash .ci/run

  test:
    strategy:
      fail-fast: false
      matrix:
        os: [macos-latest, windows-2022]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    steps:
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      # The addon's libzmq, should the zeromq package's binary not export its own.
      - if: runner.os == 'macOS'
        run: brew install zeromq
      - run: npm test

  prebuilds:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    # scripts/pack/old-glibc.h is written against this release's glibc and GCC.
    container: node:20-bookworm
    steps:
      - uses: actions/checkout@v4
      - name: Install the cross-compilers
        run: |
          apt-get update -qq
          apt-get install -qq --no-install-recommends g++-aarch64-linux-gnu g++-mingw-w64-x86-64-posix
      - run: npm run check:packages
      - uses: actions/upload-artifact@v4
        with:
          name: tarballs
          path: dist/*.tgz
          if-no-files-found: error
