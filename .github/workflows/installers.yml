name: Installers

on:
  workflow_dispatch:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        # The oldest Linux on offer, since a build needs the C library it was made with, or a later.
        os: [ubuntu-22.04, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"

      - if: runner.os == 'Linux'
        run: sudo apt-get update && sudo apt-get install -y xvfb $(cat packaging/debian-packages.txt)
      - if: runner.os == 'Windows'
        run: choco install nsis --yes --no-progress

      - run: python packaging/build.py

      - name: Install, run the demo and remove (Linux)
        if: runner.os == 'Linux'
        run: |
          sudo apt-get install -y ./dist/*.deb
          QT_QPA_PLATFORM=xcb xvfb-run -a python packaging/smoke.py tiepoint
          sudo apt-get purge -y tiepoint
          test ! -e /opt/tiepoint
      - name: Install, run the demo and remove (Windows)
        if: runner.os == 'Windows'
        shell: pwsh
        run: |
          $folder = "$env:LOCALAPPDATA\Programs\Tiepoint"
          Start-Process (Get-Item dist\*.exe).FullName -ArgumentList /S -Wait
          python packaging/smoke.py "$folder\tiepoint.exe"
          if ($LASTEXITCODE) { exit $LASTEXITCODE }
          Start-Process "$folder\uninstall.exe" -ArgumentList /S -Wait
          if (Test-Path "$folder\tiepoint.exe") { throw "The uninstaller left the program." }
      - name: Mount and run the demo (macOS)
        if: runner.os == 'macOS'
        run: |
          hdiutil attach dist/*.dmg -mountpoint /Volumes/Tiepoint
          python packaging/smoke.py /Volumes/Tiepoint/Tiepoint.app/Contents/MacOS/tiepoint
          hdiutil detach /Volumes/Tiepoint

      - uses: actions/upload-artifact@v4
        with:
          name: tiepoint-${{ runner.os }}
          path: dist/*
