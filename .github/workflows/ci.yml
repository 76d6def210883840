# Untried: this workflow has never run on GitHub. Its two commands have been run on Linux.
name: CI

on: [push, pull_request]

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
          cache: pip
          cache-dependency-path: requirements.lock
      - run: bash .ci/run
      - run: python run.py
      - uses: actions/upload-artifact@v4
        with:
          name: report
          path: |
            report.html
            report.pdf
            report.docx
          if-no-files-found: error
