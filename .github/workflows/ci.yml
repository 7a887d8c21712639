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
    timeout-minutes: 60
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
      - run: npm test

  # What can be built only on its own system. Each job packs the tarballs, for the prebuilds in them.
  macos-prebuilds:
    strategy:
      matrix:
        os: [macos-15, macos-15-intel]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - run: npm run pack -- --host
      - uses: actions/upload-artifact@v4
        with:
          name: prebuilds-${{ matrix.os }}
          path: dist/*.tgz
          if-no-files-found: error

  alpine-prebuilds:
    strategy:
      matrix:
        os: [ubuntu-24.04, ubuntu-24.04-arm]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      # Not as the job's container: on arm64 the runner cannot start an action in one of Alpine.
      - run: >
          docker run --rm --volume "$PWD:/edgewise" --workdir /edgewise node:20-alpine
          sh -c 'apk add --no-cache g++ make python3 linux-headers && npm run pack -- --host'
      - uses: actions/upload-artifact@v4
        with:
          name: prebuilds-alpine-${{ matrix.os }}
          path: dist/*.tgz
          if-no-files-found: error

  tarballs:
    needs: [macos-prebuilds, alpine-prebuilds]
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
      - uses: actions/download-artifact@v4
        with:
          pattern: prebuilds-*
          path: build/elsewhere
      - run: npm run pack -- --with=build/elsewhere
      - run: node scripts/check/packages.js
      - uses: actions/upload-artifact@v4
        with:
          name: tarballs
          path: dist/*.tgz
          if-no-files-found: error
