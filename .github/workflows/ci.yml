name: CI

on:
  push:
    branches: [main]
    tags: ['v*']
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

defaults:
  run:
    shell: bash

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
          # Some tests run the last release's code, which they take from the history.
          fetch-depth: 0
      - uses: actions/setup-node@v4
        with:
          node-version: 22
          cache: npm
      - run: npm run build

      - name: Take the official Electron, so that the fallback cannot stand in
        run: |
          node node_modules/electron/install.js
          echo "RUSSET_ELECTRON=$(node -p 'require("electron")')" >> "$GITHUB_ENV"

      - name: Install sqlite3 and Poppler
        if: runner.os == 'Windows'
        shell: pwsh
        run: |
          choco install sqlite --no-progress
          & "$env:CONDA\Scripts\conda.exe" create --yes --quiet --prefix "$env:RUNNER_TEMP\poppler" --override-channels -c conda-forge poppler
          Add-Content $env:GITHUB_PATH "$env:RUNNER_TEMP\poppler\Library\bin"
      - name: Install Poppler
        if: runner.os == 'macOS'
        run: brew install poppler

      # As root, it installs the system packages that it needs, and tests the .deb.
      - name: Test
        if: runner.os == 'Linux'
        run: sudo env "PATH=$PATH" CI=true "RUSSET_ELECTRON=$RUSSET_ELECTRON" .ci/run
      - name: Test
        if: runner.os != 'Linux'
        run: npm test

      - uses: actions/upload-artifact@v4
        if: failure()
        with:
          name: screenshots-${{ runner.os }}
          path: test-results/
          if-no-files-found: ignore

  installers:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: ubuntu-24.04, kinds: AppImage deb tar.gz }
          - { os: macos-latest, kinds: dmg }
          - { os: windows-latest, kinds: exe }
    runs-on: ${{ matrix.os }}
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/setup-node@v4
        with:
          node-version: 22
          cache: npm
      - run: npm run package

      - name: Check that every kind was made
        env:
          KINDS: ${{ matrix.kinds }}
        run: for kind in $KINDS; do ls dist/*."$kind"; done

      - uses: actions/upload-artifact@v4
        with:
          name: russet-${{ runner.os }}-${{ runner.arch }}
          path: |
            dist/*.AppImage
            dist/*.deb
            dist/*.tar.gz
            dist/*.dmg
            dist/*.exe
          compression-level: 0
          if-no-files-found: error
