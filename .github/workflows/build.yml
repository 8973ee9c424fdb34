# Tests Outcrop, and builds and tests its wheels and bundles, on each system.
# docs/installing.md says what of this has been run.
name: Build

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  tests:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, windows-2025, macos-15]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - name: Keep the line endings of the tests' files
        run: git config --global core.autocrlf false
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - name: Run the linters and the tests
        if: runner.os == 'Linux'
        # As root, the script installs the libraries that Qt needs.
        run: sudo "$(command -v python)" scripts/test.py
      - name: Run the tests
        if: runner.os != 'Linux'
        run: python scripts/test.py tests

  wheels:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-24.04, ubuntu-24.04-arm, windows-2025, macos-15, macos-15-intel]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    steps:
      - name: Keep the line endings of the samples
        run: git config --global core.autocrlf false
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - run: python -m pip install "cibuildwheel>=4,<5"
      - name: Build each wheel, and run the kernels' tests on it
        run: python -m cibuildwheel --output-dir wheelhouse
      - uses: actions/upload-artifact@v4
        with:
          name: wheels-${{ matrix.os }}
          path: wheelhouse/*.whl
          if-no-files-found: error

  bundles:
    strategy:
      fail-fast: false
      matrix:
        # A Linux bundle needs a glibc no older than its builder's.
        os: [ubuntu-22.04, windows-2025, macos-15, macos-15-intel]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    steps:
      - name: Keep the line endings of the samples
        run: git config --global core.autocrlf false
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"

      - name: Build and check the Linux bundle
        if: runner.os == 'Linux'
        run: |
          sudo "$(command -v python)" scripts/bundle.py
          xvfb-run python scripts/check_bundle.py dist/outcrop

      - name: Build and check Outcrop.app
        if: runner.os == 'macOS'
        run: |
          python scripts/bundle.py
          python scripts/check_bundle.py dist/Outcrop.app

      - name: Build the Windows installer
        if: runner.os == 'Windows'
        shell: pwsh
        run: |
          $PSNativeCommandUseErrorActionPreference = $true
          choco install nsis --yes
          $env:PATH += ";${env:ProgramFiles(x86)}\NSIS"
          python scripts/bundle.py

      - name: Install it, check it, and uninstall it
        if: runner.os == 'Windows'
        shell: pwsh
        run: |
          $PSNativeCommandUseErrorActionPreference = $true
          $folder = Join-Path $env:RUNNER_TEMP 'Outcrop'
          $traces = "$folder\outcrop.exe", 'HKCU:\Software\Classes\.outcrop',
            "$env:APPDATA\Microsoft\Windows\Start Menu\Programs\Outcrop.lnk"
          Start-Process (Get-Item dist\*-setup.exe).FullName "/S /D=$folder" -Wait
          if ((Test-Path $traces) -contains $false) { throw 'The installer left something out.' }
          python scripts/check_bundle.py $folder
          Start-Process "$folder\uninstall.exe" /S -Wait
          if ((Test-Path $traces) -contains $true) { throw 'The uninstaller left something behind.' }

      - uses: actions/upload-artifact@v4
        with:
          name: bundle-${{ matrix.os }}
          path: |
            dist/*.tar.gz
            dist/*.zip
            dist/*-setup.exe
          if-no-files-found: error
